//! Solves a broad stage through small ones: the actions in play, and the best replies to them (a double oracle).
//!
//! A pivot costs as much as the matrix is large, and most large games use few of their actions.

use super::{Precision, StageSolver, replace};
use crate::solver::engine::{Engine, Gradients, Summary};
use crate::solver::kernels::{dot, larger, largest, smallest};

/// A smaller stage is solved whole.
const LEAST_CELLS: usize = 2500;
/// The best replies that even a single action brings in.
const LEAST_ADDED: usize = 6;
/// A support of this size will grow much further if the gap is still above that share of the first round's.
const LARGE_SUPPORT: usize = 32;
const FAR: f64 = 0.1;
/// Rounds that may fail to narrow the gap, beyond one for each action in play.
const MOST_IDLE_ROUNDS: usize = 20;
/// A rough round aims at this share of the stage's gap.
const ROUGH_SHARE: f64 = 0.02;

/// What makes the small games' mixes.
enum Inner<'a> {
    Exact,
    /// A few steps, given the gap that they should reach. The rounds stop once they show whether the support is
    /// large, or at the given number.
    Rough(Improve<'a>, usize),
    /// Exact, until that is shown. Steps spread play over actions that are nearly alike, so their large support is checked.
    Check,
}

/// Improves both mixes of a matrix.
pub(in crate::solver) type Improve<'a> = &'a mut dyn FnMut(&[f64], [&mut [f64]; 2], f64) -> Summary;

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

impl<'a> Standing<'a> {
    /// Leaves the mixes' gradients in `gradients`.
    pub fn of(engine: &Engine, q: &'a [f64], [x, y]: [&'a mut [f64]; 2], gradients: &mut Gradients) -> Self {
        gradients.compute(engine.kernels, q, x, y);
        Self { q, x, y, floor: smallest(&gradients.losses), ceiling: largest(&gradients.gains) }
    }

    /// Mixes that play nearly everything say little of a basis, which has far fewer actions.
    fn is_telling(&self) -> bool {
        let is_telling = |mix: &[f64]| 4 * mix.iter().filter(|&&chance| chance > 0.0).count() <= 3 * mix.len();
        is_telling(self.x) && is_telling(self.y)
    }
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
        let is_warm = standing.is_telling();
        let mut summary = self.run(engine, standing, enough, gradients, is_warm, Inner::Exact).0;
        if is_warm && standing.ceiling - standing.floor > enough {
            summary = summary.merge(self.run(engine, standing, enough, gradients, false, Inner::Exact).0);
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
        is_warm: bool,
        mut inner: Inner,
    ) -> (Summary, bool) {
        let [rows, columns] = &mut self.sides;
        rows.start(standing.x, is_warm);
        columns.start(standing.y, is_warm);
        let width = standing.y.len();
        let mut summary = Summary::default();
        let mut least_gap = f64::INFINITY;
        let mut first_gap = f64::INFINITY;
        let mut idle_rounds = 0;
        let mut is_current = true;
        let mut is_large = false;
        let mut rounds = 0;
        while standing.ceiling - standing.floor > enough && !engine.is_interrupted() {
            let played = rows.played().min(columns.played());
            if idle_rounds > MOST_IDLE_ROUNDS + played {
                break;
            }
            // Dropping the unplayed actions keeps the game small, but can go round in circles unless the gap fell.
            let keeps_all = idle_rounds > 0;
            // Far from the solution, a large support shows that many more actions will be needed.
            let mut is_growing = played >= LARGE_SUPPORT && least_gap > FAR * first_gap;
            let is_settled = least_gap < FAR * first_gap || matches!(inner, Inner::Rough(_, most) if rounds >= most);
            if matches!(inner, Inner::Rough(..)) && is_growing {
                inner = Inner::Check;
                is_growing = false;
            } else if !matches!(inner, Inner::Exact) && (is_growing || (is_settled && rounds > 0)) {
                is_large = is_growing;
                break;
            }
            rounds += 1;
            let growth = if is_growing { 2 * played } else { played / 4 };
            let added = |actions: usize| LEAST_ADDED + growth + actions.isqrt() / 4;
            rows.choose(&gradients.gains, 1.0, added(standing.x.len()), keeps_all);
            columns.choose(&gradients.losses, -1.0, added(width), keeps_all);
            self.q.clear();
            for row in rows.actions.iter().map(|&action| &standing.q[action * width..][..width]) {
                self.q.extend(columns.actions.iter().map(|&action| row[action]));
            }
            let solved = match &mut inner {
                Inner::Exact | Inner::Check => {
                    let precision = Precision { gap: enough / 2.0, utmost: false };
                    self.solver
                        .solve_whole(engine, &self.q, &mut rows.mix, &mut columns.mix, precision, &mut self.gradients)
                        .1
                }
                Inner::Rough(improve, _) => {
                    let gap = ROUGH_SHARE * (standing.ceiling - standing.floor);
                    improve(&self.q, [&mut rows.mix, &mut columns.mix], gap)
                }
            };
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
        (summary, is_large)
    }
}

impl StageSolver {
    /// Improves a broad stage's mixes roughly, by `improve` on the actions that matter. Gives what they then earn, unless
    /// it turns out that many actions will be played. In that case they stay as they were.
    pub(in crate::solver) fn narrow_down(
        &mut self,
        engine: &Engine,
        q: &[f64],
        [x, y]: [&mut [f64]; 2],
        gradients: &mut Gradients,
        improve: Improve,
        most_rounds: usize,
    ) -> (Option<f64>, Summary) {
        self.trial_x.clear();
        self.trial_x.extend(&*x);
        self.trial_y.clear();
        self.trial_y.extend(&*y);
        let mut standing = Standing::of(engine, q, [&mut self.trial_x, &mut self.trial_y], gradients);
        let enough = 1e-3 * (standing.ceiling - standing.floor);
        let is_warm = standing.is_telling();
        let restricted = self.restricted.get_or_insert_default();
        let (summary, is_large) =
            restricted.run(engine, &mut standing, enough, gradients, is_warm, Inner::Rough(improve, most_rounds));
        if is_large {
            return (None, summary);
        }
        x.copy_from_slice(&self.trial_x);
        y.copy_from_slice(&self.trial_y);
        (Some(dot(x, &gradients.gains)), summary)
    }
}
