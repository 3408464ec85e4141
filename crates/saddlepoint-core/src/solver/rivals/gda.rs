//! Gradient descent/ascent: the paper's Algorithm 1 without its optimism.
//!
//! ```text
//! x = project(x + step * Q y)
//! ```

use super::rival;
use crate::solver::algorithm::Definition;
use crate::solver::kernels::Kernels;
use crate::solver::ogda::Mix;
use crate::solver::ogda::plain::{Plain, Rule};
use crate::solver::stage::replace;

pub(in crate::solver) const METHOD: Definition =
    rival("GDA", 100_000, |game, settings, _, start| Box::new(Plain::<Gda>::new(game, settings, start)));

struct Gda;

impl Rule for Gda {
    #[inline]
    fn step(kernels: Kernels, mix: Mix, gradient: &[f64], step: f64) -> f64 {
        kernels.projected_step(mix.anchor, gradient, step, mix.played);
        replace(mix.anchor, mix.played)
    }
}
