//! Optimistic multiplicative weights (Daskalakis and Panageas, 2019) in the paper's Algorithm 1.
//!
//! ```text
//! anchor = normalize(anchor * exp(step * Q y))
//! played = normalize(anchor * exp(step * Q y))
//! ```

use super::rival;
use crate::solver::algorithm::Definition;
use crate::solver::kernels::{Kernels, dot, larger, largest, smallest};
use crate::solver::ogda::Mix;
use crate::solver::ogda::plain::{Plain, Rule};
use crate::solver::rates::STEP_TIMES_NORM;

pub(in crate::solver) const METHOD: Definition =
    rival("OMWU", 100_000, |game, settings, _, start| Box::new(Plain::<Omwu>::new(game, settings, start)));

/// A weight that fell to 0 could never rise again, and the critic may yet make its action the best.
const LEAST_WEIGHT: f64 = 1e-30;

struct Omwu;

impl Rule for Omwu {
    /// A probability moves at most half as far as a projected step would move it.
    const STEP_TIMES_NORM: f64 = 2.0 * STEP_TIMES_NORM;

    fn step(_: Kernels, Mix { anchor, played }: Mix, gradient: &[f64], step: f64) -> f64 {
        let best = if step > 0.0 { largest(gradient) } else { smallest(gradient) };
        let factors = played;
        factors.iter_mut().zip(gradient).for_each(|(factor, gain)| *factor = (step * (gain - best)).exp());
        anchor.iter_mut().for_each(|weight| *weight = larger(*weight, LEAST_WEIGHT));

        let total = dot(anchor, factors);
        let mut change = 0.0;
        for (weight, factor) in anchor.iter_mut().zip(factors.iter()) {
            let new = *weight * factor / total;
            change = larger(change, (new - *weight).abs());
            *weight = new;
        }
        let total = dot(anchor, factors);
        factors.iter_mut().zip(anchor.iter()).for_each(|(factor, weight)| *factor *= weight / total);
        change
    }

    /// Its stability follows a stage's entries, which in a wide stage are far below its norm.
    fn norm_bound(stage: &[f64]) -> f64 {
        largest(stage) - smallest(stage)
    }
}
