//! What a learner is told as JSON: its actions, and batches of observations.

use std::collections::HashMap;

use super::Side;
use super::json::{Kind, Node};
use crate::game::{Faults, Labels, Limits, Lookup, check_payoff, quoted};
use crate::learner::Learner;
use crate::solver::{LearnerSettings, Observation};

const OBSERVATION_FIELDS: [&str; 4] = ["state", "action", "payoff", "next_state"];

/// The states and actions of a learner that has yet to take its memory.
#[derive(Default)]
pub struct Actions {
    counts: Vec<usize>,
    total: u64,
    states: Labels,
    labels: Labels,
}

impl Actions {
    /// Reads a count of actions for each state, or `{state: [action, ...]}`.
    pub fn read(node: Node, limits: &Limits, faults: &mut Faults) -> Self {
        let mut shape = Self::default();
        let states = match node.kind() {
            Kind::Array => node.items(faults, |_, count, faults| {
                let actions = count.integer(faults);
                shape.add_state(actions, count, limits, faults);
            }),
            Kind::Object => node.entries(faults, |state, labels, faults| {
                shape.states.push(state);
                let actions = shape.add_labels(labels, faults);
                shape.add_state(actions, labels, limits, faults);
            }),
            _ => {
                node.expected("a count of actions per state, as in [2, 3], or {state: [action, ...]}", faults);
                None
            }
        };
        if states == Some(0) {
            faults.add(node, "a learner needs at least one state");
        }
        for state in shape.states.repeats(0..shape.states.len()) {
            faults.add(node, format!("two states are named {}", quoted(shape.states.get(state))));
        }
        shape
    }

    /// The number of actions, over all states.
    pub fn count(&self) -> u64 {
        self.total
    }

    /// A learner with these actions and their names.
    ///
    /// # Errors
    ///
    /// As for [`Learner::new`].
    pub fn into_learner(self, settings: LearnerSettings) -> Result<Learner, Faults> {
        Ok(Learner { states: self.states, actions: self.labels, ..Learner::new(&self.counts, settings)? })
    }

    fn add_labels(&mut self, labels: Node, faults: &mut Faults) -> Option<u64> {
        let first = self.labels.len();
        let earlier_faults = faults.count();
        let count =
            labels.items(faults, |_, label, faults| self.labels.push(&label.text(faults).unwrap_or_default()))?;
        if faults.count() == earlier_faults {
            for action in self.labels.repeats(first..self.labels.len()) {
                faults.add(labels, format!("two actions are named {}", quoted(self.labels.get(first + action))));
            }
        }
        Some(count as u64)
    }

    fn add_state(&mut self, actions: Option<u64>, at: Node, limits: &Limits, faults: &mut Faults) {
        if actions == Some(0) {
            faults.add(at, "a state needs at least one action");
        }
        let actions = actions.unwrap_or(0);
        self.total = self.total.saturating_add(actions);
        self.counts.push(actions as usize);
        // Each action has at least one cell, so a learner is held to the limits of the games that it could play.
        if let Err(over) = limits.check(at, self.counts.len(), self.total as usize, 0) {
            faults.absorb(over);
        }
    }
}

/// Reads a batch: an array of `{state, action, payoff, next_state}`, with states and actions by name or index.
pub fn read_observations(list: Node, learner: &Learner, faults: &mut Faults) -> Vec<Observation> {
    let side = Side::of_learner(learner);
    let mut names = Names { side, states: Lookup::new(side.states, side.all_states()), actions: HashMap::new() };
    let mut observations = Vec::new();
    let count = list.items(faults, |_, item, faults| observations.extend(names.read_observation(item, faults)));
    if count == Some(0) {
        faults.add(list, "a batch needs at least one observation");
    }
    observations
}

struct Names<'a> {
    side: Side<'a>,
    states: Lookup<'a>,
    actions: HashMap<usize, Lookup<'a>>,
}

impl Names<'_> {
    fn read_observation(&mut self, node: Node, faults: &mut Faults) -> Option<Observation> {
        let fields = node.fields(&OBSERVATION_FIELDS, faults)?;
        let side = self.side;
        let state = fields.require("state", faults).and_then(|state| state.find(&self.states, "state", faults));
        let action = fields.require("action", faults).zip(state).and_then(|(action, state)| {
            let actions =
                self.actions.entry(state).or_insert_with(|| Lookup::new(side.actions, side.layout.actions(state)));
            action.find(actions, "action", faults)
        });
        let payoff = fields.require("payoff", faults).and_then(|node| {
            let payoff = node.number(faults)?;
            check_payoff(payoff).map_err(|message| faults.add(node, message)).ok().map(|()| payoff)
        });
        let next_state = match fields.get("next_state") {
            Some(next) => Some(next.find(&self.states, "state", faults)?),
            None => require_null(node, "next_state", faults),
        };
        Some(Observation { state: state?, action: action?, payoff: payoff?, next_state })
    }
}

/// A `next_state` that was forgotten must not pass for the end of an episode.
fn require_null(object: Node, name: &str, faults: &mut Faults) -> Option<usize> {
    let mut present = false;
    object.entries(&mut Faults::default(), |key, _, _| present |= key == name);
    if !present {
        faults.add(format_args!("{object}.{name}"), "this field is required; null ends an episode");
    }
    None
}
