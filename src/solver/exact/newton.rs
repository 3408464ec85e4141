//! Safeguarded policy iteration on states that all reach each other.
//!
//! A Newton step (Pollatschek and Avi-Itzhak) evaluates the pair that solves the stages. It is fast
//! near the solution, but far from it the pair is not worth following for long, and steps can
//! cycle. So a step looks only `reach` moves ahead: a reach of 1 is value iteration, and an
//! infinite one is Newton's. The reach grows while the residuals fall, and shrinks when they rise.
//!
//! That has no proof, so Hoffman-Karp steps back it: they evaluate the row player's policy against
//! a best response. They are dear, but each pair of them raises a floor under the values by at least
//! a step of value iteration.

use super::{Solution, Task, members};
use crate::game::{Block, Player};
use crate::solver::certificate::{Problem, Responder};
use crate::solver::engine::Summary;
use crate::solver::linear::Chain;

/// Newton steps that may at first fail to halve the residual. Each safeguard adds as many again.
const PATIENCE: usize = 30;
/// A residual within this many rounding errors may have nowhere left to fall.
const NOISE_MARGIN: f64 = 64.0;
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
struct Course {
    /// The last sweep's largest residual, and the sum of them all.
    residual: f64,
    total: f64,
    reach: f64,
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
        let sweep = |solution: &mut Solution| {
            let summary = solution.sweep(task, Some(block));
            (summary, members(task.engine.game, block).map(|state| solution.residuals[state].abs()).sum())
        };
        let (summary, stuck);
        let course = match self.course.take() {
            None => {
                let total;
                ((summary, total), stuck) = (sweep(solution), false);
                Course::new(summary.residual, total)
            }
            Some(mut course) if course.idle_steps < course.patience => {
                let (moved, total) = (self.evaluate_pair(task, block, &course, solution), course.total);
                ((summary, course.total), stuck) = (sweep(solution), false);
                // Play that ends soon is not changed by a long reach, so what counts is how far the step went.
                let shorter = (course.reach / 4.0).min(moved / total / 2.0).max(1.0);
                course.reach = if course.total < total { 2.0 * course.reach } else { shorter };
                course.note(summary.residual)
            }
            Some(mut course) => {
                let rise = self.evaluate_row_policy(task, block, &mut course, solution);
                let is_second = course.idle_steps > course.patience;
                (summary, course.total) = sweep(solution);
                // Only rounding can keep a step from the floors from raising them.
                stuck = is_second && rise < summary.residual.min(course.record) / 2.0;
                if is_second {
                    (course.idle_steps, course.patience) = (0, course.patience + PATIENCE);
                }
                course.note(summary.residual)
            }
        };
        let at_noise = summary.residual <= NOISE_MARGIN * summary.noise && course.idle_steps > 0;
        let solved = summary.residual <= task.precision.gap.max(summary.noise) || at_noise || stuck;
        self.course = (!solved).then_some(course);
        (summary, solved)
    }

    /// Gives the sum of the values' moves.
    fn evaluate_pair(&mut self, task: Task, block: &Block, course: &Course, solution: &mut Solution) -> f64 {
        let tolerance = (FORCING * course.residual).max(task.precision.gap / 4.0);
        self.chain.set(task.engine, block, &solution.x, &solution.y, 1.0 - 1.0 / course.reach);
        self.chain.correct(task.engine, block, &solution.residuals, tolerance, &mut solution.values)
    }

    /// Moves the values to the floors, raised by this policy. Gives the most that a value rose.
    fn evaluate_row_policy(&mut self, task: Task, block: &Block, course: &mut Course, solution: &mut Solution) -> f64 {
        let (engine, game, player) = (task.engine, task.engine.game, Player::Column);
        let problem = Problem { player, payoffs: task.payoffs, opponent: &solution.x, own: None, rounds_up: false };
        let (responder, error) = (
            self.responder.get_or_insert_with(|| Responder::new(game, player)),
            course.residual.min(course.record) / 8.0,
        );
        responder.measure(engine, problem, Some(block), &solution.values);
        responder.solve(engine, problem, block, error / game.horizon(), u64::MAX);
        let rise = members(game, block).fold(0.0, |most: f64, state| most.max(-responder.corrections[state]));
        responder.apply(player, members(game, block), &mut solution.values);
        course.floors.resize(block.len(), f64::NEG_INFINITY);
        for (state, floor) in members(game, block).zip(&mut course.floors) {
            *floor = floor.max(solution.values[state] - error);
            solution.values[state] = *floor;
        }
        rise
    }
}

impl Course {
    fn new(residual: f64, total: f64) -> Self {
        let (reach, floors) = (f64::INFINITY, Vec::new());
        Self { residual, total, reach, record: residual, idle_steps: 0, patience: PATIENCE, floors }
    }

    fn note(mut self, residual: f64) -> Self {
        (self.residual, self.idle_steps) = (residual, self.idle_steps + 1);
        if residual <= self.record / 2.0 {
            (self.record, self.idle_steps) = (residual, 0);
        }
        self
    }
}
