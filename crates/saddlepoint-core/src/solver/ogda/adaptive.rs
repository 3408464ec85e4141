//! What one stage gets in an iteration of self-play in which each finds its own step.

use super::backtracking::{Limits, Play, play_afresh};
use super::{Mix, Table, outliers};
use crate::solver::engine::{Engine, Gradients, Scratch, Summary};
use crate::solver::kernels::larger;
use crate::solver::rates::{Centred, STEP_TIMES_NORM};
use crate::solver::stage::choose_alone;

/// The most cells that one visit may read, so that a stop is noticed soon.
const MOST_READ: usize = 1 << 29;
/// The most steps on the actions that matter, before best replies are looked for again.
const MOST_NARROW_STEPS: usize = 100;
const MOST_NARROW_ROUNDS: usize = 16;
/// Looking for those replies costs about as much as one such step for so many of the stage's cells.
const CELLS_PER_NARROW_STEP: usize = 2000;
pub(super) const BROAD_CELLS: usize = 10_000;

/// The steps that a stage gets in one iteration before the polish. A broad one needs many, and is costly to rebuild.
pub(super) fn steps_per_iteration((rows, columns): (usize, usize)) -> usize {
    (rows.min(columns) / 6).clamp(1, 16)
}

pub(super) fn step_work((rows, columns): (usize, usize)) -> usize {
    rows * columns / 6 + 8 * (rows + columns)
}

/// What all the stages of an iteration share.
#[derive(Clone, Copy)]
pub(super) struct Sweep<'a> {
    pub engine: &'a Engine<'a>,
    pub critic: &'a [f64],
    /// The stage's gap at which to stop.
    pub enough: f64,
    /// The most steps on a stage; `None` before the polish, where its shape decides.
    pub steps: Option<usize>,
    /// Whether a broad stage first steps only among the actions that matter.
    pub narrows: bool,
}

/// A state's own parts of the iterate.
pub(super) struct Parts<'a> {
    pub x: Mix<'a>,
    pub y: Mix<'a>,
    pub sums: [&'a mut [f64]; 2],
    pub restart_gap: &'a mut f64,
    pub kept: &'a mut [f64],
}

#[derive(Default)]
pub(super) struct Visit {
    /// What the mixes earn against each other.
    pub earned: f64,
    pub summary: Summary,
    /// Given if the stage was narrowed: whether few of its actions will be played.
    pub plays_few: Option<bool>,
    /// Whether it used all its steps.
    pub is_unsettled: bool,
}

impl Sweep<'_> {
    #[inline]
    pub fn visit(self, state: usize, scratch: &mut Scratch, parts: Parts) -> Visit {
        let Parts { x, y, sums, restart_gap, kept } = parts;
        let Scratch { stage, gradients, tame_stage, room, solver, .. } = scratch;
        let game = self.engine.game;
        let kernels = self.engine.kernels;
        let shape = game.shape(state);
        let q = self.engine.stage(state, game.payoffs(), self.critic, stage);
        if shape.0.min(shape.1) == 1 {
            // Where one player chooses alone nothing can circle, so the step is unbounded: it is a best reply.
            let (earned, summary) = choose_alone(q, x.anchor, y.anchor, 0.0);
            return Visit { earned, summary, ..Visit::default() };
        }

        // A flat stage has no norm, and rounding errors must not count as one.
        let least_norm = 1e-9 * game.working_scale() + 1e-13 * self.critic[state].abs();
        let steps = self.steps.unwrap_or(steps_per_iteration(shape)).min(MOST_READ / q.len() + 1);
        let limits = Limits { steps, enough: self.enough, largest_step: 1e3 / least_norm };
        let first_step = |q: &[f64], columns: usize, gradients: &mut Gradients| {
            let centred = Centred { kernels, q, columns, unit: game.payoff_scale() };
            STEP_TIMES_NORM / larger(centred.frobenius_norm(gradients), least_norm)
        };
        let has_outliers = game.working_scale() < game.payoff_scale();
        let mut visit = Visit::default();
        if self.narrows && !has_outliers && q.len() >= BROAD_CELLS {
            let scan_steps = q.len() / CELLS_PER_NARROW_STEP;
            let mut narrow_gradients = Gradients::default();
            let mut improve = |part: &[f64], anchors: [&mut [f64]; 2], enough: f64| {
                let shape = (anchors[0].len(), anchors[1].len());
                let steps = MOST_NARROW_STEPS.min(shape.0.min(shape.1) + scan_steps);
                let first_step = || first_step(part, shape.1, &mut narrow_gradients);
                let outcome = play_afresh(kernels, part, anchors, room, Limits { steps, enough, ..limits }, first_step);
                Summary { work: outcome.passes * step_work(shape), ..Summary::default() }
            };
            // The values that follow will change the stage, so only a large one repays a close look at it as it is.
            let is_provisional = !game.reachable_from(state).is_empty() && q.len() < 4 * BROAD_CELLS;
            let rounds = if is_provisional { 1 } else { MOST_NARROW_ROUNDS };
            let (earned, summary) =
                solver.narrow_down(self.engine, q, [x.anchor, y.anchor], gradients, &mut improve, rounds);
            visit = Visit { earned: earned.unwrap_or(0.0), summary, plays_few: Some(earned.is_some()), ..visit };
            if earned.is_some() {
                return visit;
            }
        }

        let table = Table { x, y, fixed: None };
        let secured =
            has_outliers.then(|| outliers::level(kernels, q, &table, game.modest_payoff(), gradients, tame_stage));
        let first_step = || first_step(if has_outliers { tame_stage } else { q }, shape.1, gradients);
        let play = Play { kernels, q, anchors: [table.x.anchor, table.y.anchor], sums, restart_gap, kept };
        let steps = if self.engine.is_stopped() { 0 } else { steps };
        let outcome = play.run(room, Limits { steps, ..limits }, first_step);
        visit.is_unsettled = outcome.passes > steps;
        visit.summary.work += outcome.passes * step_work(shape);
        visit.summary.change = outcome.change;
        // The stage's value lies within these, however ruinous an action that is still being unlearned.
        visit.earned = secured.map_or(outcome.earned, |(floor, ceiling)| outcome.earned.max(floor).min(ceiling));
        visit
    }
}
