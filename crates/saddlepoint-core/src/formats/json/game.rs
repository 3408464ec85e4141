//! Games as JSON: a list of states, one matrix, or NumPy's nested lists.

use super::arrays::{self, Lists};
use super::stage::{Stage, StageReader, read_labels};
use super::{Document, Fields, Kind, Node, details};
use crate::formats::Overrides;
use crate::formats::dense::{self, Axes, Part};
use crate::formats::overrides::{TableLayout, Used};
use crate::game::{Draft, Faults, Game, Labels, Limits, Lookup, Place, Player};

const GAME_FIELDS: [&str; 12] = [
    "name",
    "discount",
    "horizon",
    "unfinished_payoff",
    "objective",
    "players",
    "start",
    "states",
    "payoffs",
    "transitions",
    "row_actions",
    "column_actions",
];
const STATE_FIELDS: [&str; 5] = ["name", "payoffs", "transitions", "row_actions", "column_actions"];

enum Form {
    States,
    /// One stage, with the path of its payoffs.
    Matrix(String, TableLayout),
    /// `payoffs[S][A][B]`, with a transition of any kind for each.
    Tensors,
    /// Numbers alone, under other names or in another order.
    Arrays(Axes),
}

pub(super) fn read(
    document: Document,
    warnings: Vec<String>,
    overrides: &Overrides,
    limits: &Limits,
) -> Result<Game, Faults> {
    let mut draft = Draft { warnings, ..Draft::default() };
    let mut faults = Faults::default();
    let form = read_root(document.root(), &mut draft, limits, &mut faults);
    drop(document);
    let Some(form) = form.filter(|_| !faults.is_over_limit()) else { return Err(faults) };
    draft.faults = faults;
    let used = if let Form::Matrix(_, layout) = form { Used::by(layout, overrides) } else { Used::default() };
    overrides.build(draft, used, limits, &|place| form.locate(place))
}

fn read_root(root: Node, draft: &mut Draft, limits: &Limits, faults: &mut Faults) -> Option<Form> {
    if root.kind() == Kind::Array {
        let stage = Stage { payoffs: Some(root), ..Stage::default() };
        return read_matrix(stage, draft, limits, faults).map(|layout| Form::Matrix(String::new(), layout));
    }
    root.or_expected((root.kind() == Kind::Object).then_some(()), "a game: an object, or a matrix", faults)?;
    let fields = root.fields_or(&GAME_FIELDS, |key| Part::named(key).map(Part::own_name), faults)?;
    details::read(&fields, draft, faults);
    let form = match (fields.get("states"), fields.get_as_keyed("payoffs"), fields.get_as_keyed("transitions")) {
        (Some(states), ..) => read_states(&fields, states, draft, limits, faults)?,
        (None, Some(payoffs), Some(transitions)) if are_arrays(&fields, payoffs, transitions) => {
            let axes = read_arrays(payoffs, transitions, draft, limits).map_err(|found| faults.absorb(found)).ok()?;
            read_stage_labels(Stage::of(&fields), draft, faults);
            Form::Arrays(axes)
        }
        (None, Some(payoffs), Some(transitions)) if payoffs.rank() >= 3 => {
            read_tensors(&fields, payoffs, transitions, draft, limits, faults)?
        }
        (None, Some(payoffs), transitions) => {
            let stage = Stage { payoffs: Some(payoffs), transitions, ..Stage::of(&fields) };
            Form::Matrix(payoffs.to_string(), read_matrix(stage, draft, limits, faults)?)
        }
        (None, None, _) => {
            faults.add("states", "a game needs \"states\", or \"payoffs\" in the short form");
            return None;
        }
    };
    draft.start = details::read_start(&fields, &Lookup::new(&draft.names.states, 0..draft.row_counts.len()), faults);
    Some(form)
}

fn read_matrix(stage: Stage, draft: &mut Draft, limits: &Limits, faults: &mut Faults) -> Option<TableLayout> {
    let payoffs = stage.payoffs?;
    let is_tournament = payoffs.rank() == 2 && payoffs.first_leaf().starts_with("null");
    if stage.transitions.is_some() || (payoffs.rank() < 3 && !is_tournament) {
        let no_names = Labels::default();
        let mut reader = StageReader::new(draft, Lookup::new(&no_names, 0..1), limits);
        reader.read(stage, faults);
        faults.absorb(reader.into_zero_rows());
        draft.description.form = "a matrix";
        return Some(TableLayout::Matrix);
    }
    let block = arrays::read_block(payoffs, limits);
    let layout = block.and_then(|block| block.fill(&payoffs.to_string(), draft)).map_err(|found| faults.absorb(found));
    read_stage_labels(stage, draft, faults);
    layout.ok()
}

/// Whether these are plain arrays that the reader of stages would not take.
fn are_arrays(fields: &Fields, payoffs: Node, transitions: Node) -> bool {
    let is_numbers = transitions.first_leaf().starts_with(|first: char| first.is_ascii_digit() || first == '-');
    if !is_numbers || transitions.rank() < 2 {
        return false;
    }
    if ["payoffs", "transitions"].iter().any(|&name| fields.key(name) != name) {
        return true;
    }
    match [payoffs.rank(), transitions.rank()] {
        // Each cell has the index of its next state.
        [2, 2] | [3, 3] => false,
        [2 | 3, rank] if rank == payoffs.rank() + 1 => {
            let shape = arrays::shape_of(transitions);
            let fitting = Axes::fitting(&arrays::shape_of(payoffs), &shape);
            let is_one_stage = rank == 3 && shape.lengths[2] == 1;
            !is_one_stage && fitting.first().is_some_and(|axes| !axes.is_canonical())
        }
        _ => true,
    }
}

fn read_arrays(payoffs: Node, transitions: Node, draft: &mut Draft, limits: &Limits) -> Result<Axes, Faults> {
    let payoff_shape = arrays::shape_of(payoffs);
    let transition_shape = arrays::shape_of(transitions);
    arrays::check_size(payoffs, &payoff_shape)?;
    arrays::check_size(transitions, &transition_shape)?;
    let mut lists = Lists { payoffs: (payoffs, &payoff_shape), transitions: (transitions, &transition_shape) };
    let axes = dense::fill(&mut lists, &payoff_shape, &transition_shape, draft, limits)?;
    let form = Form::Arrays(axes.clone());
    dense::check(draft, &transition_shape.name, &|place| form.locate(place)).or(axes)
}

/// Gives every state of a draft that has its counts the labels of `stage`.
fn read_stage_labels(stage: Stage, draft: &mut Draft, faults: &mut Faults) {
    let Draft { names, row_counts, column_counts, .. } = draft;
    let sides = [
        (stage.row_actions, "row", &mut names.rows, row_counts),
        (stage.column_actions, "column", &mut names.columns, column_counts),
    ];
    for (list, side, labels, counts) in sides {
        let Some(&count) = counts.first() else { continue };
        let mut own = Labels::default();
        read_labels(list, count as usize, side, &mut own, &mut Vec::new(), faults);
        *labels = counts.iter().flat_map(|_| (0..own.len()).map(|action| own.get(action))).collect();
    }
}

/// A first pass, since a transition may name a later state. The second pass reports the other faults.
/// Also tells whether any name is an array.
fn read_state_names(states: Node, limits: &Limits, faults: &mut Faults) -> Option<(Labels, bool)> {
    let mut names = Labels::default();
    let mut has_tuples = false;
    let text = states.raw().as_bytes();
    let may_have_names = memchr::memmem::find(text, b"\"name\"").is_some() || memchr::memchr(b'\\', text).is_some();
    states.items(faults, |index, state, faults| {
        if let Err(over) = limits.check(states, index + 1, 0, 0) {
            return faults.absorb(over);
        }
        let mut name = None;
        if may_have_names && state.kind() == Kind::Object {
            state.entries(faults, |key, value, faults| {
                // Any other number could be taken for an index where a transition gives it.
                if key == "name" && value.kind() != Kind::Null && value.as_integer() != Some(index as u64) {
                    name = value.name(faults).map(String::from);
                    has_tuples |= value.kind() == Kind::Array;
                }
            });
        }
        names.push(&name.unwrap_or_else(|| index.to_string()));
    })?;
    (!faults.is_over_limit()).then_some((names, has_tuples))
}

fn read_states(game: &Fields, states: Node, draft: &mut Draft, limits: &Limits, faults: &mut Faults) -> Option<Form> {
    let (mut names, has_tuples) = read_state_names(states, limits, faults)?;
    for stray in STATE_FIELDS[1..].iter().filter_map(|name| game.get_as_keyed(name)) {
        faults.add(stray, "a game with \"states\" has this field inside each state");
    }
    let count = names.len();
    // An index is found much sooner than a name.
    names.drop_if_indices(std::iter::once(0..count));
    let mut reader = StageReader::new(draft, Lookup::new(&names, 0..count), limits);
    reader.has_tuples = has_tuples;
    states.items(faults, |_, state, faults| match state.fields(&STATE_FIELDS, faults) {
        Some(fields) => reader.read(Stage { payoffs: fields.require("payoffs", faults), ..Stage::of(&fields) }, faults),
        None => reader.read(Stage::default(), faults),
    })?;
    faults.absorb(reader.into_zero_rows());
    draft.names.states = names;
    draft.description.form = "a JSON game";
    Some(Form::States)
}

fn read_tensors(
    game: &Fields,
    payoffs: Node,
    transitions: Node,
    draft: &mut Draft,
    limits: &Limits,
    faults: &mut Faults,
) -> Option<Form> {
    let states = payoffs.items(faults, |_, _, _| {})?;
    limits.check("states", states, 0, 0).map_err(|over| faults.absorb(over)).ok()?;
    let no_names = Labels::default();
    let mut reader = StageReader::new(draft, Lookup::new(&no_names, 0..states), limits);
    let mut shapes = Vec::new();
    payoffs.items(faults, |_, payoffs, faults| {
        shapes.push(reader.read_payoffs(Stage { payoffs: Some(payoffs), ..Stage::of(game) }, faults));
    })?;
    let found = transitions.items(faults, |state, matrix, faults| {
        if let Some(&shape) = shapes.get(state) {
            reader.read_transitions(Some(matrix), shape, faults);
        }
    })?;
    if found != states {
        let message = format!(
            "there are transitions for {found} state(s) and payoffs for {states}; \
             the axes must be [state][row action][column action][next state]"
        );
        faults.add(transitions, message);
        return None;
    }
    if reader.is_dense() && faults.is_empty() {
        faults.absorb(dense::check(draft, "transitions", &|place| Form::Tensors.locate(place)));
    } else {
        faults.absorb(reader.into_zero_rows());
    }
    draft.description.form = "a set of arrays";
    Some(Form::Tensors)
}

impl Form {
    fn locate(&self, place: Place) -> String {
        match (self, place) {
            (Self::Arrays(axes), Place::Payoff(cell)) => return axes.locate_payoff(cell, "]["),
            (Self::Arrays(axes), Place::Transition(cell)) => return axes.locate_transition(cell, "]["),
            _ => {}
        }
        let field = |state: usize, name: &str| match self {
            Self::States => format!("states[{state}].{name}"),
            Self::Tensors if !name.ends_with("actions") => format!("{name}[{state}]"),
            Self::Matrix(path, _) if name == "payoffs" => path.clone(),
            _ => name.to_owned(),
        };
        match place {
            Place::StateName(state) => field(state, "name"),
            Place::Action { player: Player::Row, state, action } => {
                format!("{}[{action}]", field(state, "row_actions"))
            }
            Place::Action { state, action, .. } => format!("{}[{action}]", field(state, "column_actions")),
            Place::Payoff(cell) => format!("{}[{}][{}]", field(cell.state, "payoffs"), cell.row, cell.column),
            Place::Transition(cell) => format!("{}[{}][{}]", field(cell.state, "transitions"), cell.row, cell.column),
        }
    }
}
