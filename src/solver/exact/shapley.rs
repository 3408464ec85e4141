//! Shapley's value iteration.

use super::{Solution, Task, residual_target};
use crate::game::{Game, OUTLIER};
use crate::solver::algorithm::{Algorithm, Iterate, Update};
use crate::solver::engine::Engine;
use crate::solver::stage::Precision;

pub(in crate::solver) struct Shapley {
    solution: Solution,
    precision: Precision,
}

impl Shapley {
    pub fn new(game: &Game, tolerance: f64, start: Iterate) -> Self {
        let precision = Precision { gap: residual_target(game, tolerance), utmost: false };
        Self { solution: Solution::new(game, start), precision }
    }
}

impl Algorithm for Shapley {
    fn advance(&mut self, engine: &Engine, _: u64, _: bool) -> Option<Update> {
        let (game, precision) = (engine.game, self.precision);
        let summary = self.solution.sweep(Task { engine, payoffs: game.payoffs(), precision }, None);
        if engine.is_interrupted() {
            return None;
        }
        self.solution.back_up(0..game.state_count());
        Some(Update { summary, finished: summary.residual <= precision.gap.max(4.0 * summary.noise) })
    }

    /// Against a finer aim, a state with large values stops setting the noise for all.
    fn refine(&mut self, _: &Engine) -> bool {
        self.precision.gap /= 4.0 * OUTLIER;
        true
    }

    fn aim_at(&mut self, game: &Game, gap: f64) -> bool {
        self.precision.gap = residual_target(game, gap);
        true
    }

    fn iterate(&self) -> Iterate<'_> {
        Iterate::new(&self.solution.x, &self.solution.y, &self.solution.values)
    }

    fn state(&mut self) -> Vec<&mut Vec<f64>> {
        vec![&mut self.solution.x, &mut self.solution.y, &mut self.solution.values]
    }
}
