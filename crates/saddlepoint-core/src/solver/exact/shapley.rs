//! Shapley's value iteration.

use super::{Context, Estimate, residual_target};
use crate::game::{Game, OUTLIER};
use crate::solver::algorithm::{Algorithm, Definition, Finish, Iterate, StateArray, TRY_OGDA, Update};
use crate::solver::engine::Engine;
use crate::solver::report::Phase;
use crate::solver::stage::Precision;

pub(in crate::solver) const METHOD: Definition = Definition {
    title: "Value iteration",
    phase: Phase::ValueIteration,
    start: |game, _, aim, start| Box::new(Shapley::new(game, aim, start)),
    finish: Finish::Backup,
    max_iterations: 1_000_000,
    returns_last: false,
    advice: TRY_OGDA,
};

pub(in crate::solver) struct Shapley {
    estimate: Estimate,
    precision: Precision,
}

impl Shapley {
    pub fn new(game: &Game, tolerance: f64, start: Iterate) -> Self {
        let precision = Precision { gap: residual_target(game, tolerance), utmost: false };
        Self { estimate: Estimate::new(game, start), precision }
    }
}

impl Algorithm for Shapley {
    fn advance(&mut self, engine: &Engine, _: u64, _: bool) -> Option<Update> {
        let game = engine.game;
        let precision = self.precision;
        let summary = self.estimate.sweep(Context { engine, payoffs: game.payoffs(), precision }, None);
        if engine.is_interrupted() {
            return None;
        }
        self.estimate.back_up(0..game.state_count());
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
        Iterate::new(&self.estimate.x, &self.estimate.y, &self.estimate.values)
    }

    fn state(&mut self) -> Vec<StateArray<'_>> {
        vec![
            ("row_policy", &mut self.estimate.x),
            ("column_policy", &mut self.estimate.y),
            ("values", &mut self.estimate.values),
        ]
    }
}
