//! Kernels on sparse rows. They are scalar: on current processors a vector gather is no faster than
//! separate loads, and these loops wait on memory.

use std::ops::Range;

use super::{Kernels, prefetch, prefetch_ahead};
use crate::game::{Game, Transitions};

/// More values than this do not stay in a core's own cache while a game streams through it.
const CACHED_VALUES: usize = 1 << 15;
/// How many entries ahead such values are asked for.
const VALUE_LEAD: usize = 128;

impl Kernels {
    /// `out[i] = payoffs[cell] + discount * E[values of the next state]` for a run of cells.
    pub fn back_up(self, game: &Game, cells: Range<usize>, payoffs: &[f64], values: &[f64], out: &mut [f64]) {
        assert_eq!(values.len(), game.state_count());
        let Transitions { entry_at, successors, probabilities } = game.transitions();
        let discount = game.discount();
        let mut begin = entry_at[cells.start] as usize;
        let ends = &entry_at[cells.start + 1..=cells.end];
        for ((out, payoff), &end) in out.iter_mut().zip(&payoffs[cells]).zip(ends) {
            let entries = std::mem::replace(&mut begin, end as usize)..end as usize;
            if values.len() > CACHED_VALUES
                && let Some(later) = successors.get(entries.start + VALUE_LEAD..entries.end + VALUE_LEAD)
            {
                later.iter().for_each(|&next| prefetch(values.as_ptr().wrapping_add(next as usize)));
            }
            // SAFETY: a game's offsets ascend and end at the length of its entry arrays, and its
            // successors are states, of which `values` has one each, as asserted above.
            let expected = unsafe {
                let next = successors.get_unchecked(entries.clone());
                let chances = probabilities.get_unchecked(entries);
                match next.len() == values.len() {
                    true => self.streamed_dot(chances, values),
                    false => gather(next, chances, |next| *values.get_unchecked(next)),
                }
            };
            prefetch_ahead(payoff);
            *out = payoff + discount * expected;
        }
    }
}

/// The sum of `weight * value(index)` over a sparse row.
#[inline(always)]
pub(crate) fn gather(indices: &[u32], weights: &[f64], value: impl Fn(usize) -> f64) -> f64 {
    let weights = &weights[..indices.len()];
    let term = |entry: usize| weights[entry] * value(indices[entry] as usize);
    prefetch_ahead(indices.as_ptr());
    prefetch_ahead(weights.as_ptr());
    // Most rows are short, and a loop would cost them more than their terms do.
    match indices.len() {
        0 => 0.0,
        1 => term(0),
        2 => term(0) + term(1),
        3 => term(0) + term(1) + term(2),
        4 => (term(0) + term(1)) + (term(2) + term(3)),
        5 => (term(0) + term(1)) + (term(2) + term(3)) + term(4),
        length => {
            let mut sums = [0.0; 4];
            for (indices, weights) in indices.as_chunks::<8>().0.iter().zip(weights.as_chunks::<8>().0) {
                prefetch_ahead(indices[4..].as_ptr());
                prefetch_ahead(weights[4..].as_ptr());
                (0..8).for_each(|lane| sums[lane % 4] += weights[lane] * value(indices[lane] as usize));
            }
            (length / 8 * 8..length).fold((sums[0] + sums[1]) + (sums[2] + sums[3]), |sum, entry| sum + term(entry))
        }
    }
}
