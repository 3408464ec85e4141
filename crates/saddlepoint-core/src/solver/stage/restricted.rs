//! Solves a broad stage through small ones: the actions in play, and the best replies to them (a double oracle).
//!
//! A pivot costs as much as the matrix is large, and most large games use few of their actions.

use super::{Precision, StageSolver, replace};
use crate::solver::engine::{Engine, Gradients, Summary};
use crate::solver::kernels::{larger, largest, smallest};

/// A smaller stage is solved whole.
const LEAST_CELLS: usize = 2500;
/// The best replies that even a single action brings in.
const LEAST_ADDED: usize = 6;
/// A support of this size will grow much further if the gap is still above that share of the first round's.
const LARGE_SUPPORT: usize = 32;
const FAR: f64 = 0.1;
/// Rounds that may fail to narrow the gap, beyond one for each action in play.
const MOST_IDLE_ROUNDS: usize = 20;

#[derive(Clone, Copy, PartialEq)]
enum Goal {
    /// A solution, starting from the actions in play.
    Warm,
    Cold,
    /// Only whether the support is large.
    Verdict,
}

#[derive(Default)]
pub(super) struct Restricted {
    solver: StageSolver,
    q: Vec<f64>,
    sides: [Side; 2],
    gradients: Gradients,
}

/// One player's part of the small game.
#[derive(Default)]
struct Side {
    /// In ascending order.
    actions: Vec<usize>,
    /// By place in `actions`.
    mix: Vec<f64>,
    /// By action of the stage.
    whole_mix: Vec<f64>,
    is_kept: Vec<bool>,
    candidates: Vec<(f64, usize)>,
}

impl Side {
    fn start(&mut self, mix: &[f64], is_warm: bool) {
        self.actions.clear();
        self.whole_mix.clear();
        self.whole_mix.extend(mix.iter().map(|&chance| if is_warm { chance } else { 0.0 }));
    }

    fn played(&self) -> usize {
        self.whole_mix.iter().filter(|&&chance| chance > 0.0).count()
    }

    /// Takes the actions in play, or all it had, and the `added` best of the others by `sign * gradient`.
    fn choose(&mut self, gradient: &[f64], sign: f64, added: usize, keeps_all: bool) {
        self.is_kept.clear();
        self.is_kept.extend(self.whole_mix.iter().map(|&chance| chance > 0.0));
        self.actions.iter().filter(|_| keeps_all).for_each(|&action| self.is_kept[action] = true);
        // Neighbouring actions tend to be alike, so equally good ones are drawn from all over.
        let order =
            |a: &(f64, usize), b: &(f64, usize)| b.0.total_cmp(&a.0).then(a.1.reverse_bits().cmp(&b.1.reverse_bits()));
        let mut least = f64::NEG_INFINITY;
        self.candidates.clear();
        for (action, &entry) in gradient.iter().enumerate() {
            if sign * entry >= least && !self.is_kept[action] {
                self.candidates.push((sign * entry, action));
                if self.candidates.len() > 8 * added {
                    least = self.candidates.select_nth_unstable_by(added, order).1.0;
                    self.candidates.truncate(added);
                }
            }
        }
        if self.candidates.len() > added {
            self.candidates.select_nth_unstable_by(added, order);
        }
        self.candidates.iter().take(added).for_each(|&(_, action)| self.is_kept[action] = true);
        self.actions.clear();
        self.actions.extend((0..gradient.len()).filter(|&action| self.is_kept[action]));
        self.mix.clear();
        self.mix.extend(self.actions.iter().map(|&action| self.whole_mix[action]));
        if !self.mix.iter().any(|&chance| chance > 0.0) {
            self.mix.fill(1.0 / self.actions.len() as f64);
        }
    }

    fn expand(&mut self) {
        self.actions.iter().zip(&self.mix).for_each(|(&action, &chance)| self.whole_mix[action] = chance);
    }
}

/// A stage, with the best mixes so far and what they secure.
pub(super) struct Standing<'a> {
    pub q: &'a [f64],
    pub x: &'a mut [f64],
    pub y: &'a mut [f64],
    pub floor: f64,
    pub ceiling: f64,
}

impl Restricted {
    pub fn suits(q: &[f64]) -> bool {
        q.len() >= LEAST_CELLS
    }

    /// Improves the standing to a gap of `enough` if it can. `gradients` must be those of its mixes, and stay so.
    pub fn solve(
        &mut self,
        engine: &Engine,
        standing: &mut Standing,
        enough: f64,
        gradients: &mut Gradients,
    ) -> Summary {
        // Mixes that play nearly everything say little of a basis, which has far fewer actions.
        let is_telling = |mix: &[f64]| 4 * mix.iter().filter(|&&chance| chance > 0.0).count() <= 3 * mix.len();
        let is_warm = is_telling(standing.x) && is_telling(standing.y);
        let mut summary =
            self.run(engine, standing, enough, gradients, if is_warm { Goal::Warm } else { Goal::Cold }).0;
        if is_warm && standing.ceiling - standing.floor > enough {
            summary = summary.merge(self.run(engine, standing, enough, gradients, Goal::Cold).0);
        }
        summary
    }

    /// Says too whether it stopped at a verdict of a large support.
    fn run(
        &mut self,
        engine: &Engine,
        standing: &mut Standing,
        enough: f64,
        gradients: &mut Gradients,
        goal: Goal,
    ) -> (Summary, bool) {
        let is_warm = goal == Goal::Warm;
        let [rows, columns] = &mut self.sides;
        rows.start(standing.x, is_warm);
        columns.start(standing.y, is_warm);
        let width = standing.y.len();
        let mut summary = Summary::default();
        let mut least_gap = f64::INFINITY;
        let mut first_gap = f64::INFINITY;
        let mut idle_rounds = 0;
        let mut is_current = true;
        while standing.ceiling - standing.floor > enough && !engine.is_interrupted() {
            let played = rows.played().min(columns.played());
            if idle_rounds > MOST_IDLE_ROUNDS + played {
                break;
            }
            // Dropping the unplayed actions keeps the game small, but can go round in circles unless the gap fell.
            let keeps_all = idle_rounds > 0;
            // Far from the solution, a large support shows that many more actions will be needed.
            let is_growing = played >= LARGE_SUPPORT && least_gap > FAR * first_gap;
            if goal == Goal::Verdict && (is_growing || least_gap < FAR * first_gap) {
                return (summary, is_growing);
            }
            let growth = if is_growing { 2 * played } else { played / 4 };
            let added = |actions: usize| LEAST_ADDED + growth + actions.isqrt() / 4;
            rows.choose(&gradients.gains, 1.0, added(standing.x.len()), keeps_all);
            columns.choose(&gradients.losses, -1.0, added(width), keeps_all);
            self.q.clear();
            for row in rows.actions.iter().map(|&action| &standing.q[action * width..][..width]) {
                self.q.extend(columns.actions.iter().map(|&action| row[action]));
            }
            let precision = Precision { gap: enough / 2.0, utmost: false };
            let (_, solved) = self.solver.solve_whole(
                engine,
                &self.q,
                &mut rows.mix,
                &mut columns.mix,
                precision,
                &mut self.gradients,
            );
            summary.work += solved.work + self.q.len() + standing.q.len() / 4;
            rows.expand();
            columns.expand();

            gradients.compute(engine.kernels, standing.q, &rows.whole_mix, &columns.whole_mix);
            let floor = smallest(&gradients.losses);
            let ceiling = largest(&gradients.gains);
            is_current = floor >= standing.floor && ceiling <= standing.ceiling;
            if floor >= standing.floor {
                standing.floor = floor;
                summary.change = larger(summary.change, replace(standing.x, &rows.whole_mix));
            }
            if ceiling <= standing.ceiling {
                standing.ceiling = ceiling;
                summary.change = larger(summary.change, replace(standing.y, &columns.whole_mix));
            }
            let gap = ceiling - floor;
            idle_rounds = if gap < least_gap { 0 } else { idle_rounds + 1 };
            least_gap = least_gap.min(gap);
            first_gap = if first_gap.is_finite() || is_warm { first_gap } else { gap };
            if self.q.len() == standing.q.len() {
                break;
            }
        }
        if !is_current {
            gradients.compute(engine.kernels, standing.q, standing.x, standing.y);
        }
        (summary, false)
    }
}

/// Whether a stage's solution is likely to play many actions, going by the first few rounds.
pub(in crate::solver) fn has_large_support(engine: &Engine, q: &[f64], (rows, columns): (usize, usize)) -> bool {
    if rows.min(columns) <= LARGE_SUPPORT {
        return false;
    }
    let [x, y] = &mut [rows, columns].map(|actions| vec![1.0 / actions as f64; actions]);
    let mut gradients = Gradients::default();
    gradients.compute(engine.kernels, q, x, y);
    let mut standing = Standing { q, x, y, floor: smallest(&gradients.losses), ceiling: largest(&gradients.gains) };
    let enough = 1e-3 * (standing.ceiling - standing.floor);
    Restricted::default().run(engine, &mut standing, enough, &mut gradients, Goal::Verdict).1
}
