//! Independent policy gradient on two time scales (Daskalakis, Foster and Golowich, 2020), with exact gradients.
//!
//! ```text
//! x(s) = project(x(s) + step * d(s) * Q(s) y(s))
//! y(s) = project(y(s) - step_ratio * step * d(s) * x(s)'Q(s))
//! ```
//! `Q` holds the pair's own values, and `d` its discounted visits. Play starts evenly in every state, since the gap
//! covers them all.

use super::rival;
use crate::game::{Game, Player};
use crate::solver::algorithm::{Algorithm, Definition, Iterate, StateArray, Update};
use crate::solver::engine::{Engine, PerState, Summary};
use crate::solver::explain::Profile;
use crate::solver::kernels::larger;
use crate::solver::rates::{STEP_TIMES_NORM, given_step, largest_norm};
use crate::solver::reached::Reached;
use crate::solver::settings::Settings;
use crate::solver::stage::replace;

pub(in crate::solver) const METHOD: Definition =
    rival("Policy gradient", 10_000, |game, settings, _, start| Box::new(PolicyGradient::new(game, settings, start)));

/// How nearly the values and the visits must solve their equations.
const ACCURACY: f64 = 1e-10;

struct PolicyGradient<'a> {
    settings: &'a Settings,
    x: Vec<f64>,
    y: Vec<f64>,
    /// The values of the pair before the last update.
    values: Vec<f64>,
    /// One number: the largest norm of any stage so far.
    norm: Vec<f64>,
}

impl<'a> PolicyGradient<'a> {
    fn new(game: &Game, settings: &'a Settings, Iterate { x, y, critic }: Iterate) -> Self {
        let norm = vec![game.payoff_scale() / 4.0];
        Self { settings, x: x.into_owned(), y: y.into_owned(), values: critic.into_owned(), norm }
    }

    /// The pair's values and visits; `None` if doubles cannot find them.
    fn evaluate(&self, engine: &Engine) -> Option<(Vec<f64>, Vec<f64>)> {
        let game = engine.game;
        let states = game.state_count();
        let profile = Profile { engine, policies: [&self.x, &self.y], values: &self.values };
        let start: Vec<_> = (0..states as u32).map(|state| (state, 1.0)).collect();
        let chain = Reached::by(profile, &start);
        // In units of the largest payoff, so that one accuracy suits every game.
        let (least, most) = game.payoff_bounds();
        let unit = game.payoff_scale().max(least.abs()).max(most.abs());
        let mut payoffs = vec![0.0; states];
        for (state, payoff) in payoffs.iter_mut().enumerate() {
            profile.each_played(state, 0, |cell, chance| *payoff += chance * game.payoffs()[cell] / unit);
        }
        engine.count(engine.pass_work());

        let values = chain.values(engine, &payoffs, ACCURACY)?.into_iter().map(|value| unit * value).collect();
        // Only a terminal state is visited without end, and nothing is to be learned there.
        let share = |visits: f64| if visits.is_finite() { visits / states as f64 } else { 0.0 };
        Some((values, chain.visits(engine, ACCURACY)?.into_iter().map(share).collect()))
    }

    /// Each player's step. With `auto`, the faster moves as far as plain OGDA would in a state with the mean visits.
    fn steps(&mut self, engine: &Engine, visits: &[f64], t: u64) -> [f64; 2] {
        let game = engine.game;
        // A lone learner has only one time scale.
        let ratio = if self.settings.opponent.is_some() { 1.0 } else { self.settings.ratio_of_steps() };
        if let Some(step) = given_step(game, self.settings.step_size) {
            return [step, ratio * step];
        }
        if t.is_power_of_two() {
            self.norm[0] = largest_norm(engine, &self.values, self.norm[0], |_| f64::INFINITY);
        }
        let has_choice = |&state: &usize| game.cells(state).len() > 1 && !game.structure().is_terminal(state);
        let choices = (0..visits.len()).filter(has_choice);
        let mean_visits = choices.clone().map(|state| visits[state]).sum::<f64>() / choices.count() as f64;
        let fast = if mean_visits > 0.0 { STEP_TIMES_NORM / (self.norm[0] * mean_visits) } else { 0.0 };
        [fast / ratio.max(1.0), fast * ratio.min(1.0)]
    }
}

impl Algorithm for PolicyGradient<'_> {
    fn advance(&mut self, engine: &Engine, t: u64, _: bool) -> Option<Update> {
        let game = engine.game;
        let evaluation = self.evaluate(engine);
        if engine.is_interrupted() {
            return None;
        }
        let Some((values, visits)) = evaluation else {
            return Some(Update { summary: Summary::default(), finished: true });
        };
        let residual = replace(&mut self.values, &values);
        let [row_step, column_step] = self.steps(engine, &visits, t);
        let fixed = self.settings.fixed_player();
        let x = PerState::actions(game.layout(Player::Row), &mut self.x);
        let y = PerState::actions(game.layout(Player::Column), &mut self.y);
        let summary = engine.every_state([x, y], |state, scratch, [x, y]| {
            let q = engine.stage(state, game.payoffs(), &values, &mut scratch.stage);
            let gradients = &mut scratch.gradients;
            gradients.compute(engine.kernels, q, x, y);
            let moves =
                [(Player::Row, x, &gradients.gains, row_step), (Player::Column, y, &gradients.losses, -column_step)];
            let mut change = 0.0;
            for (player, mix, gradient, step) in moves {
                if fixed != Some(player) && step * visits[state] != 0.0 {
                    scratch.mix.resize(mix.len(), 0.0);
                    engine.kernels.projected_step(mix, gradient, step * visits[state], &mut scratch.mix);
                    change = larger(change, replace(mix, &scratch.mix));
                }
            }
            Summary { residual, change, ..Summary::default() }
        });
        Some(summary.into())
    }

    fn iterate(&self) -> Iterate<'_> {
        Iterate::new(&self.x, &self.y, &self.values)
    }

    fn state(&mut self) -> Vec<StateArray<'_>> {
        vec![
            ("row_policy", &mut self.x),
            ("column_policy", &mut self.y),
            ("critic", &mut self.values),
            ("norm", &mut self.norm),
        ]
    }
}
