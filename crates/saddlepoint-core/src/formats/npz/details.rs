//! What an `.npz` file may add to its payoffs and transitions: names, the length of play, the objective and the start.

use super::array::Array;
use super::members::Members;
use crate::formats::dense;
use crate::formats::json::Document;
use crate::game::{Draft, Faults, Labels, Lookup, Objective, Players, Start, check_horizon};
use crate::words::parse_word;

pub(super) fn read(arrays: &mut Members, draft: &mut Draft) {
    read_names(arrays, draft);
    let Draft { names, faults, row_counts, .. } = draft;
    // A faulty discount is not also a missing one.
    let stand_in = arrays.has("discount").then_some(0.0);
    draft.discount = arrays.optional("discount", faults, |array| array.into_number()).or(stand_in);
    let read_horizon =
        |array: Array| check_horizon(array.into_number()?).map_err(|cause| Faults::one("horizon", cause));
    let stand_in = arrays.has("horizon").then_some(1);
    draft.horizon = arrays.optional("horizon", faults, read_horizon).or(stand_in);
    draft.unfinished_payoff = arrays.optional("unfinished_payoff", faults, |array| array.into_number());
    draft.name = arrays.optional("name", faults, |array| array.into_text());
    draft.players = arrays.optional("players", faults, read_players).unwrap_or_default();
    let is_loss = arrays.get("payoffs").is_ok_and(|payoffs| dense::is_loss(payoffs.name));
    let objective = arrays.optional("objective", faults, |array| {
        parse_word(&array.into_text()?).map_err(|message| Faults::one("objective", message))
    });
    draft.objective = objective.or(is_loss.then_some(Objective::Minimize));
    let states = Lookup::new(&names.states, 0..row_counts.len());
    draft.start = arrays.optional("start", faults, |array| read_start(array, &states)).unwrap_or_default();
}

fn read_names(arrays: &mut Members, draft: &mut Draft) {
    let Draft { names, row_counts, column_counts, faults, .. } = draft;
    let total = |counts: &[u32]| counts.iter().map(|&count| count as usize).sum();
    let lists = [
        ("state_names", &mut names.states, row_counts.len(), "a name for each state"),
        ("row_labels", &mut names.rows, total(row_counts), "a label for each row action of each state"),
        ("column_labels", &mut names.columns, total(column_counts), "a label for each column action of each state"),
    ];
    for (name, labels, count, unit) in lists {
        if let Some(given) = arrays.optional(name, faults, |array| read_labels(array, count, unit)) {
            *labels = given;
        }
    }
}

/// A list of texts, or one text that holds them as a JSON array, which needs no padding. Rows of numbers are tuples.
pub(super) fn read_labels(array: Array, count: usize, unit: &str) -> Result<Labels, Faults> {
    if !array.is_text() && array.shape.first() == Some(&count) && array.shape.len() <= 2 {
        let width = array.shape.get(1).copied();
        let numbers = array.into_block()?.numbers;
        let spelled = |row: &[f64]| row.iter().map(f64::to_string).collect::<Vec<_>>().join(", ");
        let label = |row: &[f64]| if width.is_some() { format!("({})", spelled(row)) } else { spelled(row) };
        return Ok(numbers.chunks(width.unwrap_or(1)).map(label).collect());
    }
    if !array.shape.is_empty() {
        array.expect_list(count, unit)?;
        return array.into_labels();
    }
    let name = array.name;
    let mut labels = Labels::default();
    let mut faults = Faults::default();
    let list = Document::parse(array.into_text()?, name)?;
    let found = list.root().items(&mut faults, |index, label, faults| {
        if index < count {
            labels.push(&label.text(faults).unwrap_or_default());
        }
    });
    if let Some(found) = found.filter(|&found| found != count) {
        faults.add(name, format!("expected a list of {count} ({unit}), not of {found}"));
    }
    faults.or(labels)
}

/// An empty text stands for a player without a name.
fn read_players(array: Array) -> Result<Players, Faults> {
    let names = read_labels(array, 2, "the row player's name and the column player's")?;
    let [row, column] = [0, 1].map(|player| Some(names.get(player).to_owned()).filter(|name| !name.is_empty()));
    Ok(Players { row, column })
}

/// A state's name or index, or a probability for each state.
fn read_start(array: Array, states: &Lookup) -> Result<Start, Faults> {
    let at = array.name;
    if array.is_text() {
        let name = array.into_text()?;
        return states.find(&name).map(Start::state).ok_or_else(|| Faults::one(at, states.unknown("state", &name)));
    }
    if array.len() != 1 {
        array.expect_list(states.len(), "a probability for each state, unless it is one state's index")?;
        return Ok(Start::distribution((0..).zip(array.into_vec()?).collect()));
    }
    match array.into_number()? {
        index if index >= 0.0 && index.fract() == 0.0 => Ok(Start::state(index as usize)),
        other => Err(Faults::one(at, format!("expected a state's index, not {other:?}"))),
    }
}
