//! Keeps huge entries that nobody plays from setting a stage's step, or dragging its critic.

use super::Table;
use crate::solver::engine::Gradients;
use crate::solver::kernels::{Kernels, largest, smallest};

/// An entry this many spreads from a stage's value is left out of its norm while it is not played.
const REACH: f64 = 16.0;

/// Copies `q` to `tame` with its unplayed outliers levelled. Gives what pure play secures, from below and above.
pub(super) fn level(
    kernels: Kernels,
    q: &[f64],
    table: &Table,
    least_spread: f64,
    gradients: &mut Gradients,
    tame: &mut Vec<f64>,
) -> (f64, f64) {
    let Table { x, y, .. } = table;
    gradients.gains.resize(x.anchor.len(), 0.0);
    gradients.losses.resize(y.anchor.len(), 0.0);
    kernels.extremes(q, &mut gradients.gains, &mut gradients.losses);
    let floor = largest(&gradients.gains);
    let ceiling = smallest(&gradients.losses);
    let centre = floor.midpoint(ceiling);
    let radius = REACH * (ceiling - floor).max(least_spread);
    tame.clear();
    for (a, row) in q.chunks_exact(y.anchor.len()).enumerate() {
        let is_row_played = x.anchor[a] + x.played[a] > 0.0;
        tame.extend(row.iter().enumerate().map(|(b, &entry)| {
            let is_played = is_row_played && y.anchor[b] + y.played[b] > 0.0;
            if is_played || (entry - centre).abs() <= radius { entry } else { centre }
        }));
    }
    (floor, ceiling)
}
