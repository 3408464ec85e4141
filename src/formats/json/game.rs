//! Games as JSON: a list of states, one matrix, or NumPy's nested lists.

use super::stage::{Stage, StageReader};
use super::{Document, Fields, Kind, Node};
use crate::formats::dense;
use crate::formats::text::Text;
use crate::game::{Draft, Faults, Game, Labels, Limits, Lookup, Overrides, Place, Player};

const GAME_FIELDS: [&str; 9] =
    ["name", "discount", "objective", "start", "states", "payoffs", "transitions", "row_actions", "column_actions"];
const STATE_FIELDS: [&str; 5] = ["name", "payoffs", "transitions", "row_actions", "column_actions"];

#[derive(Clone, Copy, PartialEq)]
enum Form {
    States,
    BareMatrix,
    Matrix,
    Tensors,
}

pub fn read_game(text: Text, overrides: &Overrides, limits: &Limits) -> Result<Game, Faults> {
    let mut draft = Draft { warnings: text.warning.into_iter().collect(), ..Draft::default() };
    let mut faults = Faults::default();
    let form = read_root(Document::parse(text.content, "")?.root(), &mut draft, limits, &mut faults);
    let Some(form) = form.filter(|_| !faults.is_over_limit()) else { return Err(faults) };
    draft.faults = faults;
    draft.build(overrides, limits, &|place| form.locate(place))
}

fn read_root(root: Node, draft: &mut Draft, limits: &Limits, faults: &mut Faults) -> Option<Form> {
    if root.kind() == Kind::Array {
        let stage = Stage { payoffs: Some(root), ..Stage::default() };
        StageReader::new(draft, Lookup::new(&Labels::default(), 0..1), limits).read(stage, faults);
        return Some(Form::BareMatrix);
    }
    root.or_expected((root.kind() == Kind::Object).then_some(()), "a game: an object, or a matrix", faults)?;
    let fields = root.fields(&GAME_FIELDS, faults)?;
    draft.name = fields.get("name").and_then(|node| node.text(faults)).map(String::from);
    // A faulty discount is not also a missing one.
    draft.discount = fields.get("discount").map(|node| node.number(faults).unwrap_or(0.0));
    draft.objective = fields.get("objective").and_then(|node| node.word(faults));

    let (form, (names, count)) = match (fields.get("states"), fields.get("payoffs")) {
        (Some(states), _) => (Form::States, read_state_names(states, limits, faults)?),
        (None, Some(payoffs)) if payoffs.rank() < 3 => (Form::Matrix, (Labels::default(), 1)),
        (None, Some(payoffs)) => (Form::Tensors, (Labels::default(), payoffs.items(faults, |_, _, _| {})?)),
        (None, None) => {
            faults.add("states", "a game needs \"states\", or \"payoffs\" in the short form");
            return None;
        }
    };
    limits.check("states", count, 0, 0).map_err(|over| faults.absorb(over)).ok()?;
    let lookup = Lookup::new(&names, 0..count);
    draft.start = fields.get("start").and_then(|node| node.find(&lookup, "state", faults)).unwrap_or(0);
    let mut reader = StageReader::new(draft, lookup, limits);
    match form {
        Form::States => read_states(&fields, &mut reader, faults)?,
        Form::Tensors => read_tensors(&fields, count, &mut reader, faults)?,
        Form::Matrix | Form::BareMatrix => reader.read(Stage::of(&fields), faults),
    }
    if form == Form::Tensors && reader.is_dense() && faults.is_empty() {
        faults.absorb(dense::check(draft, &|place| form.locate(place)));
    } else {
        faults.absorb(reader.into_zero_rows());
    }
    draft.names.states = names;
    Some(form)
}

/// A first pass, since a transition may name a later state. The second pass reports the other faults.
fn read_state_names(states: Node, limits: &Limits, faults: &mut Faults) -> Option<(Labels, usize)> {
    let mut names = Labels::default();
    let count = states.items(faults, |index, state, faults| {
        if let Err(over) = limits.check(states, index + 1, 0, 0) {
            return faults.absorb(over);
        }
        let mut name = None;
        if state.kind() == Kind::Object {
            state.entries(faults, |key, value, faults| {
                // Any other number could be taken for an index where a transition gives it.
                if key == "name" && value.kind() != Kind::Null && value.as_integer() != Some(index as u64) {
                    name = value.text(faults).map(String::from);
                }
            });
        }
        names.push(&name.unwrap_or_else(|| index.to_string()));
    })?;
    (!faults.is_over_limit()).then_some((names, count))
}

fn read_states(game: &Fields, reader: &mut StageReader, faults: &mut Faults) -> Option<()> {
    for stray in STATE_FIELDS[1..].iter().filter_map(|name| game.get(name)) {
        faults.add(stray, "a game with \"states\" has this field inside each state");
    }
    game.get("states")?.items(faults, |_, state, faults| match state.fields(&STATE_FIELDS, faults) {
        Some(fields) => reader.read(Stage { payoffs: fields.require("payoffs", faults), ..Stage::of(&fields) }, faults),
        None => reader.read(Stage::default(), faults),
    })?;
    Some(())
}

fn read_tensors(game: &Fields, states: usize, reader: &mut StageReader, faults: &mut Faults) -> Option<()> {
    let Some(transitions) = game.get("transitions") else {
        let message = "payoffs[state][row][column] need transitions[state][row][column][next state]; \
                       a game played once has one matrix, of the row player's payoffs";
        faults.add("transitions", message);
        return None;
    };
    let mut shapes = Vec::new();
    game.get("payoffs")?.items(faults, |_, payoffs, faults| {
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
    Some(())
}

impl Form {
    fn locate(self, place: Place) -> String {
        let field = |state: usize, name: &str| match self {
            Self::States => format!("states[{state}].{name}"),
            Self::Tensors if !name.ends_with("actions") => format!("{name}[{state}]"),
            Self::Tensors | Self::Matrix => name.to_owned(),
            Self::BareMatrix => String::new(),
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
