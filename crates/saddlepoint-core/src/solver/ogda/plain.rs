//! The paper's Algorithm 1 to the letter; with a fixed opponent, its Algorithm 2.

use std::marker::PhantomData;

use super::{Mix, Optimist};
use crate::game::{Game, Player};
use crate::solver::algorithm::{Algorithm, Definition, Finish, Iterate, StateArray, TRY_OGDA, Update};
use crate::solver::engine::{Engine, PerState, Summary};
use crate::solver::kernels::{Kernels, dot, larger};
use crate::solver::rates::{self, STEP_TIMES_NORM, given_step, paper_horizon, toward};
use crate::solver::report::Phase;
use crate::solver::settings::Settings;

pub(in crate::solver) const METHOD: Definition = Definition {
    title: "Plain OGDA",
    phase: Phase::Ogda,
    start: |game, settings, _, start| Box::new(Plain::<Optimistic>::new(game, settings, start)),
    finish: Finish::Gradient,
    max_iterations: 100_000,
    returns_last: true,
    advice: TRY_OGDA,
};

/// How a player moves in one state. Its rivals put their own rule in the place of the paper's.
pub(in crate::solver) trait Rule {
    /// The `auto` step, times the largest norm of a stage.
    const STEP_TIMES_NORM: f64 = STEP_TIMES_NORM;

    /// Moves along `gradient`, or against it if `step` is negative. Gives the largest change in the anchor.
    fn step(kernels: Kernels, mix: Mix, gradient: &[f64], step: f64) -> f64;

    /// The most that a stage's norm can matter to this rule.
    fn norm_bound(_stage: &[f64]) -> f64 {
        f64::INFINITY
    }
}

struct Optimistic;

impl Rule for Optimistic {
    #[inline]
    fn step(kernels: Kernels, mut mix: Mix, gradient: &[f64], step: f64) -> f64 {
        mix.step(kernels, gradient, step, step)
    }
}

pub(in crate::solver) struct Plain<'a, R> {
    settings: &'a Settings,
    x: Optimist,
    y: Optimist,
    critic: Vec<f64>,
    next_critic: Vec<f64>,
    /// One number: the largest norm of any stage so far, which sets the `auto` step.
    norm: Vec<f64>,
    rule: PhantomData<R>,
}

impl<'a, R: Rule> Plain<'a, R> {
    pub fn new(game: &Game, settings: &'a Settings, start: Iterate) -> Self {
        Self {
            settings,
            x: Optimist::at(start.x.into_owned()),
            y: Optimist::at(start.y.into_owned()),
            critic: start.critic.into_owned(),
            next_critic: vec![0.0; game.state_count()],
            norm: vec![game.payoff_scale() / 4.0],
            rule: PhantomData,
        }
    }

    fn step_size(&mut self, engine: &Engine, t: u64) -> f64 {
        if let Some(step) = given_step(engine.game, self.settings.step_size) {
            return step;
        }
        // The stages change less and less as the critic settles.
        if t.is_power_of_two() {
            self.norm[0] = rates::largest_norm(engine, &self.critic, self.norm[0], R::norm_bound);
        }
        R::STEP_TIMES_NORM / self.norm[0]
    }
}

impl<R: Rule> Algorithm for Plain<'_, R> {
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
            let q = engine.stage(state, game.payoffs(), critic, &mut scratch.stage);
            let gradients = &mut scratch.gradients;
            gradients.compute(engine.kernels, q, x, y);
            let earned = dot(x, &gradients.gains);
            let mut change = 0.0;
            if fixed != Some(Player::Row) {
                change = R::step(engine.kernels, Mix { anchor: x_hat, played: x }, &gradients.gains, step);
            }
            if fixed != Some(Player::Column) {
                let moved = R::step(engine.kernels, Mix { anchor: y_hat, played: y }, &gradients.losses, -step);
                change = larger(change, moved);
            }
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
