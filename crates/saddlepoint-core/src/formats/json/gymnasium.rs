//! A dump of a Gymnasium environment's `P`: by state and action, a list of (probability, next state, reward, terminated).

use std::borrow::Cow;

use super::{Kind, Node};
use crate::formats::overrides::Used;
use crate::formats::{Overrides, WHOLE, label};
use crate::game::{Draft, END, Faults, Game, Labels, Layout, Limits, Lookup, Place, quoted};

/// Whether this holds states, which hold actions, which hold lists of outcomes that end in true or false.
pub(super) fn recognizes(root: Node) -> bool {
    let Some((key, state)) = root.first_child() else { return false };
    let Some((_, outcomes)) = state.first_child() else { return false };
    let has_flag = || outcomes.raw().split(']').take(2).any(|part| part.contains("true") || part.contains("false"));
    let is_ours = ["states", "payoffs"].contains(&&*key);
    let are_objects = root.kind() == Kind::Object && state.kind() == Kind::Object;
    outcomes.rank() == 2 && !is_ours && (are_objects || has_flag())
}

pub(super) fn read(root: Node, warnings: Vec<String>, overrides: &Overrides, limits: &Limits) -> Result<Game, Faults> {
    let mut faults = Faults::default();
    let mut names = Labels::default();
    each_child(root, &mut faults, |name, _, _| names.push(&label::tuple(name).map_or(name.into(), Cow::Owned)));
    limits.check(WHOLE, names.len(), 0, 0)?;
    let mut reader =
        Reader { draft: Draft { warnings, ..Draft::default() }, states: Lookup::new(&names, 0..names.len()), limits };
    each_child(root, &mut faults, |_, actions, faults| reader.read_state(actions, faults));
    if faults.is_over_limit() {
        return Err(faults);
    }
    let mut draft = reader.draft;
    draft.faults = faults;
    draft.names.states = names.clone();
    draft.description.form = "a Gymnasium transition table";
    draft.description.note(format!("play starts in the first state, {}", quoted(names.get(0))));
    let actions = draft.names.rows.clone();
    let layout = Layout::from_counts(&draft.row_counts);
    let state = |state: usize| format!("[{}]", quoted(names.get(state)));
    let action =
        |at: usize, action: usize| format!("{}[{}]", state(at), quoted(&actions.name(&layout.actions(at), action)));
    overrides.build(draft, Used::default(), limits, &|place| match place {
        Place::StateName(at) => state(at),
        Place::Action { state, action: index, .. } => action(state, index),
        Place::Payoff(cell) | Place::Transition(cell) => action(cell.state, cell.row),
    })
}

/// Visits an object's entries, or an array's items under their indices.
fn each_child(node: Node, faults: &mut Faults, mut visit: impl FnMut(&str, Node, &mut Faults)) -> usize {
    let count = match node.kind() {
        Kind::Array => node.items(faults, |index, item, faults| visit(&index.to_string(), item, faults)),
        _ => node.entries(faults, visit),
    };
    count.unwrap_or(0)
}

struct Reader<'a> {
    draft: Draft,
    states: Lookup<'a>,
    limits: &'a Limits,
}

struct Outcome {
    probability: f64,
    next: u32,
    reward: f64,
}

impl Reader<'_> {
    fn read_state(&mut self, actions: Node, faults: &mut Faults) {
        let mut count = each_child(actions, faults, |name, outcomes, faults| {
            self.draft.names.rows.push(name);
            self.read_action(outcomes, faults);
        });
        // A state without actions ends the game.
        if count == 0 {
            self.draft.names.rows.push("0");
            self.draft.payoffs.push(0.0);
            self.draft.end_cell();
            count = 1;
        }
        self.draft.row_counts.push(count as u32);
        self.draft.column_counts.push(1);
    }

    fn read_action(&mut self, list: Node, faults: &mut Faults) {
        let faults_before = faults.count();
        let mut outcomes = Vec::new();
        if list.items(faults, |_, outcome, faults| outcomes.extend(self.read_outcome(outcome, faults))) == Some(0) {
            faults.add(list, "an action needs at least one outcome");
        }
        // After a fault, what is left would only add a second, about its sum.
        if faults.count() > faults_before {
            outcomes.clear();
        }
        outcomes.iter().for_each(|outcome| self.draft.push_entry(outcome.next, outcome.probability));
        self.draft.payoffs.push(expected_reward(&outcomes));
        self.draft.end_cell();
        if let Err(over) = self.limits.check(list, 0, self.draft.payoffs.len(), self.draft.successors.len()) {
            faults.absorb(over);
        }
    }

    fn read_outcome(&self, outcome: Node, faults: &mut Faults) -> Option<Outcome> {
        let mut probability = None;
        let mut reward = None;
        let mut is_done = false;
        let count = outcome.items(faults, |index, item, faults| match index {
            0 => probability = item.number(faults),
            2 => reward = item.payoff(faults),
            3 => {
                is_done = item
                    .as_integer()
                    .filter(|&flag| flag <= 1)
                    .map_or_else(|| item.boolean(faults) == Some(true), |flag| flag == 1)
            }
            _ => {}
        })?;
        if !(3..=4).contains(&count) {
            faults.add(outcome, format!("expected [probability, next state, reward, terminated], not {count} item(s)"));
            return None;
        }
        let mut next = is_done.then_some(END);
        outcome.items(faults, |index, item, faults| {
            if index == 1 && !is_done {
                let number = item.as_integer().map(|number| Cow::Owned(number.to_string()));
                let name = number.or_else(|| item.name(faults));
                next = name
                    .and_then(|name| item.find_name(&name, &self.states, "state", faults))
                    .map(|state| state as u32);
            }
        });
        Some(Outcome { probability: probability?, next: next?, reward: reward? })
    }
}

/// Equal rewards keep their bits.
fn expected_reward(outcomes: &[Outcome]) -> f64 {
    let possible = || outcomes.iter().filter(|outcome| outcome.probability > 0.0);
    let Some(first) = possible().next().map(|outcome| outcome.reward) else { return 0.0 };
    if possible().all(|outcome| outcome.reward == first) {
        return first;
    }
    let total: f64 = possible().map(|outcome| outcome.probability).sum();
    possible().map(|outcome| outcome.reward * (outcome.probability / total)).sum()
}
