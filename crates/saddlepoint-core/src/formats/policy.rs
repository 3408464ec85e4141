//! Policies, opponents and per-state values as input: arrays in the game's order, or keyed by name.

use std::borrow::Cow;

use super::Side;
use super::json::{Kind, Node};
use crate::game::{Faults, Game, Lookup, Opponent, Player, Policy, normalize, quoted};
use crate::solver::is_value;

const UNIFORM: &str = "uniform";
const JOB_ID: &str = "job_id";

/// Reads a policy: an array for each state, `{state: {action: probability}}`, or `"uniform"`. For a game with a
/// horizon, an array with one of those for each step will do.
pub fn read_policy(node: Node, side: Side, faults: &mut Faults, warnings: &mut Vec<String>) -> Option<Policy> {
    let Some(steps) = side.horizon.filter(|_| is_by_step(node, side)) else {
        return read_stationary(node, side, faults, warnings);
    };
    let faults_before = faults.count();
    let mut policy = Vec::new();
    let mut step_warnings = Vec::new();
    let found = node.items(faults, |step, item, faults| {
        if step < steps as usize {
            policy.extend(read_stationary(item, side, faults, &mut step_warnings).unwrap_or_default());
            step_warnings.truncate(1);
        }
    })?;
    if found != steps as usize {
        faults.add(node, format!("there are policies for {found} step(s), but the horizon is {steps}"));
    }
    warnings.append(&mut step_warnings);
    (faults.count() == faults_before).then_some(policy)
}

/// A stationary policy lists mixes, which hold only numbers. One by step lists policies.
fn is_by_step(node: Node, side: Side) -> bool {
    if node.kind() != Kind::Array {
        return false;
    }
    let mut count = 0;
    let mut is_deep = false;
    node.children(|_, item| {
        count += 1;
        is_deep |= item
            .first_child()
            .is_some_and(|(_, inner)| matches!(inner.kind(), Kind::Array | Kind::Object | Kind::Text));
    });
    // A game of one state may leave the outer array out of each step's policy.
    is_deep || (!side.is_state_count(count) && Some(count as u32) == side.horizon && !is_list_of_numbers(node))
}

fn read_stationary(node: Node, side: Side, faults: &mut Faults, warnings: &mut Vec<String>) -> Option<Policy> {
    let mut policy = side.layout.uniform_except(side.forbidden);
    if node.as_text().is_some_and(|text| text == UNIFORM) {
        return Some(policy);
    }
    let wanted = "a policy: an array per state, {state: {action: probability}} or \"uniform\"";
    node.or_expected(matches!(node.kind(), Kind::Array | Kind::Object).then_some(()), wanted, faults)?;

    let faults_before = faults.count();
    let mut rescaled = 0;
    let mut example = None;
    let mut read_state = |state: usize, mix: Node, faults: &mut Faults| {
        let group = side.layout.actions(state);
        if let Some(sum) = read_mix(mix, &Lookup::new(side.actions, group.clone()), &mut policy[group.clone()], faults)
        {
            rescaled += 1;
            example.get_or_insert_with(|| format!("{mix} sums to {sum}"));
        }
        let is_misplayed = |at: &usize| side.forbidden.get(*at) == Some(&true) && policy[*at] > 0.0;
        if let Some(at) = group.clone().find(is_misplayed) {
            let action = quoted(&side.actions.name(&group, at - group.start));
            faults.add(mix, format!("the action {action} is forbidden, so its probability must be 0"));
        }
    };
    let is_by_action =
        node.kind() == Kind::Object && node.first_child().is_some_and(|(_, first)| first.kind() == Kind::Number);
    if side.layout.state_count() == 1 && (is_list_of_numbers(node) || is_by_action) {
        read_state(0, node, faults);
    } else {
        each_state(node, side, faults, |state| side.layout.actions(state).len() == 1, read_state);
    }
    if let Some(example) = example {
        warnings.push(format!("The probabilities of {rescaled} state(s) were rescaled to sum to 1: {example}."));
    }
    (faults.count() == faults_before).then_some(policy)
}

/// Gives a player's policy in the result of the job with this id, or says why it cannot.
pub type JobPolicies<'a> = &'a dyn Fn(&str, Player) -> Result<Policy, String>;

/// Reads the policies in a request about one game. Each may also be `{"job_id": ...}`.
#[derive(Clone, Copy)]
pub struct PolicyReader<'a> {
    game: &'a Game,
    jobs: JobPolicies<'a>,
}

impl<'a> PolicyReader<'a> {
    /// `jobs` finds what a `job_id` stands for.
    pub fn new(game: &'a Game, jobs: JobPolicies<'a>) -> Self {
        Self { game, jobs }
    }

    pub(super) fn without_jobs(game: &'a Game) -> Self {
        Self::new(game, &|_, _| Err("only a server has jobs: give the policy itself".to_owned()))
    }

    pub(super) fn game(self) -> &'a Game {
        self.game
    }

    /// As [`read_policy`].
    pub fn policy(self, node: Node, player: Player, faults: &mut Faults, warnings: &mut Vec<String>) -> Option<Policy> {
        if !self.names_job(node) {
            return read_policy(node, Side::of(self.game, player), faults, warnings);
        }
        let fields = node.fields(&[JOB_ID], faults)?;
        let id = fields.require(JOB_ID, faults)?;
        let policy = (self.jobs)(&id.text(faults)?, player).map_err(|cause| faults.add(id, cause)).ok()?;
        let checked = self.game.playable(player, &policy, &node.to_string());
        checked.map(Cow::into_owned).map_err(|found| faults.absorb(found)).ok()
    }

    /// A policy to start from may play actions that are now forbidden, as that of a variant's parent does.
    pub(super) fn start(
        self,
        node: Node,
        player: Player,
        faults: &mut Faults,
        warnings: &mut Vec<String>,
    ) -> Option<Policy> {
        match self.names_job(node) || node.as_text().is_some() {
            true => self.policy(node, player, faults, warnings),
            false => read_policy(node, Side { forbidden: &[], ..Side::of(self.game, player) }, faults, warnings),
        }
    }

    fn names_job(self, node: Node) -> bool {
        let has_id = node.first_child().is_some_and(|(key, id)| key == JOB_ID && id.kind() == Kind::Text);
        has_id && self.game.find_state(JOB_ID).is_none()
    }

    /// Reads `{"player", "policy"}`.
    pub fn opponent(self, node: Node, faults: &mut Faults, warnings: &mut Vec<String>) -> Option<Opponent> {
        let fields = node.fields(&["player", "policy"], faults)?;
        let player: Option<Player> = fields.require("player", faults).and_then(|player| player.word(faults));
        let policy = fields.require("policy", faults)?;
        let player = player?;
        Some(Opponent { player, policy: self.policy(policy, player, faults, warnings)? })
    }
}

/// Reads `{"player", "policy"}`.
pub fn read_opponent(node: Node, game: &Game, faults: &mut Faults, warnings: &mut Vec<String>) -> Option<Opponent> {
    PolicyReader::without_jobs(game).opponent(node, faults, warnings)
}

pub(super) fn read_values(node: Node, side: Side, faults: &mut Faults) -> Option<Vec<f64>> {
    let faults_before = faults.count();
    let mut values = vec![0.0; side.layout.state_count()];
    let read_state = |state: usize, value: Node, faults: &mut Faults| {
        let number = value.as_payoff().filter(|&number| is_value(number));
        values[state] = value.or_expected(number, "a number of size at most 1e120", faults).unwrap_or(0.0);
    };
    each_state(node, side, faults, |_| false, read_state);
    (faults.count() == faults_before).then_some(values)
}

/// The policy of a game played once may be given without the outer array.
fn is_list_of_numbers(node: Node) -> bool {
    let first_item = node.raw().strip_prefix('[').map(str::trim_start);
    first_item.is_some_and(|item| item.starts_with(|first: char| first.is_ascii_digit() || first == '-'))
}

/// Visits what is given for each state, and reports the states that are missing and not `optional`.
fn each_state(
    node: Node,
    side: Side,
    faults: &mut Faults,
    optional: impl Fn(usize) -> bool,
    mut visit: impl FnMut(usize, Node, &mut Faults),
) {
    let states = side.layout.state_count();
    if node.kind() != Kind::Object {
        let found = node.items(faults, |state, item, faults| {
            if state < states {
                visit(state, item, faults);
            }
        });
        if let Some(found) = found.filter(|&found| !side.is_state_count(found)) {
            faults.add(node, format!("there are {found} item(s) for {states} state(s)"));
        }
        return;
    }
    let given = each_named(node, &Lookup::new(side.states, side.all_states()), "state", faults, visit);
    for state in side.all_states().filter(|&state| !given[state] && !optional(state)) {
        faults.add_with(|| {
            (node.to_string(), format!("the state {} is missing", quoted(&side.states.name(&(0..0), state))))
        });
    }
}

/// Visits an object's entries by the index of their key, and tells which indices it had.
fn each_named(
    node: Node,
    lookup: &Lookup,
    noun: &str,
    faults: &mut Faults,
    mut visit: impl FnMut(usize, Node, &mut Faults),
) -> Vec<bool> {
    let mut given = vec![false; lookup.len()];
    node.entries(faults, |name, value, faults| {
        let Some(index) = value.find_name(name, lookup, noun, faults) else { return };
        match std::mem::replace(&mut given[index], true) {
            true => faults.add(value, format!("this {noun} is given twice")),
            false => visit(index, value, faults),
        }
    });
    given
}

/// Reads one state's distribution over `mix`, which is uniform. Gives its sum if rescaling it deserves a warning.
fn read_mix(node: Node, actions: &Lookup, mix: &mut [f64], faults: &mut Faults) -> Option<f64> {
    if node.as_text().is_some_and(|text| text == UNIFORM && actions.find(UNIFORM).is_none()) {
        return None;
    }
    let faults_before = faults.count();
    mix.fill(0.0);
    let read_action = |action: usize, value: Node, faults: &mut Faults| {
        if let (Some(slot), Some(probability)) = (mix.get_mut(action), value.number(faults)) {
            *slot = probability;
        }
    };
    match node.kind() {
        Kind::Array => {
            let found = node.items(faults, read_action)?;
            if found != actions.len() {
                faults.add(node, format!("there are {found} probabilities for {} action(s)", actions.len()));
            }
        }
        Kind::Object => drop(each_named(node, actions, "action", faults, read_action)),
        Kind::Text => mix[node.find(actions, "action", faults)?] = 1.0,
        _ => node.expected("an array of probabilities, {action: probability} or an action's name", faults),
    }
    if faults.count() > faults_before {
        return None;
    }
    normalize(mix).map_err(|message| faults.add(node, message)).ok()?
}
