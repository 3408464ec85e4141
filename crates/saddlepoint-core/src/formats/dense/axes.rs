//! The orders in which arrays have their axes, and which of them a pair of shapes allows.

use self::Axis::{Column, Next, Row, State};
use crate::game::{Cell, Faults};

#[derive(Clone, Copy, PartialEq)]
enum Axis {
    State,
    Row,
    Column,
    Next,
}

type Order = &'static [Axis];

/// Each order of the transitions with those of the payoffs that go with it, the likeliest first. The payoffs may also
/// have the transitions' own order.
const ORDERS: [(Order, &[Order]); 7] = [
    (&[State, Row, Column, Next], &[&[State, Row, Column], &[Row, Column, State], &[State], &[Row, Column]]),
    (&[Row, Column, State, Next], &[&[Row, Column, State], &[State, Row, Column], &[State]]),
    (&[State, Next, Row, Column], &[&[State, Row, Column], &[State]]),
    // QuantEcon's, then MDP Toolbox's in Python and in MATLAB.
    (&[State, Row, Next], &[&[State, Row], &[Row, State], &[State]]),
    (&[Row, State, Next], &[&[State, Row], &[Row, State], &[State]]),
    (&[State, Next, Row], &[&[State, Row], &[State]]),
    (&[State, Next], &[&[State], &[State, Row]]),
];

/// An array's name and shape.
#[derive(Clone)]
pub(in crate::formats) struct Shape {
    pub name: String,
    pub lengths: Vec<usize>,
    /// Whether the first axis runs fastest.
    pub fortran: bool,
}

/// One reading of the two arrays.
#[derive(Clone)]
pub(in crate::formats) struct Axes {
    /// The states, and each player's actions.
    pub counts: [usize; 3],
    payoffs: Mapping,
    transitions: Mapping,
}

#[derive(Clone)]
struct Mapping {
    name: String,
    order: Order,
    /// From the fastest axis: its length, and what a step along it adds to the cell and to the next state.
    steps: Vec<[usize; 3]>,
}

impl Mapping {
    /// `None` if the shape is not that of these counts in this order.
    fn new(shape: &Shape, order: Order, [states, rows, columns]: [usize; 3]) -> Option<Self> {
        let step = |axis: &Axis| match axis {
            State => [states, rows * columns, 0],
            Row => [rows, columns, 0],
            Column => [columns, 1, 0],
            Next => [states, 0, 1],
        };
        let mut all: Vec<[usize; 3]> = order.iter().map(step).collect();
        if !all.iter().map(|&[length, ..]| length).eq(shape.lengths.iter().copied()) {
            return None;
        }
        if !shape.fortran {
            all.reverse();
        }
        // Axes that follow each other as the cells do are one, which saves a division for each number.
        let mut steps: Vec<[usize; 3]> = Vec::new();
        for [length, cell, next] in all.into_iter().filter(|&[length, ..]| length > 1) {
            match steps.last_mut() {
                Some([inner, inner_cell, 0]) if next == 0 && *inner * *inner_cell == cell => *inner *= length,
                _ => steps.push([length, cell, next]),
            }
        }
        Some(Self { name: shape.name.clone(), order, steps })
    }

    #[inline]
    fn place(&self, mut position: usize) -> (usize, usize) {
        let Some((&[_, last_cell, last_next], inner)) = self.steps.split_last() else { return (0, 0) };
        let mut cell = 0;
        let mut next = 0;
        for &[length, cell_step, next_step] in inner {
            cell += position % length * cell_step;
            next += position % length * next_step;
            position /= length;
        }
        (cell + position * last_cell, next + position * last_next)
    }

    fn spelled(&self) -> String {
        let has_two_players = self.order.contains(&Column);
        let word = |axis: &Axis| match axis {
            State => "state",
            Row if has_two_players => "row action",
            Row => "action",
            Column => "column action",
            Next => "next state",
        };
        format!("{}[{}]", self.name, self.order.iter().map(word).collect::<Vec<_>>().join(", "))
    }

    fn locate(&self, cell: Cell, between: &str) -> String {
        let index = |axis: &Axis| match axis {
            State => Some(cell.state.to_string()),
            Row => Some(cell.row.to_string()),
            Column => Some(cell.column.to_string()),
            Next => (self.order.last() != Some(&Next)).then(|| ":".to_owned()),
        };
        format!("{}[{}]", self.name, self.order.iter().filter_map(index).collect::<Vec<_>>().join(between))
    }
}

impl Axes {
    /// The readings that the shapes allow and that differ in effect, the likeliest first.
    pub fn fitting(payoffs: &Shape, transitions: &Shape) -> Vec<Self> {
        let mut fitting: Vec<Self> = Vec::new();
        for (order, payoff_orders) in ORDERS.into_iter().filter(|(order, _)| order.len() == transitions.lengths.len()) {
            let length = |axis| order.iter().position(|&other| other == axis).map_or(1, |at| transitions.lengths[at]);
            let counts = [State, Row, Column].map(length);
            let is_whole = |order: &Order| order.contains(&State) || counts[0] == 1;
            let mut payoff_orders = payoff_orders.iter().copied().chain([order]).filter(is_whole);
            let paid = payoff_orders.find_map(|order| Mapping::new(payoffs, order, counts));
            let Some((payoffs, transitions)) = paid.zip(Mapping::new(transitions, order, counts)) else { continue };
            let is_new = |other: &Self| other.counts != counts || other.transitions.steps != transitions.steps;
            if fitting.iter().all(is_new) {
                fitting.push(Self { counts, payoffs, transitions });
            }
        }
        fitting
    }

    pub(super) fn misfit(payoffs: &Shape, transitions: &Shape) -> Faults {
        let message = format!(
            "the shape {:?} does not go with that of {}, {:?}; expected [S, A, B, S] with [S, A, B], or for one player \
             [S, A, S] with [S, A]. The action axes may come first; if the axes are in another order, transpose them",
            transitions.lengths, payoffs.name, payoffs.lengths
        );
        Faults::one(&transitions.name, message)
    }

    pub(super) fn toss_up(one: &Self, other: &Self) -> Faults {
        let message = format!(
            "the shapes do not tell the order of the axes: it could be {} or {}. Put the state first and the next state \
             last, and name the arrays payoffs and transitions, which says so",
            one.transitions.spelled(),
            other.transitions.spelled()
        );
        Faults::one(&one.transitions.name, message)
    }

    /// How the axes were read, unless our own names and order leave nothing to say.
    pub(super) fn note(&self) -> Option<String> {
        let is_own = self.is_canonical() && self.transitions.name == "transitions";
        (!is_own).then(|| format!("the axes are {} and {}", self.payoffs.spelled(), self.transitions.spelled()))
    }

    pub fn is_canonical(&self) -> bool {
        self.transitions.order == [State, Row, Column, Next] && self.payoffs.order == [State, Row, Column]
    }

    pub(super) fn has_states_first(&self) -> bool {
        self.transitions.order[0] == State && self.transitions.order.last() == Some(&Next)
    }

    pub(super) fn cells(&self) -> usize {
        self.counts.iter().product()
    }

    pub fn transitions_name(&self) -> &str {
        &self.transitions.name
    }

    pub(super) fn pays_by_successor(&self) -> bool {
        self.payoffs.order.contains(&Next)
    }

    pub(super) fn cells_per_payoff(&self) -> usize {
        if self.payoffs.order == [State] { self.counts[1] * self.counts[2] } else { 1 }
    }

    /// The cell and the next state of the number at a position in the file.
    #[inline]
    pub(super) fn payoff_place(&self, position: usize) -> (usize, usize) {
        self.payoffs.place(position)
    }

    #[inline]
    pub(super) fn transition_place(&self, position: usize) -> (usize, usize) {
        self.transitions.place(position)
    }

    /// A cell's payoff as the file indexes it, with `between` between the indices.
    pub fn locate_payoff(&self, cell: Cell, between: &str) -> String {
        self.payoffs.locate(cell, between)
    }

    pub fn locate_transition(&self, cell: Cell, between: &str) -> String {
        self.transitions.locate(cell, between)
    }
}
