//! A learner's `auto` rule in one state, which must cope with noisy gradients.
//!
//! What damps circling is the lead, but a lead along one batch's gradient also carries that batch's noise. So play
//! leads along a mean over ever more batches, which is quiet enough for a long lead, and the anchor's step falls.

use super::Mix;
use crate::solver::kernels::{Kernels, larger, smaller};
use crate::solver::rates::toward;

/// The first step, times the deviation of the state's targets.
const FIRST_STEP: f64 = 0.12;
/// The updates of a state after which its anchor's step has halved.
const STEP_HALF_LIFE: f64 = 20.0;
/// The lead grows to this many times the first step.
const LONGEST_LEAD: f64 = 4.0;
/// The least deviation, as a share of the spread of all states' targets. A few samples may agree by chance.
const LEAST_DEVIATION: f64 = 0.03;

/// What a batch tells of one state.
pub(super) struct Evidence<'a> {
    /// By action: the sum of its targets, and their number.
    pub seen: &'a [(f64, f64)],
    /// What advantages count from.
    pub baseline: f64,
    pub variance: f64,
    /// How widely the recent targets of all states ranged.
    pub spread: f64,
}

/// What a learner remembers of one state.
pub(super) struct Memory<'a> {
    pub earlier_updates: u64,
    /// By action: a running mean of its advantage.
    pub forecast: &'a mut [f64],
    /// A running standard deviation of the targets.
    pub deviation: &'a mut f64,
}

impl Memory<'_> {
    /// Moves `mix` along `gradient`, or against it if `sign` is negative, and uses `gradient` up. Gives the largest
    /// change in the anchor.
    pub fn step(
        self,
        kernels: Kernels,
        mut mix: Mix,
        gradient: &mut [f64],
        batch: Evidence,
        sign: f64,
        exploration: f64,
    ) -> f64 {
        let decay = 1.0 / (1.0 + self.earlier_updates as f64 / STEP_HALF_LIFE);
        let fourth_root = decay.sqrt().sqrt();
        let weight = decay / fourth_root;
        let variance_weight = if *self.deviation > 0.0 { weight } else { 1.0 };
        *self.deviation = toward(self.deviation.powi(2), batch.variance, variance_weight).sqrt();
        let first_step = sign * FIRST_STEP / larger(*self.deviation, LEAST_DEVIATION * batch.spread);
        let lead = first_step * smaller(1.0 / fourth_root, LONGEST_LEAD);
        // While all targets are alike there is nothing to learn, and no scale to learn it by.
        if !lead.is_finite() {
            return 0.0;
        }
        for action in (0..gradient.len()).filter(|&action| batch.seen[action].1 > 0.0) {
            self.forecast[action] = toward(self.forecast[action], gradient[action] - batch.baseline, weight);
        }
        let change = mix.step(kernels, gradient, decay * first_step, decay * first_step);

        // It is the exploring mix that settles at an equilibrium. So play leans away from uniform by as much as exploring
        // will pull it back, or else the anchor would stay off by that much.
        let uniform = exploration / 2.0;
        let lean = uniform / (1.0 - uniform);
        let push = gradient;
        for (action, push) in push.iter_mut().enumerate() {
            *push = lead * self.forecast[action] + lean * mix.anchor[action];
        }
        kernels.projected_step(mix.anchor, push, 1.0, mix.played);
        change
    }
}
