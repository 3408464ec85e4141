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

use super::{NOISE_MARGIN, Solution, Task, members};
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
const PATIENCE: usize = 30;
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
    patience: usize,
    /// By member: the most that any row policy was shown to guarantee.
    floors: Vec<f64>,
}

impl Newton {
    /// Takes a step and solves the stages again. Says whether the block is solved.
    pub fn step(&mut self, task: Task, block: &Block, solution: &mut Solution) -> (Summary, bool) {
        let mut course = self.course.take().unwrap_or_default();
        let (summary, stuck) = if course.patience == 0 {
            let (summary, total) = sweep(task, block, solution);
            // Values that are only being refined are near enough for Newton's own step.
            let reach = if task.precision.utmost { f64::INFINITY } else { FIRST_REACH };
            course = Course { total, reach, record: f64::INFINITY, patience: PATIENCE, ..course };
            (summary, false)
        } else if course.idle_steps < course.patience {
            (self.newton_step(task, block, &mut course, solution), false)
        } else {
            self.safeguard_step(task, block, &mut course, solution)
        };

        (course.residual, course.idle_steps) = (summary.residual, course.idle_steps + 1);
        if summary.residual <= course.record / 2.0 {
            (course.record, course.idle_steps) = (summary.residual, 0);
        }
        let at_noise = summary.residual <= NOISE_MARGIN * summary.noise && course.idle_steps > 0;
        let solved = summary.residual <= task.precision.gap.max(summary.noise) || at_noise || stuck;
        self.course = (!solved).then_some(course);
        (summary, solved)
    }

    fn newton_step(&mut self, task: Task, block: &Block, course: &mut Course, solution: &mut Solution) -> Summary {
        let (engine, game, overshot) = (task.engine, task.engine.game, course.overshot.take());
        // Play that ends soon is not changed by a long reach, so what counts is how far the values moved.
        let length = if let Some(length) = overshot {
            for (state, origin) in members(game, block).zip(&course.origin) {
                solution.values[state] = origin + (solution.values[state] - origin) / RETREAT;
            }
            length / RETREAT
        } else {
            course.origin.clear();
            course.origin.extend(members(game, block).map(|state| solution.values[state]));
            let tolerance = (FORCING * course.residual).max(task.precision.gap / 4.0);
            self.chain.set(engine, block, &solution.x, &solution.y, 1.0 - 1.0 / course.reach);
            self.chain.correct(engine, block, &solution.residuals, tolerance, &mut solution.values) / course.total
        };

        let (summary, total) = sweep(task, block, solution);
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
        (course.reach, course.total) = (reach.max(1.0), total);
        summary
    }

    /// Moves the values to the floors, raised by the row policy. Says whether rounding keeps them from rising.
    fn safeguard_step(
        &mut self,
        task: Task,
        block: &Block,
        course: &mut Course,
        solution: &mut Solution,
    ) -> (Summary, bool) {
        let (engine, game, player) = (task.engine, task.engine.game, Player::Column);
        let payoffs = Payoffs::Signed(task.payoffs);
        let problem = Problem { player, payoffs, opponent: &solution.x, own: None, rounding: Rounding::Ignored };
        let responder = self.responder.get_or_insert_with(|| Responder::new(game, player));
        let error = course.residual.min(course.record) / 8.0;
        responder.measure(engine, problem, Some(block), &solution.values);
        responder.solve(engine, problem, block, error / game.horizon(), u64::MAX);
        let rise = members(game, block).fold(0.0, |most: f64, state| most.max(-responder.corrections[state]));
        responder.apply(player, members(game, block), &mut solution.values);
        course.floors.resize(block.len(), f64::NEG_INFINITY);
        for (state, floor) in members(game, block).zip(&mut course.floors) {
            *floor = floor.max(solution.values[state] - error);
            solution.values[state] = *floor;
        }

        let summary;
        ((summary, course.total), course.overshot) = (sweep(task, block, solution), None);
        // Only the second step starts from the floors, and so must rise.
        let is_second = course.idle_steps > course.patience;
        if is_second {
            (course.idle_steps, course.patience) = (0, course.patience + PATIENCE);
        }
        (summary, is_second && rise < summary.residual.min(course.record) / 2.0)
    }
}

/// Solves the block's stages, and gives the sum of the residuals' sizes too.
fn sweep(task: Task, block: &Block, solution: &mut Solution) -> (Summary, f64) {
    let (game, mut summary) = (task.engine.game, solution.sweep(task, Some(block)));
    if block.closed && !task.engine.is_stopped() {
        summary.residual = level(game, block, solution);
    }
    (summary, members(game, block).map(|state| solution.residuals[state].abs()).sum())
}

/// Shifts a closed block's values by the residual that all its states share, and gives the largest left. That
/// changes no stage's solution and cannot overshoot, and it would otherwise need a reach as long as the horizon.
fn level(game: &Game, block: &Block, solution: &mut Solution) -> f64 {
    let residuals = members(game, block).map(|state| solution.residuals[state]);
    let (least, most) = residuals.fold((f64::MAX, f64::MIN), |(least, most), next| (least.min(next), most.max(next)));
    let shared = least.max(0.0).min(most);
    for state in members(game, block) {
        solution.values[state] += shared / (1.0 - game.discount());
        solution.residuals[state] -= shared;
    }
    (most - shared).max(shared - least)
}
