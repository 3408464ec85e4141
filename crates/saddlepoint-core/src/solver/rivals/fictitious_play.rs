//! Fictitious play in stochastic games (Sayin, Parise and Ozdaglar, 2020), with the model known and every state updated.
//!
//! ```text
//! a = argmax Q_row y             x = x + belief_rate * (a - x)
//! v_row = max Q_row y            Q_row = Q_row + critic_rate * (r + discount * P v_row - Q_row)
//! ```
//! The column player does the same with a `Q` of its own. The iterate is the beliefs. The rule for `Q` is linear, so
//! `Q = r + discount * P w` throughout, where `w` follows `v` at the same rate. Only `w` is kept.

use super::{best_action, rival};
use crate::game::Player;
use crate::solver::algorithm::{Algorithm, Definition, Iterate, StateArray, Update};
use crate::solver::engine::{Engine, PerState, Summary};
use crate::solver::kernels::larger;
use crate::solver::rates::{self, paper_horizon, toward};
use crate::solver::settings::{CriticRate, Settings};

pub(in crate::solver) const METHOD: Definition =
    rival("Fictitious play", 100_000, |_, settings, _, start| Box::new(FictitiousPlay::new(settings, start)));

/// The beliefs' rate is `(t + 1)` to the minus this. The theory allows any power above a half.
const BELIEF_POWER: f64 = 0.7;

struct FictitiousPlay<'a> {
    settings: &'a Settings,
    x: Vec<f64>,
    y: Vec<f64>,
    /// By player: its `w`, and room for the next.
    critics: [Vec<f64>; 2],
    next_critics: [Vec<f64>; 2],
}

impl<'a> FictitiousPlay<'a> {
    fn new(settings: &'a Settings, start: Iterate) -> Self {
        let critics = [start.critic.to_vec(), start.critic.to_vec()];
        Self { settings, x: start.x.into_owned(), y: start.y.into_owned(), next_critics: critics.clone(), critics }
    }
}

/// Moves a belief towards an action, and gives the largest change.
fn believe(belief: &mut [f64], played: usize, rate: f64) -> f64 {
    let change = rate * (1.0 - belief[played]);
    belief.iter_mut().for_each(|chance| *chance *= 1.0 - rate);
    belief[played] += rate;
    change
}

impl Algorithm for FictitiousPlay<'_> {
    fn advance(&mut self, engine: &Engine, t: u64, _: bool) -> Option<Update> {
        let game = engine.game;
        let fixed = self.settings.fixed_player();
        let belief_rate = (t as f64 + 1.0).powf(-BELIEF_POWER);
        let mut critic_rate = rates::critic_rate(self.settings.critic_rate, paper_horizon(game), t);
        if self.settings.critic_rate == CriticRate::Auto {
            critic_rate = critic_rate.min(belief_rate);
        }
        let critics = &self.critics;
        let [row_next, column_next] = self.next_critics.each_mut().map(|critic| PerState::values(critic));
        let x = PerState::actions(game.layout(Player::Row), &mut self.x);
        let y = PerState::actions(game.layout(Player::Column), &mut self.y);
        let summary =
            engine.every_state([x, y, row_next, column_next], |state, scratch, [x, y, row_next, column_next]| {
                let mut summary = Summary::default();
                let mut actions = [None; 2];
                for (player, next) in [(Player::Row, row_next), (Player::Column, column_next)] {
                    if fixed == Some(player) {
                        continue;
                    }
                    let critic = &critics[player as usize];
                    let q = engine.stage(state, game.payoffs(), critic, &mut scratch.stage);
                    scratch.gradients.compute(engine.kernels, q, x, y);
                    let values =
                        if player == Player::Row { &scratch.gradients.gains } else { &scratch.gradients.losses };
                    let action = best_action(values, player.sign());
                    actions[player as usize] = Some(action);
                    next[0] = toward(critic[state], values[action], critic_rate);
                    summary.residual = larger(summary.residual, (values[action] - critic[state]).abs());
                }
                for (belief, action) in [x, y].into_iter().zip(actions) {
                    let change = action.map_or(0.0, |action| believe(belief, action, belief_rate));
                    summary.change = larger(summary.change, change);
                }
                summary
            });
        if fixed.is_none() {
            // Each player read the game under its own critic.
            engine.count(engine.pass_work());
        }
        std::mem::swap(&mut self.critics, &mut self.next_critics);
        Some(summary.into())
    }

    fn iterate(&self) -> Iterate<'_> {
        let learner = usize::from(self.settings.fixed_player() == Some(Player::Row));
        Iterate::new(&self.x, &self.y, &self.critics[learner])
    }

    fn state(&mut self) -> Vec<StateArray<'_>> {
        let [row_critic, column_critic] = &mut self.critics;
        vec![
            ("row_belief", &mut self.x),
            ("column_belief", &mut self.y),
            ("row_critic", row_critic),
            ("column_critic", column_critic),
        ]
    }
}
