//! Reads the two bodies that learners take: a new learner, and a batch of observations.

use std::collections::HashMap;

use crate::formats::json::{Kind, Node};
use crate::formats::{Side, read_exploration, read_step_size};
use crate::game::{Faults, Labels, Layout, Limits, Lookup, check_payoff, quoted};
use crate::solver::{Learner, LearnerSettings, Observation, Settings, StepSize};
use crate::store::NamedLearner;

const DESIGN_FIELDS: [&str; 6] = ["discount", "objective", "actions", "step_size", "exploration", "unvisited"];
const OBSERVATION_FIELDS: [&str; 4] = ["state", "action", "payoff", "next_state"];

/// A learner that has yet to take its memory.
pub(super) struct Design {
    settings: LearnerSettings,
    shape: Shape,
}

#[derive(Default)]
struct Shape {
    counts: Vec<u32>,
    total: u64,
    states: Labels,
    actions: Labels,
}

impl Design {
    pub fn action_count(&self) -> u64 {
        self.shape.total
    }

    pub fn build(self) -> NamedLearner {
        let Self { settings, shape: Shape { counts, states, actions, .. } } = self;
        NamedLearner { learner: Learner::new(Layout::from_counts(&counts), settings), settings, states, actions }
    }
}

pub(super) fn read_design(body: Node, limits: &Limits) -> Result<Design, Faults> {
    let mut faults = Faults::default();
    let design = body.fields(&DESIGN_FIELDS, &mut faults).and_then(|fields| {
        let faults = &mut faults;
        let discount = fields.require("discount", faults).and_then(|discount| read_discount(discount, faults));
        let objective = fields.get("objective").and_then(|node| node.word(faults)).unwrap_or_default();
        let shape = fields.require("actions", faults).map(|actions| read_shape(actions, limits, faults));
        let step_size = fields.get("step_size").and_then(|node| read_step_size(node, faults)).unwrap_or(StepSize::Auto);
        let exploration = fields.get("exploration").and_then(|node| read_exploration(node, faults));
        let exploration = exploration.unwrap_or(Settings::DEFAULT_EXPLORATION);
        let unvisited = fields.get("unvisited").and_then(|node| node.word(faults)).unwrap_or_default();
        Some(Design {
            settings: LearnerSettings { discount: discount?, objective, step_size, exploration, unvisited },
            shape: shape?,
        })
    });
    faults.or_some(design)
}

fn read_discount(node: Node, faults: &mut Faults) -> Option<f64> {
    let discount = Some(node.number(faults)? + 0.0).filter(|discount| (0.0..1.0).contains(discount));
    if discount.is_none() {
        node.expected("a discount from 0 to below 1", faults);
    }
    discount
}

fn read_shape(node: Node, limits: &Limits, faults: &mut Faults) -> Shape {
    let mut shape = Shape::default();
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

impl Shape {
    fn add_labels(&mut self, labels: Node, faults: &mut Faults) -> Option<u64> {
        let (first, earlier_faults) = (self.actions.len(), faults.count());
        let count =
            labels.items(faults, |_, label, faults| self.actions.push(&label.text(faults).unwrap_or_default()))?;
        if faults.count() == earlier_faults {
            for action in self.actions.repeats(first..self.actions.len()) {
                faults.add(labels, format!("two actions are named {}", quoted(self.actions.get(first + action))));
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
        self.counts.push(actions as u32);
        // Each action has at least one cell, so a learner is held to the limits of the games that it could play.
        if let Err(over) = limits.check(at, self.counts.len(), self.total as usize, 0) {
            faults.absorb(over);
        }
    }
}

/// Gives the batch's iteration and its observations.
pub(super) fn read_batch(body: Node, side: Side) -> Result<(u64, Vec<Observation>), Faults> {
    let (mut faults, mut observations) = (Faults::default(), Vec::new());
    let mut names =
        Names { side, states: Lookup::new(side.states, 0..side.layout.state_count()), actions: HashMap::new() };
    let iteration = body.fields(&["iteration", "observations"], &mut faults).and_then(|fields| {
        let iteration = fields.require("iteration", &mut faults).and_then(|node| node.integer(&mut faults));
        let list = fields.require("observations", &mut faults)?;
        if list.items(&mut faults, |_, item, faults| observations.extend(names.read_observation(item, faults)))
            == Some(0)
        {
            faults.add(list, "a batch needs at least one observation");
        }
        iteration
    });
    faults.or_some(iteration.map(|iteration| (iteration, observations)))
}

struct Names<'a> {
    side: Side<'a>,
    states: Lookup<'a>,
    actions: HashMap<usize, Lookup<'a>>,
}

impl Names<'_> {
    fn read_observation(&mut self, node: Node, faults: &mut Faults) -> Option<Observation> {
        let (fields, side) = (node.fields(&OBSERVATION_FIELDS, faults)?, self.side);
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
            Some(next) => Some(next.find(&self.states, "state", faults)? as u32),
            None => require_null(node, "next_state", faults),
        };
        Some(Observation { state: state? as u32, action: action? as u32, payoff: payoff?, next_state })
    }
}

/// A `next_state` that was forgotten must not pass for the end of an episode.
fn require_null(object: Node, name: &str, faults: &mut Faults) -> Option<u32> {
    let mut present = false;
    object.entries(&mut Faults::default(), |key, _, _| present |= key == name);
    if !present {
        faults.add(format_args!("{object}.{name}"), "this field is required; null ends an episode");
    }
    None
}
