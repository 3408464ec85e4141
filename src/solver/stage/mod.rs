//! Solves one matrix game exactly, starting from the mixes that it is given.
//!
//! No solution is trusted: each is checked against the matrix, and a harder attempt follows if it
//! falls short.

mod simplex;
mod tableau;

use qd::Quad;

use super::engine::{Engine, Gradients, Summary};
use super::kernels::{dot, larger, largest, smallest};
use simplex::{Matrix, Simplex};

/// The largest stage that is solved in doubled precision merely to gain the last digits.
const SMALL_STAGE_CELLS: usize = 4096;

/// How well a stage must be solved.
#[derive(Clone, Copy)]
pub(super) struct Precision {
    /// The stage's duality gap to reach.
    pub gap: f64,
    /// Whether to go on below the rounding error that doubles normally leave.
    pub utmost: bool,
}

#[derive(Default)]
pub(super) struct StageSolver {
    fast: Simplex<f64>,
    precise: Simplex<Quad>,
    basis: Basis,
    trial_x: Vec<f64>,
    trial_y: Vec<f64>,
}

/// The actions that are expected to be played, likeliest first and equally many for each player.
#[derive(Default)]
struct Basis {
    rows: Vec<usize>,
    columns: Vec<usize>,
}

impl Basis {
    /// Ranks actions by their probability, and the unplayed by how nearly they are best replies.
    fn guess(&mut self, x: &[f64], y: &[f64], gradients: &Gradients) {
        let played = |mix: &[f64]| mix.iter().filter(|&&probability| probability > 0.0).count();
        let (rows, columns) = (played(x), played(y));
        // Uniform play is where solvers begin, and says nothing about the solution.
        let is_uniform = |mix: &[f64]| mix.iter().all(|&probability| probability == mix[0]);
        let size = if is_uniform(x) && is_uniform(y) { 0 } else { ((rows + columns) / 2).min(x.len()).min(y.len()) };
        let rank = |order: &mut Vec<usize>, mix: &[f64], played: usize, gradient: &[f64], sign: f64| {
            order.clear();
            if played == size {
                return order.extend((0..mix.len()).filter(|&action| mix[action] > 0.0));
            }
            order.extend(0..mix.len());
            order.sort_unstable_by(|&a, &b| {
                mix[b].total_cmp(&mix[a]).then((sign * gradient[b]).total_cmp(&(sign * gradient[a])))
            });
            order.truncate(size);
        };
        rank(&mut self.rows, x, rows, &gradients.gains, 1.0);
        rank(&mut self.columns, y, columns, &gradients.losses, -1.0);
    }
}

enum Attempt {
    /// Stops as soon as the gap should be small enough.
    Quick,
    Warm,
    Cold,
    WarmPrecise,
    ColdPrecise,
}

impl StageSolver {
    /// Improves `x` and `y` to an equilibrium of `q`, and gives its value.
    pub fn solve(
        &mut self,
        engine: &Engine,
        q: &[f64],
        x: &mut [f64],
        y: &mut [f64],
        precision: Precision,
        gradients: &mut Gradients,
    ) -> (f64, Summary) {
        let mut summary = Summary::default();
        gradients.compute(engine.kernels, q, x, y);
        let (mut floor, mut ceiling) = (smallest(&gradients.losses), largest(&gradients.gains));
        let mut value = dot(x, &gradients.gains);
        summary.noise = f64::EPSILON * value.abs();
        if ceiling - floor <= precision.gap {
            return (value, summary);
        }

        let (trial_x, trial_y) = (&mut self.trial_x, &mut self.trial_y);
        trial_x.resize(x.len(), 0.0);
        trial_y.resize(y.len(), 0.0);
        engine.kernels.extremes(q, trial_x, trial_y);
        let (pure_floor, pure_ceiling) = (largest(trial_x), smallest(trial_y));
        if pure_ceiling - pure_floor <= precision.gap {
            let (row, column) = (keep_only(trial_x, pure_floor), keep_only(trial_y, pure_ceiling));
            summary.change = larger(replace(x, trial_x), replace(y, trial_y));
            return (q[row * y.len() + column], summary);
        }

        let bounds = (smallest(trial_x), largest(trial_y));
        summary.noise = f64::EPSILON * larger(bounds.0.abs(), bounds.1.abs());
        let to_last_digit = precision.utmost && q.len() <= SMALL_STAGE_CELLS;
        let rounding = (x.len() + y.len()) as f64 * summary.noise;
        for attempt in [Attempt::Quick, Attempt::Warm, Attempt::Cold, Attempt::WarmPrecise, Attempt::ColdPrecise] {
            let is_precise = matches!(attempt, Attempt::WarmPrecise | Attempt::ColdPrecise);
            let enough = if to_last_digit { precision.gap } else { larger(precision.gap, rounding) };
            if ceiling - floor <= enough || engine.is_interrupted() {
                break;
            }
            self.basis.guess(x, y, gradients);
            if matches!(attempt, Attempt::Cold | Attempt::ColdPrecise) {
                self.basis.columns.clear();
            }
            let matrix = Matrix { q, bounds, gap: if matches!(attempt, Attempt::Quick) { enough } else { 0.0 } };
            let pivots = match is_precise {
                false => self.fast.solve(engine, matrix, &mut self.basis, trial_x, trial_y),
                true => self.precise.solve(engine, matrix, &mut self.basis, trial_x, trial_y),
            };
            summary.work += pivots * (40 + q.len() / 8);
            // Each player's mix guarantees something alone, so each keeps its own best.
            gradients.compute(engine.kernels, q, trial_x, trial_y);
            let (trial_floor, trial_ceiling) = (smallest(&gradients.losses), largest(&gradients.gains));
            // Doubled precision is likelier to be right than the check, where they differ by its rounding.
            let trust = if is_precise { rounding } else { 0.0 };
            if trial_floor >= floor - trust {
                (floor, summary.change) = (trial_floor, larger(summary.change, replace(x, trial_x)));
            }
            if trial_ceiling <= ceiling + trust {
                (ceiling, summary.change) = (trial_ceiling, larger(summary.change, replace(y, trial_y)));
            }
            if (floor, ceiling) != (trial_floor, trial_ceiling) {
                gradients.compute(engine.kernels, q, x, y);
            }
            value = dot(x, &gradients.gains);
        }
        if to_last_digit {
            // A large entry that is rarely played hardly blurs the value.
            let size = |row: &[f64]| row.iter().zip(&*y).map(|(entry, chance)| entry.abs() * chance).sum::<f64>();
            summary.noise = f64::EPSILON * q.chunks(y.len()).zip(&*x).map(|(row, p)| p * size(row)).sum::<f64>();
        }
        (value, summary)
    }
}

/// Turns scores into the pure strategy on the first action that scores `best`.
fn keep_only(scores: &mut [f64], best: f64) -> usize {
    let action = scores.iter().position(|&score| score == best).unwrap_or(0);
    scores.fill(0.0);
    scores[action] = 1.0;
    action
}

/// Overwrites a mix, and gives the largest change.
fn replace(mix: &mut [f64], new: &[f64]) -> f64 {
    mix.iter_mut().zip(new).fold(0.0, |change, (old, &new)| larger(change, (std::mem::replace(old, new) - new).abs()))
}
