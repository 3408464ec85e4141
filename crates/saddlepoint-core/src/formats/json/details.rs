//! The fields of a JSON game that do not depend on its form.

use super::{Fields, Kind, Node};
use crate::formats::{dense, label};
use crate::game::{Draft, Faults, Lookup, Objective, Players, Start, check_horizon};

pub(super) fn read(fields: &Fields, draft: &mut Draft, faults: &mut Faults) {
    draft.name = fields.get("name").and_then(|node| node.text(faults)).map(String::from);
    // A faulty discount is not also a missing one.
    draft.discount = fields.get_as_keyed("discount").map(|node| node.number(faults).unwrap_or(0.0));
    draft.horizon = fields.get("horizon").map(|node| read_horizon(node, faults).unwrap_or(1));
    draft.unfinished_payoff = fields.get("unfinished_payoff").and_then(|node| node.payoff(faults));
    let by_name = dense::is_loss(fields.key("payoffs")).then_some(Objective::Minimize);
    draft.objective = fields.get("objective").and_then(|node| node.word(faults)).or(by_name);
    draft.players = fields.get("players").and_then(|node| read_players(node, faults)).unwrap_or_default();
}

fn read_horizon(node: Node, faults: &mut Faults) -> Option<u32> {
    check_horizon(node.number(faults)?).map_err(|message| faults.add(node, message)).ok()
}

fn read_players(node: Node, faults: &mut Faults) -> Option<Players> {
    let fields = node.fields(&["row", "column"], faults)?;
    let [row, column] = ["row", "column"].map(|player| fields.get(player)?.text(faults).map(String::from));
    Some(Players { row: row.filter(|name| !name.is_empty()), column: column.filter(|name| !name.is_empty()) })
}

/// One state, `{state: probability}`, or a probability for each state.
pub(super) fn read_start(fields: &Fields, states: &Lookup, faults: &mut Faults) -> Start {
    let Some(start) = fields.get_as_keyed("start") else { return Start::default() };
    let faults_before = faults.count();
    let mut chances = Vec::new();
    let is_tuple = || label::tuple(start.raw()).is_some_and(|name| states.find(&name).is_some());
    match start.kind() {
        Kind::Object => {
            start.entries(faults, |name, chance, faults| {
                let state = chance.find_name(name, states, "state", faults).map(|state| state as u32);
                chances.extend(state.zip(chance.number(faults)));
            });
        }
        Kind::Array if !is_tuple() => {
            let found = start.items(faults, |state, chance, faults| {
                chances.extend(chance.number(faults).map(|chance| (state as u32, chance)));
            });
            if let Some(found) = found.filter(|&found| found != states.len()) {
                faults.add(start, format!("there are {found} probabilities for {} state(s)", states.len()));
            }
        }
        _ => chances.extend(start.find(states, "state", faults).map(|state| (state as u32, 1.0))),
    }
    if faults.count() == faults_before { Start::distribution(chances) } else { Start::default() }
}
