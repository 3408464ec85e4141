//! Safeguarded policy iteration on states that all reach each other.
//!
//! A Newton step (Pollatschek and Avi-Itzhak) evaluates the pair that solves the stages. It is
//! fast, but it can cycle. A Hoffman-Karp step evaluates the row player's policy against a best
//! response. It is dearer, but repeating it always converges. Newton steps are taken for as long as
//! they keep halving the smallest residual so far; when they do not, Hoffman-Karp steps halve it.

use super::{Solution, Task, members};
use crate::game::{Block, Player};
use crate::solver::certificate::{Problem, Responder};
use crate::solver::engine::Summary;
use crate::solver::linear::Chain;

/// Newton steps that may fail to halve the residual. Their first steps often raise it.
const PATIENCE: usize = 3;
/// A residual within this many rounding errors may have nowhere left to fall.
const NOISE_MARGIN: f64 = 64.0;

#[derive(Default)]
pub(super) struct Newton {
    chain: Chain,
    responder: Option<Responder>,
    /// The last sweep's, once there has been one on this block.
    residual: Option<f64>,
    /// The residual that is to be halved, and the steps since it was reached.
    record: f64,
    steps_since_record: usize,
}

impl Newton {
    /// Takes a step and solves the stages again. Says whether the block is solved.
    pub fn step(&mut self, task: Task, block: &Block, solution: &mut Solution) -> (Summary, bool) {
        let mut rise = f64::INFINITY;
        match self.residual {
            None => (self.record, self.steps_since_record) = (f64::INFINITY, 0),
            Some(residual) if self.steps_since_record < PATIENCE => self.evaluate_pair(task, block, residual, solution),
            Some(residual) => rise = self.evaluate_row_policy(task, block, residual, solution),
        }
        let summary = solution.sweep(task, Some(block));
        self.steps_since_record += 1;
        if summary.residual <= self.record / 2.0 {
            (self.record, self.steps_since_record) = (summary.residual, 0);
        }
        let at_noise = summary.residual <= NOISE_MARGIN * summary.noise && self.steps_since_record > 0;
        // From the second on, Hoffman-Karp steps raise the values until rounding prevents it.
        let stuck = self.steps_since_record > PATIENCE + 1 && rise < summary.residual / 2.0 && rise < self.record / 2.0;
        let solved = summary.residual <= task.precision.gap.max(summary.noise) || at_noise || stuck;
        self.residual = (!solved).then_some(summary.residual);
        (summary, solved)
    }

    fn evaluate_pair(&mut self, task: Task, block: &Block, residual: f64, solution: &mut Solution) {
        let tolerance = (1e-3 * residual).max(task.precision.gap / 4.0);
        self.chain.set(task.engine, block, &solution.x, &solution.y, 1.0);
        self.chain.correct(task.engine, block, &solution.residuals, tolerance, &mut solution.values);
    }

    /// Gives the most that a value rose.
    fn evaluate_row_policy(&mut self, task: Task, block: &Block, residual: f64, solution: &mut Solution) -> f64 {
        let (engine, game, player) = (task.engine, task.engine.game, Player::Column);
        let problem = Problem { player, payoffs: task.payoffs, opponent: &solution.x, own: None, rounds_up: false };
        let responder = self.responder.get_or_insert_with(|| Responder::new(game, player));
        responder.measure(engine, problem, Some(block), &solution.values);
        responder.solve(engine, problem, block, residual.min(self.record) / (8.0 * game.horizon()), u64::MAX);
        let rise = members(game, block).fold(0.0, |most: f64, state| most.max(-responder.corrections[state]));
        responder.apply(player, members(game, block), &mut solution.values);
        rise
    }
}
