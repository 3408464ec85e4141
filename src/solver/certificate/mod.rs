//! What a pair of policies is proved to guarantee.
//!
//! The proof needs no trust in how a best response was found. If one backup adds at most `d` to a
//! guess `u` anywhere, then no policy earns more than `u + horizon * d`. Rounding errors are bounded
//! and added to `d`. A better guess makes the bound tighter, and stopping early leaves it valid.

mod evaluation;
mod responder;

pub(crate) use evaluation::{BestResponse, Evaluation, Regret, best_response, evaluate, regret};
pub(super) use responder::{Problem, Responder, Shaping};

use super::engine::Engine;
use super::kernels::{larger, magnitude, smaller};
use crate::game::{Game, Player};

/// How often the correction is moved into the guess and solved for again.
const MOST_ROUNDS: usize = 3;

/// How hard to try for tight bounds.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// How far a bound may lie beyond the exact best response's value.
    pub accuracy: f64,
    /// The work after which each player's bound stays as it is.
    pub work: u64,
}

impl Effort {
    pub const EXACT: Self = Self { accuracy: 0.0, work: u64::MAX };
}

/// Bounds on the row player's value, in the solver's sign.
#[derive(Clone, Debug)]
pub(super) struct Certificate {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// The estimate that the bounds started from, moved to lie within them.
    pub values: Vec<f64>,
    pub gap: f64,
}

impl Certificate {
    /// Bounds each policy against a best response. A `fixed` player does not respond, so the gap is
    /// then the other's regret.
    pub fn of(engine: &Engine, x: &[f64], y: &[f64], estimate: &[f64], fixed: Option<Player>, effort: Effort) -> Self {
        let bound = |player, own, opponent| {
            let own = (fixed == Some(player)).then_some(own);
            let problem = Problem { player, payoffs: engine.game.payoffs(), opponent, own, rounds_up: true };
            respond(engine, problem, estimate, effort).bound
        };
        Self::between(bound(Player::Column, y, x), bound(Player::Row, x, y), estimate)
    }

    pub fn between(lower: Vec<f64>, upper: Vec<f64>, estimate: &[f64]) -> Self {
        let bounds = || lower.iter().zip(&upper);
        let values = estimate.iter().zip(bounds()).map(|(value, (&lower, &upper))| value.max(lower).min(upper));
        let gap = bounds().fold(0.0, |gap, (lower, upper)| larger(gap, upper - lower));
        Self { values: values.collect(), gap, lower, upper }
    }

    /// Roughly the gap below which rounding errors may keep any pair's certificate from going.
    pub fn rounding_floor(&self, game: &Game) -> f64 {
        64.0 * f64::EPSILON * game.horizon() * (magnitude(&self.values) + game.payoff_scale())
    }
}

/// A solved [`Problem`], in the row player's sign.
struct Response {
    /// The responder can do no better, if the problem rounds up.
    bound: Vec<f64>,
    values: Vec<f64>,
}

fn respond(engine: &Engine, problem: Problem, estimate: &[f64], effort: Effort) -> Response {
    let (game, horizon, sign) = (engine.game, engine.game.horizon(), problem.player.sign());
    let ceiling = ceiling(game, problem.player);
    let (least, most) = (-self::ceiling(game, Player::Column), self::ceiling(game, Player::Row));
    let start = |(state, value): (usize, &f64)| match game.structure().is_terminal(state) {
        true => 0.0,
        false => value.max(least).min(most),
    };
    let mut guess: Vec<f64> = estimate.iter().enumerate().map(start).collect();
    let (mut bound, mut responder) = (vec![ceiling; guess.len()], Responder::new(game, problem.player));
    let work_limit = engine.work().saturating_add(effort.work);
    let gives_up = || engine.work() > work_limit || engine.is_interrupted();

    for _ in 0..MOST_ROUNDS {
        let accuracy = effort.accuracy.max(f64::EPSILON * (magnitude(&guess) + game.payoff_scale()));
        let residual = responder.measure(engine, problem, None, &guess).residual;
        tighten(game, sign, &guess, &responder, &mut bound);
        if horizon * residual <= accuracy || gives_up() {
            break;
        }
        for block in game.structure().blocks().iter().take_while(|_| !gives_up()) {
            responder.solve(engine, problem, block, accuracy / (4.0 * horizon), work_limit);
        }
        let left = responder.improve(engine, problem, None);
        tighten(game, sign, &guess, &responder, &mut bound);
        responder.apply(problem.player, 0..game.state_count(), &mut guess);
        if horizon * (left.residual + left.noise) <= accuracy || gives_up() {
            break;
        }
    }
    bound.iter_mut().for_each(|bound| *bound *= sign);
    Response { bound, values: guess }
}

/// The most that a player could get even if the other helped, in that player's sign.
fn ceiling(game: &Game, player: Player) -> f64 {
    let (least, most) = game.payoff_bounds();
    let best = if player == Player::Row { most } else { -least };
    if best > 0.0 && game.horizon() > 1.0 { (best * game.horizon()).next_up() } else { best }
}

/// Lowers `bound`, which is in the responder's sign, to what the responder's residuals prove.
fn tighten(game: &Game, sign: f64, guess: &[f64], responder: &Responder, bound: &mut [f64]) {
    let later = (game.horizon() - 1.0) * responder.residuals.iter().fold(0.0, |most, &residual| larger(most, residual));
    for (state, bound) in bound.iter_mut().enumerate() {
        let (correction, residual) = (responder.corrections[state], responder.residuals[state]);
        let rounding = 4.0 * f64::EPSILON * (correction.abs() + residual.abs() + later);
        let proved = match (correction + residual + later + rounding, sign * guess[state]) {
            _ if game.structure().is_terminal(state) => 0.0,
            (0.0, guess) => guess,
            (excess, guess) => (guess + excess).next_up(),
        };
        *bound = smaller(proved, *bound);
    }
}
