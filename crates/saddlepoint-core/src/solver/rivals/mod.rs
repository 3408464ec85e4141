//! The learning methods that the paper compares OGDA with. `docs/comparison.md` gives their rules and sources.

pub(super) mod fictitious_play;
pub(super) mod gda;
pub(super) mod minimax_q;
pub(super) mod omwu;
pub(super) mod policy_gradient;
mod stepwise;
#[cfg(test)]
mod tests;
pub(super) mod wolf_phc;

use super::algorithm::{Definition, Finish, Start, TRY_OGDA};
use super::report::Phase;

/// A rival returns its last iterate, since that is what the comparison is about.
const fn rival(title: &'static str, max_iterations: u64, start: Start) -> Definition {
    Definition {
        title,
        phase: Phase::Learning,
        start,
        finish: Finish::Gradient,
        max_iterations,
        returns_last: true,
        advice: TRY_OGDA,
    }
}

/// The first of the actions that are best for the player with this sign.
#[inline]
fn best_action(values: &[f64], sign: f64) -> usize {
    (1..values.len()).fold(0, |best, action| if sign * values[action] > sign * values[best] { action } else { best })
}
