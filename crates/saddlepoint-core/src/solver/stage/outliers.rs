//! Stages with a few entries of another order than the rest, which would drown those in the simplex method's rounding.
//!
//! Such a stage is solved with its entries cut off at a window round its value. An entry outside that window is either
//! never played, and then any size deters as well as the true one, or it is played so seldom that scaling down the
//! chance makes up for the cut.

use crate::game::OUTLIER;

/// The half-widths of the windows to try, in units of the stage's own spread, and whether each needs doubled precision.
/// The narrowest keeps every digit, and the widest leaves an error near the last.
pub(super) const WINDOWS: [(f64, bool); 3] = [(16.0, false), (1e7, false), (1e14, true)];

/// Where a stage's value lies, and how widely the entries that matter are likely to range.
#[derive(Clone, Copy)]
pub(super) struct Core {
    centre: f64,
    spread: f64,
}

impl Core {
    /// The core of a stage in which pure play secures `floor` and `ceiling`, if its `bounds` are far outside them.
    pub fn of(floor: f64, ceiling: f64, bounds: (f64, f64)) -> Option<Self> {
        let spread = ceiling - floor;
        (bounds.1 - bounds.0 > OUTLIER * spread).then(|| Self { centre: floor.midpoint(ceiling), spread })
    }

    /// The part of `bounds` within `reach` spreads of the centre; `None` if that is all of it.
    pub fn window(self, reach: f64, bounds: (f64, f64)) -> Option<(f64, f64)> {
        let radius = reach * self.spread;
        let window = (bounds.0.max(self.centre - radius), bounds.1.min(self.centre + radius));
        (window != bounds).then_some(window)
    }

    /// Makes mixes that solve the stage within `window` safe in the true one: an action with an entry that hurts its
    /// player more than it seemed to is played that much less.
    pub fn repair(self, q: &[f64], window: (f64, f64), x: &mut [f64], y: &mut [f64]) {
        let mut row_shares = vec![1.0_f64; x.len()];
        let mut column_shares = vec![1.0_f64; y.len()];
        for (row, row_share) in q.chunks_exact(y.len()).zip(&mut row_shares) {
            for (&entry, column_share) in row.iter().zip(&mut column_shares) {
                if entry < window.0 {
                    *row_share = row_share.min((window.0 - self.centre) / (entry - self.centre));
                } else if entry > window.1 {
                    *column_share = column_share.min((window.1 - self.centre) / (entry - self.centre));
                }
            }
        }
        for (mix, shares) in [(x, row_shares), (y, column_shares)] {
            let total: f64 = mix.iter().zip(&shares).map(|(chance, share)| chance * share).sum();
            if total.is_normal() {
                mix.iter_mut().zip(shares).for_each(|(chance, share)| *chance *= share / total);
            }
        }
    }
}

/// The expected size of the entry that two mixes play. A large entry that is rarely played hardly blurs the value.
pub(super) fn played_size(q: &[f64], x: &[f64], y: &[f64]) -> f64 {
    let size = |row: &[f64]| row.iter().zip(y).map(|(entry, chance)| entry.abs() * chance).sum::<f64>();
    q.chunks(y.len()).zip(x).map(|(row, chance)| chance * size(row)).sum()
}
