//! Step sizes and the critic's schedule.

use crate::game::Game;
use crate::solver::engine::{Engine, Gradients, Summary};
use crate::solver::kernels::{Kernels, dot};
use crate::solver::settings::{CriticRate, StepSize};

/// A step of this over a stage's norm is stable, and about the fastest that is.
pub(super) const STEP_TIMES_NORM: f64 = 0.5;
/// What the schedules take for the length of play that may never end.
const ENDLESS_HORIZON: f64 = 1e9;
const POWER_STEPS: usize = 6;
/// Power iteration approaches a norm from below.
const POWER_MARGIN: f64 = 1.1;

/// The largest step that the paper's theorems cover, for payoffs that span 1.
pub(super) fn theory_step(states: usize, horizon: f64) -> f64 {
    1e-4 / (horizon.powi(5) * states as f64).sqrt()
}

/// The paper's `1 / (1 - discount)`, or a stand-in where that is infinite.
pub(super) fn horizon(discount: f64, undiscounted: f64) -> f64 {
    if discount < 1.0 { 1.0 / (1.0 - discount) } else { undiscounted.min(ENDLESS_HORIZON) }
}

pub(super) fn paper_horizon(game: &Game) -> f64 {
    horizon(game.discount(), game.effective_horizon())
}

/// The step that the user chose, if any.
pub(super) fn given_step(game: &Game, step: StepSize) -> Option<f64> {
    match step {
        StepSize::Auto => None,
        StepSize::Theory => Some(theory_step(game.state_count(), paper_horizon(game)) / game.payoff_scale()),
        StepSize::Fixed(step) => Some(step),
    }
}

/// The largest norm of any stage under a critic, or `known` if that is larger. `bound` may lower a stage's.
pub(super) fn largest_norm(engine: &Engine, critic: &[f64], known: f64, bound: fn(&[f64]) -> f64) -> f64 {
    let game = engine.game;
    let largest = engine.every_state([], |state, scratch, []| {
        let q = engine.stage(state, game.payoffs(), critic, &mut scratch.stage);
        let stage = Centred { kernels: engine.kernels, q, columns: game.shape(state).1, unit: game.payoff_scale() };
        let mut norm = stage.frobenius_norm(&mut scratch.gradients);
        if norm > known {
            norm *= stage.spectral_share(norm, &mut scratch.gradients);
        }
        Summary { residual: norm.min(bound(q)), ..Summary::default() }
    });
    known.max(largest.residual)
}

/// The critic's update.
#[inline]
pub(super) fn toward(value: f64, target: f64, rate: f64) -> f64 {
    value + rate * (target - value)
}

/// The critic's rate in update `t`; `auto` is the paper's.
pub(super) fn critic_rate(rate: CriticRate, horizon: f64, t: u64) -> f64 {
    match rate {
        CriticRate::Constant(rate) => rate,
        CriticRate::Auto | CriticRate::Harmonic => (2.0 * horizon + 1.0) / (2.0 * horizon + t as f64),
    }
}

/// A stage matrix less its row and column means, which is all that makes play circle.
pub(super) struct Centred<'a> {
    pub kernels: Kernels,
    pub q: &'a [f64],
    pub columns: usize,
    /// The size of the payoffs, which keeps squares from overflowing or vanishing.
    pub unit: f64,
}

impl Centred<'_> {
    /// A cheap upper bound on the spectral norm.
    pub fn frobenius_norm(&self, gradients: &mut Gradients) -> f64 {
        if self.columns == 1 || self.columns == self.q.len() {
            return 0.0;
        }
        gradients.losses.resize(self.columns, 0.0);
        self.unit * self.kernels.centred_squares(self.q, 1.0 / self.unit, &mut gradients.losses).sqrt()
    }

    /// The spectral norm's share of `frobenius_norm`, estimated by power iteration.
    pub fn spectral_share(&self, frobenius_norm: f64, gradients: &mut Gradients) -> f64 {
        let rows = self.q.len() / self.columns;
        let rank = rows.min(self.columns) - 1;
        if rank < 2 || frobenius_norm == 0.0 {
            return 1.0;
        }
        let irregular = |length: usize| (1..=length).map(|index| ((index * index) as f64 * 0.618_033_988_75).fract());
        let mut x: Vec<f64> = irregular(rows).collect();
        let mut y: Vec<f64> = irregular(self.columns).collect();
        let _ = centre_and_normalize(&mut x);
        let _ = centre_and_normalize(&mut y);
        let mut norm = 0.0;
        for _ in 0..2 * POWER_STEPS {
            gradients.compute(self.kernels, self.q, &x, &y);
            x.iter_mut().zip(&gradients.gains).for_each(|(entry, gain)| *entry = gain / frobenius_norm);
            y.iter_mut().zip(&gradients.losses).for_each(|(entry, loss)| *entry = loss / frobenius_norm);
            norm = centre_and_normalize(&mut x).max(centre_and_normalize(&mut y));
        }
        (POWER_MARGIN * norm).clamp(1.0 / (rank as f64).sqrt(), 1.0)
    }
}

/// Gives the length that the centred vector had.
fn centre_and_normalize(vector: &mut [f64]) -> f64 {
    let mean = vector.iter().sum::<f64>() / vector.len() as f64;
    vector.iter_mut().for_each(|entry| *entry -= mean);
    let length = dot(vector, vector).sqrt();
    if length > 0.0 {
        vector.iter_mut().for_each(|entry| *entry /= length);
    }
    length
}
