//! Optimistic gradient descent/ascent (Wei, Lee, Zhang and Luo, COLT 2021).
//!
//! Every variant makes the one update of [`Mix::step`] and [`toward`]. They differ in where the
//! gradient comes from and in how the rates are chosen.

mod adaptive;
mod backtracking;
mod forecasting;
mod learner;
mod outliers;
pub(super) mod plain;
pub(super) mod sampled;
pub(super) mod tuned;

pub(super) use backtracking::Room;
pub(crate) use learner::Agent;
pub use learner::{Coverage, LearnerSettings, Observation};

use super::engine::{Gradients, PerState};
use super::kernels::{Kernels, dot, larger};
use super::rates::toward;
use crate::game::{Layout, Player, Policy};

/// One player's two sequences of iterates.
#[derive(Clone, Debug)]
struct Optimist {
    /// The paper's x-hat, which is what a solve returns.
    anchor: Policy,
    /// The paper's x, which gradients are taken at.
    played: Policy,
}

impl Optimist {
    fn at(policy: Policy) -> Self {
        Self { played: policy.clone(), anchor: policy }
    }

    fn per_state<'a>(&'a mut self, layout: &'a Layout) -> [PerState<'a>; 2] {
        [PerState::actions(layout, &mut self.anchor), PerState::actions(layout, &mut self.played)]
    }
}

/// An [`Optimist`] in one state.
pub(super) struct Mix<'a> {
    pub anchor: &'a mut [f64],
    pub played: &'a mut [f64],
}

impl Mix<'_> {
    /// ```text
    /// anchor = project(anchor + step * gradient)
    /// played = project(anchor + lead * gradient)
    /// ```
    /// In the paper `lead` is `step`. Gives the largest change in the anchor.
    #[inline]
    fn step(&mut self, kernels: Kernels, gradient: &[f64], step: f64, lead: f64) -> f64 {
        kernels.two_projected_steps(self.anchor, self.played, gradient, step, lead)
    }
}

/// Both players in one state, where they know the stage matrix.
struct Table<'a> {
    x: Mix<'a>,
    y: Mix<'a>,
    fixed: Option<Player>,
}

impl Table<'_> {
    /// Updates both on `q`. Gives what they earned as they played it, and the largest change.
    #[inline]
    fn play(&mut self, kernels: Kernels, q: &[f64], step: f64, gradients: &mut Gradients) -> (f64, f64) {
        gradients.compute(kernels, q, self.x.played, self.y.played);
        let earned = dot(self.x.played, &gradients.gains);
        let mut change = 0.0;
        if self.fixed != Some(Player::Row) {
            change = self.x.step(kernels, &gradients.gains, step, step);
        }
        if self.fixed != Some(Player::Column) {
            change = larger(change, self.y.step(kernels, &gradients.losses, -step, -step));
        }
        (earned, change)
    }
}
