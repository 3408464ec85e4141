//! Solves a game exactly, block by block, each after the blocks that it leads to.

use super::newton::Newton;
use super::{Context, Estimate, lone, residual_target};
use crate::game::Game;
use crate::solver::algorithm::{Algorithm, Definition, Finish, Iterate, StateArray, Update};
use crate::solver::certificate::{Shaping, plausible};
use crate::solver::engine::{Engine, Summary};
use crate::solver::report::Phase;
use crate::solver::stage::Precision;

pub(in crate::solver) const METHOD: Definition = Definition {
    title: "Policy iteration",
    phase: Phase::PolicyIteration,
    start: |game, _, aim, start| Box::new(Polish::new(game, aim, start)),
    finish: Finish::Exact,
    max_iterations: 1_000_000,
    returns_last: false,
    advice: "",
};

pub(in crate::solver) struct Polish {
    estimate: Estimate,
    /// Values that were moved into the payoffs; the solution's are then corrections to them.
    base: Vec<f64>,
    shaped_payoffs: Option<Vec<f64>>,
    precision: Precision,
    next_block: usize,
    newton: Newton,
}

impl Polish {
    pub fn new(game: &Game, tolerance: f64, start: Iterate) -> Self {
        Self {
            // A critic from a game of another scale would drown these payoffs in rounding.
            estimate: Estimate::new(game, Iterate { critic: plausible(game, &start.critic).into(), ..start }),
            base: vec![0.0; game.state_count()],
            shaped_payoffs: None,
            precision: Precision { gap: residual_target(game, tolerance), utmost: false },
            next_block: 0,
            newton: Newton::default(),
        }
    }

    /// Moves the values into the payoffs. The game is the same, but its numbers are now small, so
    /// that rounding errors no longer grow with the horizon.
    fn rebase(&mut self, game: &Game) {
        self.base.iter_mut().zip(&mut self.estimate.values).for_each(|(base, value)| *base += std::mem::take(value));
        let payoffs = self.shaped_payoffs.get_or_insert_with(|| Vec::with_capacity(game.cell_count()));
        payoffs.clear();
        for state in 0..game.state_count() {
            let shaping = Shaping::at(game, &self.base, state);
            payoffs.extend(game.cells(state).map(|cell| shaping.advantage(cell, game.payoffs()[cell]).0));
        }
    }
}

impl Algorithm for Polish {
    /// An iteration solves as many cells as the game has, wherever they are.
    fn advance(&mut self, engine: &Engine, _: u64, _: bool) -> Option<Update> {
        let game = engine.game;
        let blocks = engine.game.structure().blocks();
        // A checkpoint holds the base, but not the payoffs that follow from it.
        if self.shaped_payoffs.is_none() && self.base.iter().any(|&value| value != 0.0) {
            self.rebase(game);
        }
        let payoffs = self.shaped_payoffs.as_deref().unwrap_or(game.payoffs());
        let context = Context { engine, payoffs, precision: self.precision };
        let mut total = Summary::default();
        let mut cells = 0;
        while let Some(block) = blocks.get(self.next_block).filter(|_| cells < game.cell_count()) {
            let (summary, solved) = match block.connected {
                true => self.newton.step(context, block, &mut self.estimate),
                false => (lone::solve(context, block, &mut self.estimate), true),
            };
            total = total.merge(summary);
            cells += block.cells;
            if engine.is_interrupted() {
                break;
            }
            self.next_block += usize::from(solved);
        }
        Some(Update { summary: total, finished: self.next_block == blocks.len() })
    }

    fn iterate(&self) -> Iterate<'_> {
        let Estimate { x, y, values, .. } = &self.estimate;
        let critic = self.base.iter().zip(values).map(|(base, value)| base + value).collect();
        Iterate { x: x.into(), y: y.into(), critic }
    }

    fn state(&mut self) -> Vec<StateArray<'_>> {
        vec![
            ("row_policy", &mut self.estimate.x),
            ("column_policy", &mut self.estimate.y),
            ("values", &mut self.estimate.values),
            ("base", &mut self.base),
        ]
    }

    fn aim_at(&mut self, game: &Game, gap: f64) -> bool {
        self.precision.gap = residual_target(game, gap);
        self.next_block = 0;
        true
    }

    fn refine(&mut self, engine: &Engine) -> bool {
        self.rebase(engine.game);
        self.precision = Precision { gap: self.precision.gap / 4.0, utmost: true };
        self.next_block = 0;
        true
    }
}
