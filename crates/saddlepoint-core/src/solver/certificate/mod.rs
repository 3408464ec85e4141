//! What a pair of policies is proved to guarantee.
//!
//! The proof needs no trust in how a best response was found. If one backup adds at most `d` to a
//! guess `u` anywhere, then no policy earns more than `u + horizon * d`. Rounding errors are bounded
//! and added to `d`. A better guess makes the bound tighter, and stopping early leaves it valid.
//!
//! That needs a discount, or a game without cycles. [`total`] and [`backward`] prove the bounds of the others.

mod backward;
mod evaluation;
mod responder;
mod stakes;
mod total;

pub(super) use backward::final_values;
pub use evaluation::{BestResponse, Evaluation, Regret};
pub(crate) use evaluation::{best_response, evaluate, regret};
pub(super) use responder::{Payoffs, Problem, Responder, Rounding, Shaping};
pub(super) use stakes::{RelativeRule, Shortfall};

use super::engine::{Engine, PerState, Summary, WORTH_SHARING};
use super::kernels::{dot, larger, largest, magnitude, smaller, smallest};
use crate::game::{Criterion, Game, Player};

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

/// Bounds on the row player's value, in the solver's sign. With a horizon, they run over the states of each step.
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
        let game = engine.game;
        if game.criterion() != Criterion::Discounted {
            let bound = |player, own, opponent| {
                let own = (fixed == Some(player)).then_some(own);
                best_case(engine, player, opponent, own, estimate, effort)
            };
            let (upper, lower) = match engine.pass_work() < WORTH_SHARING {
                true => (bound(Player::Row, x, y), bound(Player::Column, y, x)),
                false => rayon::join(|| bound(Player::Row, x, y), || bound(Player::Column, y, x)),
            };
            return Self::between(lower, upper, estimate);
        }
        let guess = plausible(engine.game, estimate);
        let mut bounds = [Player::Row, Player::Column].map(|player| vec![ceiling(game, player); guess.len()]);
        let slack = bound_in_one_pass(engine, x, y, &guess, fixed, &mut bounds);
        if slack > effort.accuracy && effort.work > 2 * engine.pass_work() as u64 {
            for ((player, own, opponent), bound) in
                [(Player::Row, x, y), (Player::Column, y, x)].into_iter().zip(&mut bounds)
            {
                let own = (fixed == Some(player)).then_some(own);
                let payoffs = Payoffs::Signed(game.payoffs());
                let problem = Problem { player, payoffs, opponent, own, rounding: Rounding::Granted };
                respond(engine, problem, guess.clone(), effort, Some(bound));
            }
        }
        let [upper, mut lower] = bounds;
        lower.iter_mut().for_each(|bound| *bound = -*bound);
        Self::between(lower, upper, estimate)
    }

    pub fn between(lower: Vec<f64>, upper: Vec<f64>, estimate: &[f64]) -> Self {
        let bounds = || lower.iter().zip(&upper);
        let values = estimate.iter().zip(bounds()).map(|(value, (&lower, &upper))| value.max(lower).min(upper));
        let gap = bounds().fold(0.0, |gap, (&lower, &upper)| larger(gap, width(lower, upper)));
        Self { values: values.collect(), gap, lower, upper }
    }

    pub fn width(&self, state: usize) -> f64 {
        width(self.lower[state], self.upper[state])
    }

    /// An estimate for a random start is 0 where unfinished bounds leave it infinite in both directions.
    pub fn value_at_start(&self, game: &Game) -> f64 {
        Some(game.start().mean(&self.values)).filter(|value| !value.is_nan()).unwrap_or(0.0)
    }

    /// Roughly the gap below which rounding errors may keep any pair's certificate from going.
    pub fn rounding_floor(&self, game: &Game) -> f64 {
        64.0 * f64::EPSILON * game.effective_horizon() * (magnitude(&self.values) + game.payoff_scale())
    }
}

/// The distance between two bounds, which is 0 for equal infinities.
pub(super) fn width(lower: f64, upper: f64) -> f64 {
    if lower == upper { 0.0 } else { upper - lower }
}

/// A proved bound on what `player` can get against `opponent`, or by `own` if that is given. It is in the row player's
/// sign, for a game with a horizon or without a discount.
pub(super) fn best_case(
    engine: &Engine,
    player: Player,
    opponent: &[f64],
    own: Option<&[f64]>,
    guess: &[f64],
    effort: Effort,
) -> Vec<f64> {
    let payoffs = Payoffs::Signed(engine.game.payoffs());
    let problem = Problem { player, payoffs, opponent, own, rounding: Rounding::Granted };
    respond(engine, problem, guess.to_vec(), effort, None)
}

/// The estimate within the range of possible values, and exact at terminal states.
pub(super) fn plausible(game: &Game, estimate: &[f64]) -> Vec<f64> {
    let least = -ceiling(game, Player::Column);
    let most = ceiling(game, Player::Row);
    let place = |(state, value): (usize, &f64)| match game.structure().is_terminal(state) {
        true => 0.0,
        false => value.max(least).min(most),
    };
    estimate.iter().enumerate().map(place).collect()
}

/// Tightens both players' bounds by one backup of `guess`, which is all that a solved game needs.
/// Gives how far they may lie beyond the exact best responses' values.
fn bound_in_one_pass(
    engine: &Engine,
    x: &[f64],
    y: &[f64],
    guess: &[f64],
    fixed: Option<Player>,
    [upper, lower]: &mut [Vec<f64>; 2],
) -> f64 {
    let game = engine.game;
    let mut gains = vec![0.0; guess.len()];
    let mut losses = vec![0.0; guess.len()];
    let size = magnitude(&<[f64; 2]>::from(game.payoff_bounds())) + 2.0 * magnitude(guess);
    let outputs = [PerState::values(&mut gains), PerState::values(&mut losses)];
    let summary = engine.each_state(None, outputs, |state, scratch, [gain, loss]| {
        if game.structure().is_terminal(state) {
            return Summary::default();
        }
        let x = &x[game.layout(Player::Row).actions(state)];
        let y = &y[game.layout(Player::Column).actions(state)];
        let q = engine.stage(state, game.payoffs(), guess, &mut scratch.stage);
        scratch.gradients.compute(engine.kernels, q, x, y);
        let gains = &scratch.gradients.gains;
        let losses = &scratch.gradients.losses;
        let most = if fixed == Some(Player::Row) { dot(x, gains) } else { largest(gains) };
        let least = if fixed == Some(Player::Column) { dot(y, losses) } else { smallest(losses) };
        let rounding = size * (summing_error(game.most_successors()) + mixing_error(x) + mixing_error(y));
        gain[0] = most - guess[state] + rounding;
        loss[0] = guess[state] - least + rounding;
        Summary { residual: larger(gain[0].abs(), loss[0].abs()), ..Summary::default() }
    });
    tighten(game, Player::Row, guess, |_| 0.0, &gains, upper);
    tighten(game, Player::Column, guess, |_| 0.0, &losses, lower);
    game.effective_horizon() * summary.residual
}

/// The values of a problem, in the row player's sign. If it rounds up, `bound` is tightened on the way.
fn respond(engine: &Engine, problem: Problem, guess: Vec<f64>, effort: Effort, bound: Option<&mut [f64]>) -> Vec<f64> {
    let mut values = match engine.game.criterion() {
        Criterion::Discounted => return respond_with_discount(engine, problem, guess, effort, bound),
        Criterion::Horizon(_) => backward::respond(engine, problem, effort),
        Criterion::Total => total::respond(engine, problem, &guess, effort).values,
    };
    bound.into_iter().flatten().zip(&values).for_each(|(bound, &value)| *bound = smaller(value, *bound));
    values.iter_mut().for_each(|value| *value *= problem.player.sign());
    values
}

fn respond_with_discount(
    engine: &Engine,
    problem: Problem,
    mut guess: Vec<f64>,
    effort: Effort,
    mut bound: Option<&mut [f64]>,
) -> Vec<f64> {
    let game = engine.game;
    let horizon = engine.game.effective_horizon();
    let mut responder = Responder::new(engine.game, problem.player);
    let scale = game.working_scale();
    let work_limit = engine.work().saturating_add(effort.work);
    let gives_up = || engine.work() > work_limit || engine.is_interrupted();
    for _ in (0..MOST_ROUNDS).take_while(|_| !gives_up()) {
        let last_digit = f64::EPSILON * (magnitude(&guess).min(horizon * scale) + scale);
        let accuracy = if effort.accuracy > 0.0 { effort.accuracy } else { last_digit };
        let mut left = responder.measure(engine, problem, None, &guess);
        if horizon * left.residual > accuracy && !gives_up() {
            for block in game.structure().blocks().iter().take_while(|_| !gives_up()) {
                responder.solve(engine, problem, block, accuracy / (4.0 * horizon), work_limit);
            }
            left = responder.check(engine, problem);
        }
        if let Some(bound) = &mut bound {
            tighten(game, problem.player, &guess, |state| responder.corrections[state], &responder.residuals, bound);
        }
        responder.apply(problem.player, 0..game.state_count(), &mut guess);
        if horizon * (left.residual + left.noise) <= accuracy {
            break;
        }
    }
    guess
}

/// The most that a player could get even if the other helped, in that player's sign.
fn ceiling(game: &Game, player: Player) -> f64 {
    let (least, most) = game.payoff_bounds();
    let best = if player == Player::Row { most } else { -least };
    if best > 0.0 && game.effective_horizon() > 1.0 { (best * game.effective_horizon()).next_up() } else { best }
}

/// Lowers a player's `bound` to what is proved by the `residuals` of a corrected guess. All but the
/// guess are in that player's sign.
fn tighten(
    game: &Game,
    player: Player,
    guess: &[f64],
    correction: impl Fn(usize) -> f64,
    residuals: &[f64],
    bound: &mut [f64],
) {
    let later = (game.effective_horizon() - 1.0) * larger(largest(residuals), 0.0);
    for (state, (bound, &residual)) in bound.iter_mut().zip(residuals).enumerate() {
        let rounding = 4.0 * f64::EPSILON * (correction(state).abs() + residual.abs() + later);
        let proved = match (correction(state) + residual + later + rounding, player.sign() * guess[state]) {
            _ if game.structure().is_terminal(state) => 0.0,
            (0.0, guess) => guess,
            (excess, guess) => (guess + excess).next_up(),
        };
        *bound = smaller(proved, *bound);
    }
}

/// The relative error of a backup over `entries` successors, whose probabilities were rounded too.
#[inline(always)]
fn summing_error(entries: usize) -> f64 {
    (3 * entries + 4) as f64 * f64::EPSILON
}

/// The relative error of a mean over a mix, which itself sums to 1 only roughly.
#[inline]
fn mixing_error(mix: &[f64]) -> f64 {
    let (sum, terms) = mix.iter().fold((0.0, 0), |(sum, terms), &p| (sum + p, terms + u32::from(p > 0.0)));
    2.0 * (sum - 1.0f64).abs() + f64::from(terms) * f64::EPSILON
}
