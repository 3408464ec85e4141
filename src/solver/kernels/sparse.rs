//! Kernels on sparse rows. They are scalar: on current processors a vector gather is no faster than
//! separate loads, and these loops wait on memory.

use std::ops::Range;

use super::Kernels;
use crate::game::Game;

impl Kernels {
    /// `out[i] = payoffs[cell] + discount * E[values of the next state]` for a run of cells.
    #[inline]
    pub fn back_up(self, game: &Game, cells: Range<usize>, payoffs: &[f64], values: &[f64], out: &mut [f64]) {
        assert_eq!(values.len(), game.state_count());
        let (transitions, discount) = (game.transitions(), game.discount());
        let offsets = &transitions.entry_at[cells.start..=cells.end];
        let mut begin = offsets[0] as usize;
        for ((out, payoff), &end) in out.iter_mut().zip(&payoffs[cells]).zip(&offsets[1..]) {
            let entries = std::mem::replace(&mut begin, end as usize)..end as usize;
            // SAFETY: a game's offsets ascend and end at the length of its entry arrays, and its
            // successors are states, of which `values` has one each, as asserted above.
            let expected = unsafe {
                let successors = transitions.successors.get_unchecked(entries.clone());
                gather(successors, transitions.probabilities.get_unchecked(entries), |next| *values.get_unchecked(next))
            };
            *out = payoff + discount * expected;
        }
    }
}

/// The sum of `weight * value(index)` over a sparse row.
#[inline(always)]
pub(crate) fn gather(indices: &[u32], weights: &[f64], value: impl Fn(usize) -> f64) -> f64 {
    let weights = &weights[..indices.len()];
    let term = |entry: usize| weights[entry] * value(indices[entry] as usize);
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
            for (indices, weights) in indices.as_chunks::<4>().0.iter().zip(weights.as_chunks::<4>().0) {
                (0..4).for_each(|lane| sums[lane] += weights[lane] * value(indices[lane] as usize));
            }
            (length / 4 * 4..length).fold((sums[0] + sums[1]) + (sums[2] + sums[3]), |sum, entry| sum + term(entry))
        }
    }
}
