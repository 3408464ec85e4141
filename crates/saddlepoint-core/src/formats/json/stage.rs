//! One state's matrices. Whatever is faulty is replaced, so that the draft keeps its shape and later faults are found.

use super::{Fields, Kind, Node};
use crate::formats::dense::ALL_ZERO;
use crate::formats::label;
use crate::game::{Draft, END, Faults, Labels, Limits, Lookup};

#[derive(Clone, Copy, Default)]
pub(super) struct Stage<'a> {
    /// `None` only after a fault.
    pub payoffs: Option<Node<'a>>,
    pub transitions: Option<Node<'a>>,
    pub row_actions: Option<Node<'a>>,
    pub column_actions: Option<Node<'a>>,
}

impl<'a> Stage<'a> {
    pub fn of(fields: &Fields<'a>) -> Self {
        Self {
            payoffs: fields.get("payoffs"),
            transitions: fields.get("transitions"),
            row_actions: fields.get("row_actions"),
            column_actions: fields.get("column_actions"),
        }
    }
}

/// The rows and columns of a state's payoffs, or `None` if one cell stands in for a faulty matrix.
type Shape = Option<(usize, usize)>;

pub(super) struct StageReader<'a> {
    draft: &'a mut Draft,
    states: Lookup<'a>,
    limits: &'a Limits,
    /// For each state and for the end of the game, the last cell whose transition named it, plus one.
    named_by: Vec<u32>,
    /// Whether states were named by arrays, so that an array in a transition may be a name.
    pub has_tuples: bool,
    /// How many transitions were lists with a probability for every state.
    lists: usize,
    zero_rows: Faults,
}

impl<'a> StageReader<'a> {
    pub fn new(draft: &'a mut Draft, states: Lookup<'a>, limits: &'a Limits) -> Self {
        draft.entry_at.push(0);
        Self {
            draft,
            named_by: vec![0; states.len() + 1],
            has_tuples: false,
            states,
            limits,
            lists: 0,
            zero_rows: Faults::default(),
        }
    }

    /// Whether the transitions form a full tensor.
    pub fn is_dense(&self) -> bool {
        let all_equal = |counts: &[u32]| counts.iter().all(|&count| count == counts[0]);
        self.lists == self.draft.payoffs.len()
            && all_equal(&self.draft.row_counts)
            && all_equal(&self.draft.column_counts)
    }

    /// The lists that held only zeros, which are faults unless a tensor's own check accepts them.
    pub fn into_zero_rows(self) -> Faults {
        self.zero_rows
    }

    pub fn read(&mut self, stage: Stage, faults: &mut Faults) {
        let shape = self.read_payoffs(stage, faults);
        self.read_transitions(stage.transitions, shape, faults);
    }

    pub fn read_payoffs(&mut self, stage: Stage, faults: &mut Faults) -> Shape {
        let first = self.draft.payoffs.len();
        let shape = stage.payoffs.and_then(|matrix| self.read_matrix(matrix, faults));
        let (rows, columns) = shape.unwrap_or((1, 1));
        self.draft.payoffs.resize(first + rows * columns, 0.0);
        let Draft { names, row_counts, column_counts, .. } = &mut *self.draft;
        read_labels(stage.row_actions.filter(|_| shape.is_some()), rows, "row", &mut names.rows, row_counts, faults);
        let column_actions = stage.column_actions.filter(|_| shape.is_some());
        read_labels(column_actions, columns, "column", &mut names.columns, column_counts, faults);
        shape
    }

    fn read_matrix(&mut self, matrix: Node, faults: &mut Faults) -> Shape {
        if matrix.rank() < 2 {
            faults.add(matrix, "payoffs are a matrix: an array of rows, such as [[1, 0], [0, 1]]");
            return None;
        }
        let mut columns = None;
        let mut rectangular = true;
        let rows = matrix.items(faults, |_, row, faults| {
            let count = row.items(faults, |_, payoff, faults| {
                self.draft.payoffs.push(payoff.payoff(faults).unwrap_or(0.0));
                self.check_limits(row, faults);
            });
            match (count, *columns.get_or_insert(count.unwrap_or(0))) {
                (Some(0), _) => faults.add(row, "a row needs at least one payoff"),
                (Some(count), first) if count == first => return,
                (Some(count), first) => {
                    faults.add(row, format!("this row has {count} payoff(s), but the first has {first}"))
                }
                (None, _) => {}
            }
            rectangular = false;
        })?;
        (rectangular && !faults.is_over_limit()).then_some((rows, columns?))
    }

    pub fn read_transitions(&mut self, matrix: Option<Node>, shape: Shape, faults: &mut Faults) {
        let (rows, columns) = shape.unwrap_or((1, 1));
        let first = self.draft.entry_at.len();
        if let Some(matrix) = matrix.filter(|_| shape.is_some()) {
            let found = matrix.items(faults, |index, row, faults| {
                if index < rows {
                    self.read_row(row, columns, faults);
                    self.skip_to(first + (index + 1) * columns);
                }
            });
            if let Some(found) = found.filter(|&found| found != rows) {
                faults.add(matrix, format!("there are {found} row(s) of transitions, but {rows} of payoffs"));
            }
        }
        self.skip_to(first + rows * columns);
    }

    fn skip_to(&mut self, offsets: usize) {
        self.draft.entry_at.resize(offsets, self.draft.successors.len() as u32);
    }

    fn read_row(&mut self, row: Node, columns: usize, faults: &mut Faults) {
        let found = row.items(faults, |index, transition, faults| {
            if index >= columns {
                return;
            }
            let first = self.draft.successors.len();
            let faults_before = faults.count();
            self.read_transition(transition, faults);
            if faults.count() > faults_before {
                // What is left would only add a second fault, about its sum.
                self.draft.successors.truncate(first);
                self.draft.probabilities.truncate(first);
            }
            self.draft.end_cell();
            self.check_limits(row, faults);
        });
        if let Some(found) = found.filter(|&found| found != columns) {
            faults.add(row, format!("this row has {found} transition(s), but {columns} payoff(s)"));
        }
    }

    fn read_transition(&mut self, transition: Node, faults: &mut Faults) {
        match transition.kind() {
            Kind::Null => {}
            Kind::Text | Kind::Number => {
                if let Some(next) = transition.find(&self.states, "state", faults) {
                    self.draft.push_entry(next as u32, 1.0);
                }
            }
            Kind::Object => self.read_named(transition, faults),
            Kind::Array => match self.tuple_named(transition) {
                Some(next) => self.draft.push_entry(next as u32, 1.0),
                None => self.read_list(transition, faults),
            },
            Kind::Bool => transition.expected("a state, {state: probability} or null", faults),
        }
    }

    fn tuple_named(&self, transition: Node) -> Option<usize> {
        self.has_tuples.then(|| self.states.find(&label::tuple(transition.raw())?))?
    }

    fn read_named(&mut self, transition: Node, faults: &mut Faults) {
        let cell = self.draft.entry_at.len() as u32;
        let end = self.states.len();
        let count = transition.entries(faults, |name, value, faults| {
            let ends_play = name.is_empty() && self.states.find(name).is_none();
            let next = if ends_play { Some(end) } else { value.find_name(name, &self.states, "state", faults) };
            let (Some(next), Some(probability)) = (next, value.number(faults)) else { return };
            match std::mem::replace(&mut self.named_by[next], cell) == cell {
                true => faults.add(value, "this state is given twice"),
                false => self.draft.push_entry(if ends_play { END } else { next as u32 }, probability),
            }
        });
        if count == Some(0) {
            faults.add(transition, "the probabilities sum to 0, not 1; write null to end the game");
        }
    }

    fn read_list(&mut self, transition: Node, faults: &mut Faults) {
        let first = self.draft.successors.len();
        let states = self.states.len();
        let faults_before = faults.count();
        let found = transition.items(faults, |next, value, faults| {
            if let Some(probability) = value.number(faults).filter(|&probability| probability != 0.0 && next < states) {
                self.draft.push_entry(next as u32, probability);
            }
        });
        self.lists += 1;
        if let Some(found) = found.filter(|&found| found != states) {
            let axes = "the last axis must be the next state";
            faults.add(transition, format!("there are {found} probabilities for {states} state(s); {axes}"));
        } else if self.draft.successors.len() == first && faults.count() == faults_before && !self.is_forbidden() {
            self.zero_rows.add(transition, ALL_ZERO);
        }
    }

    /// Whether the cell whose transition is being read has an infinite payoff.
    fn is_forbidden(&self) -> bool {
        self.draft.payoffs.get(self.draft.entry_at.len() - 1).is_some_and(|payoff| payoff.is_infinite())
    }

    fn check_limits(&self, at: Node, faults: &mut Faults) {
        if let Err(over) = self.limits.check(at, 0, self.draft.payoffs.len(), self.draft.successors.len())
            && !faults.is_over_limit()
        {
            faults.absorb(over);
        }
    }
}

/// Adds a state with `count` actions to `counts`, and its labels to `labels` if any state has some.
pub(super) fn read_labels(
    list: Option<Node>,
    count: usize,
    side: &str,
    labels: &mut Labels,
    counts: &mut Vec<u32>,
    faults: &mut Faults,
) {
    if list.is_some() && labels.is_empty() {
        counts.iter().for_each(|&earlier| labels.push_indices(earlier as usize));
    }
    let first = labels.len();
    if let Some(list) = list {
        let found = list.items(faults, |index, label, faults| match label.kind() {
            _ if index >= count => {}
            Kind::Number => labels.push(label.raw()),
            _ => labels.push(&label.name(faults).unwrap_or_else(|| index.to_string().into())),
        });
        if let Some(found) = found.filter(|&found| found != count) {
            faults.add(list, format!("there are {found} label(s), but the payoffs have {count} {side}(s)"));
        }
    }
    if !labels.is_empty() {
        (labels.len() - first..count).for_each(|index| labels.push(&index.to_string()));
    }
    counts.push(count as u32);
}
