//! The polish against a fixed opponent: an exact best response, found from the learner's critic.

use crate::game::{Game, Opponent, Player, Policy};
use crate::solver::algorithm::{Algorithm, Iterate, StateArray, Update};
use crate::solver::certificate::{BestResponse, width};
use crate::solver::engine::{Engine, Summary};

pub(in crate::solver) struct Response<'a> {
    opponent: &'a Opponent,
    policy: Policy,
    values: Vec<f64>,
}

impl<'a> Response<'a> {
    pub fn new(game: &Game, opponent: &'a Opponent, start: Iterate) -> Self {
        let policy = if opponent.player == Player::Row { start.y } else { start.x };
        let steps = game.step_count();
        let policy = policy[..game.action_count(opponent.player.other())].repeat(steps);
        Self { opponent, policy, values: start.critic.repeat(steps) }
    }
}

impl Algorithm for Response<'_> {
    fn advance(&mut self, engine: &Engine, _: u64, _: bool) -> Option<Update> {
        let best = BestResponse::find(engine, self.opponent, &self.values);
        if engine.is_interrupted() {
            return None;
        }
        let distance =
            |a: &[f64], b: &[f64]| a.iter().zip(b).fold(0.0, |most: f64, (a, b)| most.max(width(*a, *b).abs()));
        let residual = distance(&best.values, &self.values).min(f64::MAX);
        let change = distance(&best.policy, &self.policy);
        self.policy = best.policy;
        self.values = best.values;
        Some(Update { summary: Summary { residual, change, ..Summary::default() }, finished: true })
    }

    /// The response is exact already, but its certificate will be made tighter.
    fn aim_at(&mut self, _: &Game, _: f64) -> bool {
        true
    }

    fn iterate(&self) -> Iterate<'_> {
        match self.opponent.player {
            Player::Row => Iterate::new(&self.opponent.policy, &self.policy, &self.values),
            Player::Column => Iterate::new(&self.policy, &self.opponent.policy, &self.values),
        }
    }

    fn state(&mut self) -> Vec<StateArray<'_>> {
        vec![("policy", &mut self.policy), ("values", &mut self.values)]
    }
}
