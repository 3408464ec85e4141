//! The expected discounted number of times that play is in each state.

use super::stage::Profile;
use crate::game::{Faults, graph, span};
use crate::solver::kernels::magnitude;
use crate::solver::linear::System;

/// The residuals to aim at, and the largest that will do, as shares of the most visits.
const AIM: f64 = 1e-14;
const NEEDED: f64 = 1e-10;
const MOST_ROUNDS: usize = 4;

/// Gives `see` each step's discounted chance of being in each state.
pub(super) fn each_step(profile: Profile, mut see: impl FnMut(usize, &[f64])) {
    let game = profile.engine.game;
    let mut now = vec![0.0; game.state_count()];
    let mut next = now.clone();
    game.start().chances().iter().for_each(|&(state, chance)| now[state as usize] = chance);
    for step in (0..game.step_count()).take_while(|_| !profile.engine.is_stopped()) {
        see(step, &now);
        for (state, &weight) in now.iter().enumerate().filter(|&(_, &weight)| weight > 0.0) {
            profile.each_played(state, step, |cell, chance| {
                let (successors, probabilities) = game.outcomes(cell);
                for (&successor, probability) in successors.iter().zip(probabilities) {
                    next[successor as usize] += game.discount() * weight * chance * probability;
                }
            });
        }
        std::mem::swap(&mut now, &mut next);
        next.fill(0.0);
    }
}

pub(super) fn of(profile: Profile) -> Result<Vec<f64>, Faults> {
    let game = profile.engine.game;
    let mut visits = vec![0.0; game.state_count()];
    if game.horizon().is_some() {
        each_step(profile, |_, weights| visits.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += weight));
        return Ok(visits);
    }
    let chain = Reached::by(profile);
    let is_endless = if game.discount() == 1.0 { chain.endless_states() } else { vec![false; chain.states.len()] };
    let counts = chain.count_visits(profile, &is_endless)?;
    for ((&state, count), is_endless) in chain.states.iter().zip(counts).zip(is_endless) {
        visits[state as usize] = if is_endless { f64::INFINITY } else { count.max(0.0) };
    }
    Ok(visits)
}

/// The chain of a stationary pair on the states that it reaches, numbered in the order found. The start's come first.
#[derive(Default)]
struct Reached {
    states: Vec<u32>,
    entry_at: Vec<u32>,
    successors: Vec<u32>,
    /// With the discount.
    weights: Vec<f64>,
    may_end: Vec<bool>,
}

impl Reached {
    fn by(profile: Profile) -> Self {
        const UNSEEN: u32 = u32::MAX;
        let game = profile.engine.game;
        let mut chain = Self { entry_at: vec![0], ..Self::default() };
        chain.states.extend(game.start().chances().iter().map(|&(state, _)| state));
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
        chain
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
    fn flows(&self, is_endless: &[bool]) -> Vec<(u32, u32, f64)> {
        let sources = (0..self.states.len()).filter(|&from| !is_endless[from]);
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

    /// Solves `d = start + P'd`, in which play stops at the endless states.
    fn count_visits(&self, profile: Profile, is_endless: &[bool]) -> Result<Vec<f64>, Faults> {
        let size = self.states.len();
        let flows = self.flows(is_endless);
        let mut rest = &flows[..];
        let mut system = System::default();
        system.set_rows((0..size as u32).map(|state| {
            let (row, later) = rest.split_at(rest.iter().take_while(|flow| flow.0 == state).count());
            rest = later;
            row.iter().map(|&(_, from, weight)| (from as usize, weight))
        }));

        let start = profile.engine.game.start().chances();
        let residual_of = |counts: &[f64]| {
            let mut residual: Vec<f64> = counts.iter().map(|count| -count).collect();
            residual.iter_mut().zip(start).for_each(|(entry, (_, chance))| *entry += chance);
            flows.iter().for_each(|&(to, from, weight)| residual[to as usize] += weight * counts[from as usize]);
            residual
        };
        let mut counts = vec![0.0; size];
        for _ in 0..MOST_ROUNDS {
            let residual = residual_of(&counts);
            let tolerance = AIM * magnitude(&counts).max(1.0);
            if magnitude(&residual) <= tolerance {
                break;
            }
            let correction = system.solve(profile.engine, &residual, tolerance).unwrap_or_default();
            counts.iter_mut().zip(correction).for_each(|(count, correction)| *count += correction);
        }
        let error = magnitude(&residual_of(&counts));
        match error <= NEEDED * magnitude(&counts).clamp(1.0, 1e7) {
            true => Ok(counts),
            false => Err(Faults::one("visits", "play lasts so long that doubles cannot count its visits")),
        }
    }
}
