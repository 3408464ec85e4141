//! The paper's Algorithm 1 to the letter; with a fixed opponent, its Algorithm 2.

use super::rates::{self, Centred, STEP_TIMES_NORM};
use super::{Mix, Optimist, Table, toward};
use crate::game::{Game, Player};
use crate::solver::algorithm::{Algorithm, Definition, Finish, Iterate, StateArray, TRY_OGDA, Update};
use crate::solver::engine::{Engine, PerState, Summary};
use crate::solver::report::Phase;
use crate::solver::settings::{Settings, StepSize};

pub(in crate::solver) const METHOD: Definition = Definition {
    title: "Plain OGDA",
    phase: Phase::Ogda,
    start: |game, settings, _, start| Box::new(Plain::new(game, settings, start)),
    finish: Finish::Gradient,
    max_iterations: 100_000,
    returns_last: true,
    advice: TRY_OGDA,
};

pub(in crate::solver) struct Plain<'a> {
    settings: &'a Settings,
    x: Optimist,
    y: Optimist,
    critic: Vec<f64>,
    next_critic: Vec<f64>,
    /// One number: the largest norm of any stage so far, which sets the `auto` step.
    norm: Vec<f64>,
}

impl<'a> Plain<'a> {
    pub fn new(game: &Game, settings: &'a Settings, start: Iterate) -> Self {
        Self {
            settings,
            x: Optimist::at(start.x.into_owned()),
            y: Optimist::at(start.y.into_owned()),
            critic: start.critic.into_owned(),
            next_critic: vec![0.0; game.state_count()],
            norm: vec![game.payoff_scale() / 4.0],
        }
    }

    fn step_size(&mut self, engine: &Engine, t: u64) -> f64 {
        if let Some(step) = given_step(engine.game, self.settings.step_size) {
            return step;
        }
        // The stages change less and less as the critic settles.
        if t.is_power_of_two() {
            let game = engine.game;
            let known = self.norm[0];
            let largest = engine.every_state([], |state, scratch, []| {
                let q = engine.stage(state, game.payoffs(), &self.critic, &mut scratch.stage);
                let stage =
                    Centred { kernels: engine.kernels, q, columns: game.shape(state).1, unit: game.payoff_scale() };
                let mut norm = stage.frobenius_norm(&mut scratch.gradients);
                if norm > known {
                    norm *= stage.spectral_share(norm, &mut scratch.gradients);
                }
                Summary { residual: norm, ..Summary::default() }
            });
            self.norm[0] = known.max(largest.residual);
        }
        STEP_TIMES_NORM / self.norm[0]
    }
}

/// The step that the user chose, if any.
pub(super) fn given_step(game: &Game, step: StepSize) -> Option<f64> {
    match step {
        StepSize::Auto => None,
        StepSize::Theory => Some(rates::theory_step(game.state_count(), paper_horizon(game)) / game.payoff_scale()),
        StepSize::Fixed(step) => Some(step),
    }
}

pub(super) fn paper_horizon(game: &Game) -> f64 {
    rates::horizon(game.discount(), game.effective_horizon())
}

impl Algorithm for Plain<'_> {
    fn advance(&mut self, engine: &Engine, t: u64, _: bool) -> Option<Update> {
        let game = engine.game;
        let step = self.step_size(engine, t);
        let fixed = self.settings.fixed_player();
        let critic = &self.critic;
        let rate = rates::critic_rate(self.settings.critic_rate, paper_horizon(game), t);
        let [x_hat, x] = self.x.per_state(game.layout(Player::Row));
        let [y_hat, y] = self.y.per_state(game.layout(Player::Column));
        let outputs = [x_hat, x, y_hat, y, PerState::values(&mut self.next_critic)];
        let summary = engine.every_state(outputs, |state, scratch, [x_hat, x, y_hat, y, value]| {
            let mut table = Table { x: Mix { anchor: x_hat, played: x }, y: Mix { anchor: y_hat, played: y }, fixed };
            let q = engine.stage(state, game.payoffs(), critic, &mut scratch.stage);
            let (earned, change) = table.play(engine.kernels, q, step, &mut scratch.gradients);
            value[0] = toward(critic[state], earned, rate);
            Summary { residual: (earned - critic[state]).abs(), change, ..Summary::default() }
        });
        std::mem::swap(&mut self.critic, &mut self.next_critic);
        Some(summary.into())
    }

    fn iterate(&self) -> Iterate<'_> {
        Iterate::new(&self.x.anchor, &self.y.anchor, &self.critic)
    }

    fn state(&mut self) -> Vec<StateArray<'_>> {
        vec![
            ("row_anchor", &mut self.x.anchor),
            ("row_played", &mut self.x.played),
            ("column_anchor", &mut self.y.anchor),
            ("column_played", &mut self.y.played),
            ("critic", &mut self.critic),
            ("norm", &mut self.norm),
        ]
    }
}
