//! Best responses to, and values of, policies that a user supplies.
//!
//! Once `stop` is raised these return early, and their results must be thrown away.

use std::sync::atomic::AtomicBool;

use super::{Certificate, Effort, Problem, Responder, plausible, respond};
use crate::game::{Game, Opponent, Player, Policy};
use crate::solver::engine::Engine;
use crate::solver::kernels::{larger, largest};

/// A pure policy that is optimal from every state against a fixed opponent.
#[derive(Clone, Debug)]
pub(crate) struct BestResponse {
    pub player: Player,
    pub policy: Policy,
    pub value: f64,
    pub values: Vec<f64>,
    /// The value of each of the responder's actions, if best play follows it.
    pub action_values: Vec<f64>,
}

/// What a pair of policies earns, and what each guarantees.
#[derive(Clone, Debug)]
pub(crate) struct Evaluation {
    pub value: f64,
    pub values: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub gap: f64,
}

/// What a policy earns against an opponent, beside the most that it could.
#[derive(Clone, Debug)]
pub(crate) struct Regret {
    pub value: f64,
    pub values: Vec<f64>,
    pub best_response: BestResponse,
    /// The largest shortfall from any state.
    pub regret: f64,
}

pub(crate) fn best_response(game: &Game, opponent: &Opponent, stop: &AtomicBool) -> BestResponse {
    BestResponse::find(&Engine::new(game, Some(stop)), opponent, &vec![0.0; game.state_count()]).oriented(game)
}

pub(crate) fn evaluate(game: &Game, row: &[f64], column: &[f64], stop: &AtomicBool) -> Evaluation {
    let engine = Engine::new(game, Some(stop));
    let earned = pair_values(&engine, Player::Row, row, column);
    let Certificate { lower, upper, values, gap } = Certificate::of(&engine, row, column, &earned, None, Effort::EXACT);
    let ((lower, upper), values) = (game.objective().orient_bounds(lower, upper), game.objective().orient_all(values));
    Evaluation { value: values[game.start()], values, lower, upper, gap }
}

pub(crate) fn regret(game: &Game, own: &[f64], opponent: &Opponent, stop: &AtomicBool) -> Regret {
    let (engine, player) = (Engine::new(game, Some(stop)), opponent.player.other());
    let earned = pair_values(&engine, player, own, &opponent.policy);
    let best = BestResponse::find(&engine, opponent, &earned);
    let shortfalls = best.values.iter().zip(&earned).map(|(best, earned)| player.sign() * (best - earned));
    let (regret, values) = (shortfalls.fold(0.0, larger) + 0.0, game.objective().orient_all(earned));
    Regret { value: values[game.start()], values, best_response: best.oriented(game), regret }
}

fn pair_values(engine: &Engine, player: Player, own: &[f64], opponent: &[f64]) -> Vec<f64> {
    let problem = Problem { player, payoffs: engine.game.payoffs(), opponent, own: Some(own), rounds_up: false };
    respond(engine, problem, vec![0.0; engine.game.state_count()], Effort::EXACT, None)
}

impl BestResponse {
    /// In the solver's sign.
    pub(in crate::solver) fn find(engine: &Engine, opponent: &Opponent, estimate: &[f64]) -> Self {
        let (game, player) = (engine.game, opponent.player.other());
        let problem =
            Problem { player, payoffs: game.payoffs(), opponent: &opponent.policy, own: None, rounds_up: false };
        let values = respond(engine, problem, plausible(game, estimate), Effort::EXACT, None);
        let mut responder = Responder::new(game, player);
        responder.measure(engine, problem, None, &values);

        let mut action_values = responder.advantages;
        let mut policy = vec![0.0; action_values.len()];
        for (actions, value) in game.layout(player).groups().zip(&values) {
            let advantages = &mut action_values[actions.clone()];
            let best = largest(advantages);
            policy[actions.start + advantages.iter().position(|&advantage| advantage == best).unwrap_or(0)] = 1.0;
            advantages.iter_mut().for_each(|advantage| *advantage = value + player.sign() * (*advantage - best));
        }
        Self { player, policy, value: values[game.start()], values, action_values }
    }

    fn oriented(self, game: &Game) -> Self {
        let objective = game.objective();
        Self {
            value: objective.orient(self.value),
            values: objective.orient_all(self.values),
            action_values: objective.orient_all(self.action_values),
            ..self
        }
    }
}
