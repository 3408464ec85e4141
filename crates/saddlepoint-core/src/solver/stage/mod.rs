//! Solves one matrix game exactly, starting from the mixes that it is given.
//!
//! No solution is trusted: each is checked against the matrix, and a harder attempt follows if it
//! falls short.

mod outliers;
mod restricted;
mod simplex;
mod tableau;

use qd::Quad;

use super::engine::{Engine, Gradients, Summary};
use super::kernels::{dot, larger, largest, smallest};
use outliers::{Core, WINDOWS, played_size};
use restricted::{Restricted, Standing};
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
    restricted: Option<Box<Restricted>>,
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
        let rows = played(x);
        let columns = played(y);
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

#[derive(Clone, Copy)]
struct Attempt {
    /// Whether it stops as soon as the gap should be small enough.
    is_quick: bool,
    /// Whether it starts from the actions that are played so far.
    is_warm: bool,
    is_precise: bool,
    /// What the entries are cut off at, if not their own bounds.
    window: Option<(f64, f64)>,
}

const WARM: Attempt = Attempt { is_quick: false, is_warm: true, is_precise: false, window: None };
const ATTEMPTS: [Attempt; 5] = [
    Attempt { is_quick: true, ..WARM },
    WARM,
    Attempt { is_warm: false, ..WARM },
    Attempt { is_precise: true, ..WARM },
    Attempt { is_precise: true, is_warm: false, ..WARM },
];

/// The attempts to make, the cheapest first.
fn attempts(core: Option<Core>, bounds: (f64, f64)) -> impl Iterator<Item = Attempt> {
    let cut = move |precise: bool| {
        WINDOWS.into_iter().filter(move |&(_, is_precise)| is_precise == precise).filter_map(
            move |(reach, is_precise)| Some(Attempt { is_precise, window: Some(core?.window(reach, bounds)?), ..WARM }),
        )
    };
    let uncut = |precise: bool| ATTEMPTS.into_iter().filter(move |attempt| attempt.is_precise == precise);
    cut(false).chain(uncut(false)).chain(cut(true)).chain(uncut(true))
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
        if x.len() == 1 || y.len() == 1 || !Restricted::suits(q) {
            return self.solve_whole(engine, q, x, y, precision, gradients);
        }
        let mut standing = Standing::of(engine, q, [x, y], gradients);
        let rounding = (standing.x.len() + standing.y.len()).min(1000) as f64
            * f64::EPSILON
            * standing.floor.abs().min(standing.ceiling.abs());
        let enough = larger(precision.gap, rounding);
        let mut summary = self.restricted.get_or_insert_default().solve(engine, &mut standing, enough, gradients);
        if standing.ceiling - standing.floor > if precision.utmost { precision.gap } else { enough } {
            let (value, rest) = self.solve_whole(engine, q, x, y, precision, gradients);
            return (value, summary.merge(rest));
        }
        let value = dot(x, &gradients.gains);
        summary.noise = f64::EPSILON * value.abs();
        (value, summary)
    }

    fn solve_whole(
        &mut self,
        engine: &Engine,
        q: &[f64],
        x: &mut [f64],
        y: &mut [f64],
        precision: Precision,
        gradients: &mut Gradients,
    ) -> (f64, Summary) {
        if x.len() == 1 || y.len() == 1 {
            return choose_alone(q, x, y, precision.gap);
        }
        let mut summary = Summary::default();
        gradients.compute(engine.kernels, q, x, y);
        let mut floor = smallest(&gradients.losses);
        let mut ceiling = largest(&gradients.gains);
        let mut value = dot(x, &gradients.gains);
        summary.noise = f64::EPSILON * value.abs();
        if ceiling - floor <= precision.gap {
            return (value, summary);
        }

        let trial_x = &mut self.trial_x;
        let trial_y = &mut self.trial_y;
        trial_x.resize(x.len(), 0.0);
        trial_y.resize(y.len(), 0.0);
        engine.kernels.extremes(q, trial_x, trial_y);
        let pure_floor = largest(trial_x);
        let pure_ceiling = smallest(trial_y);
        if pure_ceiling - pure_floor <= precision.gap {
            let row = keep_only(trial_x, pure_floor);
            let column = keep_only(trial_y, pure_ceiling);
            summary.change = larger(replace(x, trial_x), replace(y, trial_y));
            return (q[row * y.len() + column], summary);
        }

        let bounds = (smallest(trial_x), largest(trial_y));
        let core = Core::of(pure_floor, pure_ceiling, bounds);
        let size = |(least, most): (f64, f64)| larger(least.abs(), most.abs());
        summary.noise = f64::EPSILON * size(if core.is_some() { (pure_floor, pure_ceiling) } else { bounds });
        let to_last_digit = precision.utmost && q.len() <= SMALL_STAGE_CELLS;
        let rounding = (x.len() + y.len()) as f64 * summary.noise;
        let enough = if to_last_digit { precision.gap } else { larger(precision.gap, rounding) };
        for attempt in attempts(core, bounds) {
            if ceiling - floor <= enough || engine.is_interrupted() {
                break;
            }
            self.basis.guess(x, y, gradients);
            if !attempt.is_warm {
                self.basis.columns.clear();
            }
            let gap = if attempt.is_quick { enough } else { 0.0 };
            let matrix = Matrix { q, bounds: attempt.window.unwrap_or(bounds), gap };
            let pivots = match attempt.is_precise {
                false => self.fast.solve(engine, matrix, &mut self.basis, trial_x, trial_y),
                true => self.precise.solve(engine, matrix, &mut self.basis, trial_x, trial_y),
            };
            if let Some((core, window)) = core.zip(attempt.window) {
                core.repair(q, window, trial_x, trial_y);
            }
            summary.work += pivots * (40 + q.len() / 8);
            // Each player's mix guarantees something alone, so each keeps its own best.
            gradients.compute(engine.kernels, q, trial_x, trial_y);
            let trial_floor = smallest(&gradients.losses);
            let trial_ceiling = largest(&gradients.gains);
            // Doubled precision is likelier to be right than the check, where they differ by its rounding.
            let trust = if attempt.is_precise { rounding } else { 0.0 };
            if trial_floor >= floor - trust {
                floor = trial_floor;
                summary.change = larger(summary.change, replace(x, trial_x));
            }
            if trial_ceiling <= ceiling + trust {
                ceiling = trial_ceiling;
                summary.change = larger(summary.change, replace(y, trial_y));
            }
            if (floor, ceiling) != (trial_floor, trial_ceiling) {
                gradients.compute(engine.kernels, q, x, y);
            }
            value = dot(x, &gradients.gains);
        }
        if to_last_digit {
            summary.noise = f64::EPSILON * played_size(q, x, y);
        } else if core.is_some() {
            summary.noise = larger(summary.noise, f64::EPSILON * played_size(q, x, y));
        }
        (value, summary)
    }
}

/// Solves a stage in which only one player has a choice. A mix that is within `gap` of the best stays.
#[inline]
pub(super) fn choose_alone(q: &[f64], x: &mut [f64], y: &mut [f64], gap: f64) -> (f64, Summary) {
    let (mix, best) = if y.len() == 1 { (x, largest(q)) } else { (y, smallest(q)) };
    let earned: f64 = mix.iter().zip(q).map(|(chance, entry)| chance * entry).sum();
    let mut summary = Summary { noise: f64::EPSILON * best.abs(), ..Summary::default() };
    if (best - earned).abs() <= gap {
        return (earned, summary);
    }
    let action = q.iter().position(|&entry| entry == best).unwrap_or(0);
    summary.change = 1.0 - mix[action];
    mix.fill(0.0);
    mix[action] = 1.0;
    (best, summary)
}

/// Turns scores into the pure strategy on the first action that scores `best`.
fn keep_only(scores: &mut [f64], best: f64) -> usize {
    let action = scores.iter().position(|&score| score == best).unwrap_or(0);
    scores.fill(0.0);
    scores[action] = 1.0;
    action
}

/// Overwrites a mix, and gives the largest change.
pub(super) fn replace(mix: &mut [f64], new: &[f64]) -> f64 {
    mix.iter_mut().zip(new).fold(0.0, |change, (old, &new)| larger(change, (std::mem::replace(old, new) - new).abs()))
}
