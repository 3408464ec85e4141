//! The Markov chain of a stationary pair of policies: where play goes, and what it collects.

use super::engine::Engine;
use super::explain::Profile;
use super::kernels::magnitude;
use super::linear::System;
use crate::game::{graph, span};

/// The largest residual that will do, as a share of the largest unknown.
const NEEDED: f64 = 1e-10;
const MOST_ROUNDS: usize = 4;

/// The chain of a stationary pair on the states that it reaches, numbered in the order found. The start's come first.
#[derive(Default)]
pub(super) struct Reached {
    /// The weight that play starts with in each of the first states.
    start: Vec<f64>,
    states: Vec<u32>,
    entry_at: Vec<u32>,
    successors: Vec<u32>,
    /// With the discount.
    weights: Vec<f64>,
    may_end: Vec<bool>,
    /// Whether play returns to it for ever, with no discount.
    is_endless: Vec<bool>,
}

impl Reached {
    pub fn by(profile: Profile, start: &[(u32, f64)]) -> Self {
        const UNSEEN: u32 = u32::MAX;
        let game = profile.engine.game;
        let mut chain = Self { entry_at: vec![0], ..Self::default() };
        (chain.states, chain.start) = start.iter().copied().unzip();
        let mut number = vec![UNSEEN; game.state_count()];
        chain.states.iter().zip(0..).for_each(|(&state, index)| number[state as usize] = index);
        // By state: where it was last put among the entries.
        let mut last_entry = vec![usize::MAX; game.state_count()];
        while let Some(&state) = chain.states.get(chain.may_end.len()) {
            let first = chain.successors.len();
            let mut may_end = false;
            profile.each_played(state as usize, 0, |cell, chance| {
                let (successors, probabilities) = game.outcomes(cell);
                may_end |= successors.is_empty();
                for (next, probability) in successors.iter().map(|&next| next as usize).zip(probabilities) {
                    if number[next] == UNSEEN {
                        number[next] = chain.states.len() as u32;
                        chain.states.push(next as u32);
                    }
                    if !(first..chain.successors.len()).contains(&last_entry[next]) {
                        last_entry[next] = chain.successors.len();
                        chain.successors.push(number[next]);
                        chain.weights.push(0.0);
                    }
                    chain.weights[last_entry[next]] += game.discount() * chance * probability;
                }
            });
            chain.entry_at.push(chain.successors.len() as u32);
            chain.may_end.push(may_end);
        }
        let size = chain.states.len();
        chain.is_endless = if game.discount() == 1.0 { chain.endless_states() } else { vec![false; size] };
        chain
    }

    /// The game's states, by their numbers here.
    pub fn states(&self) -> &[u32] {
        &self.states
    }

    /// Whether play that comes to each state returns to it for ever.
    fn endless_states(&self) -> Vec<bool> {
        let next = |state: usize| &self.successors[span(&self.entry_at, state)];
        let mut is_earlier = vec![false; self.states.len()];
        let mut is_endless = is_earlier.clone();
        graph::components(self.states.len(), next, |members| {
            let members = members.iter().map(|&state| state as usize);
            let leaves =
                |state: usize| self.may_end[state] || next(state).iter().any(|&next| is_earlier[next as usize]);
            let is_closed = !members.clone().any(leaves);
            for state in members {
                is_earlier[state] = true;
                is_endless[state] = is_closed;
            }
        });
        is_endless
    }

    /// Each `(to, from, weight)` that leaves a state which is not endless, sorted by counting.
    fn flows(&self) -> Vec<(u32, u32, f64)> {
        let sources = (0..self.states.len()).filter(|&from| !self.is_endless[from]);
        let entries = sources.flat_map(|from| span(&self.entry_at, from).map(move |entry| (from, entry)));
        let mut places = vec![0; self.states.len() + 1];
        entries.clone().for_each(|(_, entry)| places[self.successors[entry] as usize + 1] += 1);
        (0..self.states.len()).for_each(|state| places[state + 1] += places[state]);
        let mut flows = vec![(0, 0, 0.0); places[self.states.len()]];
        for (from, entry) in entries {
            let to = self.successors[entry];
            flows[places[to as usize]] = (to, from as u32, self.weights[entry]);
            places[to as usize] += 1;
        }
        flows
    }

    /// The discounted visits to each state: `d = start + P'd`, in which play stops at the endless states. `None` if
    /// doubles cannot count them.
    pub fn visits(&self, engine: &Engine, aim: f64) -> Option<Vec<f64>> {
        let mut start = self.start.clone();
        start.resize(self.states.len(), 0.0);
        let mut counts = solve(engine, &self.flows(), &start, aim)?;
        for (count, &is_endless) in counts.iter_mut().zip(&self.is_endless) {
            *count = if is_endless { f64::INFINITY } else { count.max(0.0) };
        }
        Some(counts)
    }

    /// What play collects from each state on: `v = payoffs + P v`. The endless states must pay nothing.
    pub fn values(&self, engine: &Engine, payoffs: &[f64], aim: f64) -> Option<Vec<f64>> {
        let mut entries = Vec::with_capacity(self.successors.len());
        for from in (0..self.states.len()).filter(|&from| !self.is_endless[from]) {
            entries.extend(span(&self.entry_at, from).map(|at| (from as u32, self.successors[at], self.weights[at])));
        }
        solve(engine, &entries, payoffs, aim)
    }
}

/// Solves `u = constant + M u`, where `entries` are `M`'s, as `(row, column, weight)` in the order of their rows. `aim`
/// is the residual to reach, as a share of the largest unknown or of 1.
fn solve(engine: &Engine, entries: &[(u32, u32, f64)], constant: &[f64], aim: f64) -> Option<Vec<f64>> {
    let mut rest = entries;
    let mut system = System::default();
    system.set_rows((0..constant.len() as u32).map(|state| {
        let (row, later) = rest.split_at(rest.iter().take_while(|entry| entry.0 == state).count());
        rest = later;
        row.iter().map(|&(_, column, weight)| (column as usize, weight))
    }));

    let residual_of = |unknowns: &[f64]| {
        let mut residual: Vec<f64> =
            constant.iter().zip(unknowns).map(|(constant, unknown)| constant - unknown).collect();
        entries.iter().for_each(|&(row, column, weight)| residual[row as usize] += weight * unknowns[column as usize]);
        engine.count(entries.len());
        residual
    };
    let mut unknowns = vec![0.0; constant.len()];
    let mut residual = constant.to_vec();
    for _ in 0..MOST_ROUNDS {
        let tolerance = aim * magnitude(&unknowns).max(1.0);
        if magnitude(&residual) <= tolerance {
            break;
        }
        let correction = system.solve(engine, &residual, tolerance).unwrap_or_default();
        unknowns.iter_mut().zip(correction).for_each(|(unknown, correction)| *unknown += correction);
        residual = residual_of(&unknowns);
    }
    (magnitude(&residual) <= NEEDED.max(aim) * magnitude(&unknowns).clamp(1.0, 1e7)).then_some(unknowns)
}
