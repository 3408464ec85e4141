//! Safeguarded policy iteration on states that all reach each other.
//!
//! A Newton step (Pollatschek and Avi-Itzhak) evaluates the pair that solves the stages. It is fast
//! near the solution, but far from it the pair is not worth following for long, and steps can
//! cycle. So a step looks only `reach` moves ahead: a reach of 1 is value iteration, and an
//! infinite one is Newton's. The reach grows while the residuals fall and shrinks when they rise,
//! and a step that overshoots is mostly taken back.
//!
//! That has no proof, so Hoffman-Karp steps back it: they evaluate the row player's policy against
//! a best response. They are dear, but each pair of them raises a floor under the values by at least
//! a step of value iteration.

use super::{Context, Estimate, NOISE_MARGIN, members};
use crate::game::{Block, Game, Player};
use crate::solver::certificate::{Payoffs, Problem, Responder, Rounding};
use crate::solver::engine::Summary;
use crate::solver::linear::Chain;

/// Policies that fit rough values are seldom worth following further.
const FIRST_REACH: f64 = 50.0;
/// What a step is divided by when it went too far.
const RETREAT: f64 = 4.0;
/// The growth of the summed residuals that counts as a rise, and as an overshoot.
const RISE: f64 = 1.2;
const OVERSHOOT: f64 = 2.0;
/// Newton steps that may at first fail to halve the residual. Each safeguard adds as many again.
const STEPS_BEFORE_SAFEGUARD: usize = 30;
/// Steps that may fail to halve the residual before changes are followed state by state.
const STEPS_BEFORE_CHASE: usize = 3;
/// The share of the residual that a Newton step's linear system may leave.
const FORCING: f64 = 1e-3;

#[derive(Default)]
pub(super) struct Newton {
    chain: Chain,
    responder: Option<Responder>,
    /// `None` between blocks.
    course: Option<Course>,
}

/// How the solving of one block has gone.
#[derive(Default)]
struct Course {
    /// The last sweep's largest residual.
    residual: f64,
    /// The sum of the residuals where the last step that stood ended.
    total: f64,
    reach: f64,
    /// By member: the values that the last step started from.
    origin: Vec<f64>,
    /// That step's length in moves, if it overshot.
    overshot: Option<f64>,
    /// The residual that is to be halved, and the steps since it was reached or last safeguarded.
    record: f64,
    idle_steps: usize,
    allowed_steps: usize,
    /// By member: the most that any row policy was shown to guarantee.
    floors: Vec<f64>,
}

impl Newton {
    /// Takes a step and solves the stages again. Says whether the block is solved.
    pub fn step(&mut self, context: Context, block: &Block, estimate: &mut Estimate) -> (Summary, bool) {
        let mut course = self.course.take().unwrap_or_default();
        let (summary, stuck) = if course.allowed_steps == 0 {
            let (summary, total) = sweep(context, block, estimate);
            // Values that are only being refined are near enough for Newton's own step.
            let reach = if context.precision.utmost { f64::INFINITY } else { FIRST_REACH };
            course = Course { total, reach, record: f64::INFINITY, allowed_steps: STEPS_BEFORE_SAFEGUARD, ..course };
            (summary, false)
        } else if course.idle_steps < course.allowed_steps {
            (self.newton_step(context, block, &mut course, estimate), false)
        } else {
            self.safeguard_step(context, block, &mut course, estimate)
        };

        course.residual = summary.residual;
        course.idle_steps += 1;
        if summary.residual <= course.record / 2.0 {
            course.record = summary.residual;
            course.idle_steps = 0;
        }
        let at_noise = summary.residual <= NOISE_MARGIN * summary.noise && course.idle_steps > 0;
        let solved = summary.residual <= context.precision.gap.max(summary.noise) || at_noise || stuck;
        self.course = (!solved).then_some(course);
        (summary, solved)
    }

    fn newton_step(
        &mut self,
        context: Context,
        block: &Block,
        course: &mut Course,
        estimate: &mut Estimate,
    ) -> Summary {
        let engine = context.engine;
        let game = context.engine.game;
        let overshot = course.overshot.take();
        // Play that ends soon is not changed by a long reach, so what counts is how far the values moved.
        let length = if let Some(length) = overshot {
            for (state, origin) in members(game, block).zip(&course.origin) {
                estimate.values[state] = origin + (estimate.values[state] - origin) / RETREAT;
            }
            length / RETREAT
        } else {
            course.origin.clear();
            course.origin.extend(members(game, block).map(|state| estimate.values[state]));
            let tolerance = (FORCING * course.residual).max(context.precision.gap / 4.0);
            self.chain.set(engine, block, &estimate.x, &estimate.y, 1.0 - 1.0 / course.reach);
            self.chain.correct(engine, block, &estimate.residuals, tolerance, &mut estimate.values) / course.total
        };

        let (mut summary, mut total) = sweep(context, block, estimate);
        let growth = total / course.total;
        if growth > OVERSHOOT && length > RETREAT {
            course.overshot = Some(length);
            return summary;
        }
        let reach = match overshot {
            Some(_) => length,
            None if growth < RISE => course.reach * growth.recip().max(2.0),
            None => course.reach.min(2.0 * length) / RETREAT,
        };
        course.reach = reach.max(1.0);
        if course.idle_steps >= STEPS_BEFORE_CHASE && chase(context, block, estimate) {
            (summary, total) = sweep(context, block, estimate);
        }
        course.total = total;
        summary
    }

    /// Moves the values to the floors, raised by the row policy. Says whether rounding keeps them from rising.
    fn safeguard_step(
        &mut self,
        context: Context,
        block: &Block,
        course: &mut Course,
        estimate: &mut Estimate,
    ) -> (Summary, bool) {
        let engine = context.engine;
        let game = context.engine.game;
        let player = Player::Column;
        let payoffs = Payoffs::Signed(context.payoffs);
        let problem = Problem { player, payoffs, opponent: &estimate.x, own: None, rounding: Rounding::Ignored };
        let responder = self.responder.get_or_insert_with(|| Responder::new(game, player));
        let error = course.residual.min(course.record) / 8.0;
        responder.measure(engine, problem, Some(block), &estimate.values);
        responder.solve(engine, problem, block, error / game.effective_horizon(), u64::MAX);
        let rise = members(game, block).fold(0.0, |most: f64, state| most.max(-responder.corrections[state]));
        responder.apply(player, members(game, block), &mut estimate.values);
        course.floors.resize(block.len(), f64::NEG_INFINITY);
        for (state, floor) in members(game, block).zip(&mut course.floors) {
            *floor = floor.max(estimate.values[state] - error);
            estimate.values[state] = *floor;
        }

        let summary;
        (summary, course.total) = sweep(context, block, estimate);
        course.overshot = None;
        // Only the second step starts from the floors, and so must rise.
        let is_second = course.idle_steps > course.allowed_steps;
        if is_second {
            course.idle_steps = 0;
            course.allowed_steps += STEPS_BEFORE_SAFEGUARD;
        }
        (summary, is_second && rise < summary.residual.min(course.record) / 2.0)
    }
}

/// Solves the block's stages, and gives the sum of the residuals' sizes too.
fn sweep(context: Context, block: &Block, estimate: &mut Estimate) -> (Summary, f64) {
    let game = context.engine.game;
    let mut summary = estimate.sweep(context, Some(block));
    if block.closed && !context.engine.is_stopped() {
        summary.residual = level(game, block, estimate);
    }
    (summary, members(game, block).map(|state| estimate.residuals[state].abs()).sum())
}

/// Solves stages in place, for as long as that changes their policies.
fn chase(Context { engine, payoffs, precision }: Context, block: &Block, estimate: &mut Estimate) -> bool {
    let Estimate { x, y, values, residuals } = estimate;
    engine.chase(block, residuals, |state, scratch| {
        let x = &mut x[engine.game.actions(Player::Row, state)];
        let y = &mut y[engine.game.actions(Player::Column, state)];
        let q = engine.stage(state, payoffs, values, &mut scratch.stage);
        let summary;
        (values[state], summary) = scratch.solver.solve(engine, q, x, y, precision, &mut scratch.gradients);
        summary.change > 0.1
    })
}

/// Shifts a closed block's values by the residual that all its states share, and gives the largest left. That
/// changes no stage's solution and cannot overshoot, and it would otherwise need a reach as long as the horizon.
fn level(game: &Game, block: &Block, estimate: &mut Estimate) -> f64 {
    let residuals = members(game, block).map(|state| estimate.residuals[state]);
    let (least, most) = residuals.fold((f64::MAX, f64::MIN), |(least, most), next| (least.min(next), most.max(next)));
    let shared = least.max(0.0).min(most);
    for state in members(game, block) {
        estimate.values[state] += shared / (1.0 - game.discount());
        estimate.residuals[state] -= shared;
    }
    (most - shared).max(shared - least)
}
