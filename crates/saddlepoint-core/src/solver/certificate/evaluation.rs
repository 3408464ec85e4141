//! Best responses to, and values of, policies that a user supplies.
//!
//! Once `stop` is raised these return early, and their results must be thrown away.

use std::sync::atomic::AtomicBool;

use super::{Certificate, Effort, Payoffs, Problem, Responder, Rounding, plausible, respond};
use crate::game::{Game, Opponent, Player, Policy, Restriction};
use crate::solver::engine::Engine;
use crate::solver::kernels::{larger, largest};

/// A pure policy that is optimal from every state against a fixed opponent.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BestResponse {
    /// The player who responds.
    pub player: Player,
    /// Its policy.
    pub policy: Policy,
    /// The value at the start.
    pub value: f64,
    /// The value of each state.
    pub values: Vec<f64>,
    /// The value of each of the responder's actions, if best play follows it.
    pub action_values: Vec<f64>,
}

/// What a pair of policies earns, and what each guarantees.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// The value at the start when the two play each other.
    pub value: f64,
    /// The same from each state.
    pub values: Vec<f64>,
    /// What one of the policies guarantees from each state.
    pub lower: Vec<f64>,
    /// The most that the other concedes from each state.
    pub upper: Vec<f64>,
    /// The largest `upper - lower`: 0 at an equilibrium.
    pub gap: f64,
}

/// What a policy earns against an opponent, beside the most that it could.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Regret {
    /// The value at the start when the policy plays the opponent.
    pub value: f64,
    /// The same from each state.
    pub values: Vec<f64>,
    /// The best that its player could do.
    pub best_response: BestResponse,
    /// The largest shortfall from any state.
    pub regret: f64,
}

pub(crate) fn best_response(game: &Game, opponent: &Opponent, stop: &AtomicBool) -> BestResponse {
    let allowed = Restriction::without_forbidden(game);
    let engine = Engine::new(allowed.game(), Some(stop));
    let opponent = Opponent { player: opponent.player, policy: allowed.restrict(opponent.player, &opponent.policy) };
    BestResponse::find(&engine, &opponent, &vec![0.0; game.state_count()]).in_whole_game(&allowed)
}

pub(crate) fn evaluate(game: &Game, row: &[f64], column: &[f64], stop: &AtomicBool) -> Evaluation {
    let allowed = Restriction::without_forbidden(game);
    let engine = Engine::new(allowed.game(), Some(stop));
    let x = allowed.restrict(Player::Row, row);
    let y = allowed.restrict(Player::Column, column);
    let earned = pair_values(&engine, Player::Row, &x, &y);
    let Certificate { lower, upper, values, gap } = Certificate::of(&engine, &x, &y, &earned, None, Effort::EXACT);
    let (lower, upper) = game.objective().orient_bounds(lower, upper);
    let values = game.objective().orient_all(values);
    Evaluation { value: game.start().mean(&values), values, lower, upper, gap }
}

pub(crate) fn regret(game: &Game, own: &[f64], opponent: &Opponent, stop: &AtomicBool) -> Regret {
    let allowed = Restriction::without_forbidden(game);
    let engine = Engine::new(allowed.game(), Some(stop));
    let player = opponent.player.other();
    let opponent = Opponent { player: opponent.player, policy: allowed.restrict(opponent.player, &opponent.policy) };
    let earned = pair_values(&engine, player, &allowed.restrict(player, own), &opponent.policy);
    let best = BestResponse::find(&engine, &opponent, &earned);
    let shortfalls = best.values.iter().zip(&earned).map(|(best, earned)| player.sign() * (best - earned));
    let regret = shortfalls.fold(0.0, larger) + 0.0;
    let values = game.objective().orient_all(earned);
    Regret { value: game.start().mean(&values), values, best_response: best.in_whole_game(&allowed), regret }
}

fn pair_values(engine: &Engine, player: Player, own: &[f64], opponent: &[f64]) -> Vec<f64> {
    let payoffs = Payoffs::Signed(engine.game.payoffs());
    let problem = Problem { player, payoffs, opponent, own: Some(own), rounding: Rounding::Ignored };
    respond(engine, problem, vec![0.0; engine.game.state_count()], Effort::EXACT, None)
}

impl BestResponse {
    /// In the solver's sign.
    pub(in crate::solver) fn find(engine: &Engine, opponent: &Opponent, estimate: &[f64]) -> Self {
        let game = engine.game;
        let player = opponent.player.other();
        let payoffs = Payoffs::Signed(game.payoffs());
        let problem = Problem { player, payoffs, opponent: &opponent.policy, own: None, rounding: Rounding::Ignored };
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
        Self { player, policy, value: game.start().mean(&values), values, action_values }
    }

    /// In the game's own sign, and with its forbidden actions, each of which loses without end.
    fn in_whole_game(self, allowed: &Restriction) -> Self {
        let objective = allowed.game().objective();
        let action_values = allowed.extend(self.player, self.action_values, -self.player.sign() * f64::INFINITY);
        Self {
            player: self.player,
            policy: allowed.extend(self.player, self.policy, 0.0),
            value: objective.orient(self.value),
            values: objective.orient_all(self.values),
            action_values: objective.orient_all(action_values),
        }
    }
}
