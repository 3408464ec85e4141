//! Best responses to, and values of, policies that a user supplies.
//!
//! Once `stop` is raised these return early, and their results must be thrown away.

use std::sync::atomic::AtomicBool;

use super::backward::{self, action_value, final_values};
use super::{Certificate, Effort, Payoffs, Problem, Responder, Rounding, best_case, plausible, respond, total, width};
use crate::game::{Criterion, Faults, Game, Opponent, Player, Policy, Restriction, at_step, quoted};
use crate::solver::engine::Engine;
use crate::solver::kernels::{larger, largest};

/// A value without a discount is given only if it is proved to this share of its size, or of the payoffs'.
const PROVED_SHARE: f64 = 1e-6;

/// A pure policy that is optimal from every state against a fixed opponent.
///
/// With a horizon, each of its lists has a part for each step.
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

/// What a pair of policies earns, and what each guarantees. With a horizon, that is from the first step.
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
    /// `upper - lower` at the start: what the players together would gain by best responses.
    pub nash_conv: f64,
    /// Half of that, as OpenSpiel names it.
    pub exploitability: f64,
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

pub(crate) fn best_response(game: &Game, opponent: &Opponent, stop: &AtomicBool) -> Result<BestResponse, Faults> {
    let allowed = Restriction::without_forbidden(game);
    let engine = Engine::new(allowed.game(), Some(stop));
    let opponent = Opponent { player: opponent.player, policy: allowed.restrict(opponent.player, &opponent.policy) };
    let best = BestResponse::find(&engine, &opponent, &vec![0.0; game.state_count()]);
    best.confirm(&engine, game, &opponent)?;
    Ok(best.in_whole_game(&allowed))
}

pub(crate) fn evaluate(game: &Game, row: &[f64], column: &[f64], stop: &AtomicBool) -> Result<Evaluation, Faults> {
    let allowed = Restriction::without_forbidden(game);
    let engine = Engine::new(allowed.game(), Some(stop));
    let x = allowed.restrict(Player::Row, row);
    let y = allowed.restrict(Player::Column, column);
    let earned = pair_values(&engine, game, Player::Row, &x, &y)?;
    let Certificate { mut lower, mut upper, .. } = Certificate::of(&engine, &x, &y, &earned, None, Effort::EXACT);
    lower.truncate(game.state_count());
    upper.truncate(game.state_count());
    let Certificate { lower, upper, values, gap } = Certificate::between(lower, upper, &earned);
    let (lower, upper) = game.objective().orient_bounds(lower, upper);
    let values = game.objective().orient_all(values);
    let widths: Vec<f64> = lower.iter().zip(&upper).map(|(&lower, &upper)| width(lower, upper)).collect();
    let nash_conv = game.start().mean(&widths);
    Ok(Evaluation {
        value: at_start(game, &values)?,
        values,
        lower,
        upper,
        gap,
        nash_conv,
        exploitability: nash_conv / 2.0,
    })
}

pub(crate) fn regret(game: &Game, own: &[f64], opponent: &Opponent, stop: &AtomicBool) -> Result<Regret, Faults> {
    let allowed = Restriction::without_forbidden(game);
    let engine = Engine::new(allowed.game(), Some(stop));
    let player = opponent.player.other();
    let opponent = Opponent { player: opponent.player, policy: allowed.restrict(opponent.player, &opponent.policy) };
    let earned = pair_values(&engine, game, player, &allowed.restrict(player, own), &opponent.policy)?;
    let best = BestResponse::find(&engine, &opponent, &earned);
    best.confirm(&engine, game, &opponent)?;
    let shortfalls = best.values.iter().zip(&earned).map(|(&best, &earned)| player.sign() * width(earned, best));
    let regret = shortfalls.fold(0.0, larger) + 0.0;
    let values = game.objective().orient_all(earned);
    Ok(Regret { value: at_start(game, &values)?, values, best_response: best.in_whole_game(&allowed), regret })
}

/// What a pair earns from the first step. `whole` has the names of the states.
fn pair_values(
    engine: &Engine,
    whole: &Game,
    player: Player,
    own: &[f64],
    opponent: &[f64],
) -> Result<Vec<f64>, Faults> {
    let states = whole.state_count();
    let payoffs = Payoffs::Signed(engine.game.payoffs());
    let problem = Problem { player, payoffs, opponent, own: Some(own), rounding: Rounding::Ignored };
    let mut values = respond(engine, problem, vec![0.0; states], Effort::EXACT, None);
    values.truncate(states);
    if engine.game.criterion() == Criterion::Total {
        let most = best_case(engine, player, opponent, Some(own), &values, Effort::EXACT);
        let least = best_case(engine, player.other(), own, Some(opponent), &values, Effort::EXACT);
        confirm(whole, [&least, &values, &most])?;
    }
    Ok(values)
}

/// Refuses values that are not pinned down by the proved bounds on either side of them.
fn confirm(game: &Game, [first, values, second]: [&[f64]; 3]) -> Result<(), Faults> {
    let is_near = |bound: f64, value: f64| {
        bound == value || (bound - value).abs() < PROVED_SHARE * (value.abs() + game.working_scale())
    };
    let is_open = |&state: &usize| !is_near(first[state], values[state]) || !is_near(second[state], values[state]);
    let Some(state) = (0..values.len()).find(is_open) else { return Ok(()) };
    let [first, second] = [first[state], second[state]].map(|bound| game.objective().orient(bound));
    let message = match first.is_infinite() && first == -second {
        true => "the sum has no expected value: play may go on to gain without end, or to lose without end".to_owned(),
        false => format!(
            "play lasts so long that doubles cannot find its value, which lies between {:?} and {:?}",
            first.min(second),
            first.max(second)
        ),
    };
    Err(Faults::one(format!("state {}", quoted(&game.state_name(state))), message))
}

fn at_start(game: &Game, values: &[f64]) -> Result<f64, Faults> {
    let value = game.start().mean(values);
    match value.is_nan() {
        true => Err(Faults::one("start", "the sum has no expected value: it is infinite in both directions")),
        false => Ok(value),
    }
}

impl BestResponse {
    /// What the opponent's policy gives away at the start, where `game_value` is from
    /// [`Evaluator::game_value`](crate::Evaluator::game_value).
    pub fn opponent_exploitability(&self, game: &Game, game_value: f64) -> f64 {
        larger(self.player.sign() * game.objective().orient(width(game_value, self.value)), 0.0) + 0.0
    }

    /// The part for one step of the game's horizon, counted from 0.
    ///
    /// # Errors
    ///
    /// The game has no such step, or this is not a whole response in it.
    pub fn at_step(&self, game: &Game, step: u32) -> Result<Self, Faults> {
        let part = self.part(game, game.check_step(step)?);
        part.ok_or_else(|| Faults::one("step", format!("this response does not hold step {step}")))
    }

    fn part(&self, game: &Game, step: usize) -> Option<Self> {
        let part = |numbers: &[f64], length: usize| Some(numbers.get(step * length..)?.get(..length)?.to_vec());
        let values = part(&self.values, game.state_count())?;
        Some(Self {
            player: self.player,
            policy: part(&self.policy, game.action_count(self.player))?,
            value: game.start().mean(&values),
            values,
            action_values: part(&self.action_values, game.action_count(self.player))?,
        })
    }

    /// In the solver's sign.
    pub(in crate::solver) fn find(engine: &Engine, opponent: &Opponent, estimate: &[f64]) -> Self {
        let game = engine.game;
        let player = opponent.player.other();
        let payoffs = Payoffs::Signed(game.payoffs());
        let problem = Problem { player, payoffs, opponent: &opponent.policy, own: None, rounding: Rounding::Ignored };
        match game.criterion() {
            Criterion::Discounted => Self::with_discount(engine, problem, estimate),
            Criterion::Horizon(_) => {
                Self::from_values(game, problem, backward::respond(engine, problem, Effort::EXACT), None)
            }
            Criterion::Total => {
                let answer = total::respond(engine, problem, estimate, Effort::EXACT);
                Self::from_values(game, problem, answer.values, Some(&answer.picks))
            }
        }
    }

    /// `values` are in the responder's sign. Without `picks` it is greedy, which with cycles could stay for ever.
    fn from_values(game: &Game, problem: Problem, mut values: Vec<f64>, picks: Option<&[u32]>) -> Self {
        let player = problem.player;
        let states = game.state_count();
        let last = game.horizon().map(|_| final_values(game, player.sign() * game.unfinished_payoff()));
        let mut policy = vec![0.0; game.step_count() * game.action_count(player)];
        let mut action_values = Vec::with_capacity(policy.len());
        for step in 0..game.step_count() {
            let next = values.get((step + 1) * states..(step + 2) * states).or(last.as_deref()).unwrap_or(&values);
            let opponent = at_step(problem.opponent, game.action_count(player.other()), step);
            for state in 0..states {
                let first = action_values.len();
                let replies = &opponent[game.actions(player.other(), state)];
                let actions = 0..game.actions(player, state).len();
                action_values
                    .extend(actions.map(|action| action_value(game, problem, (state, action), replies, next).0));
                let worths = &action_values[first..];
                let best = largest(worths);
                let greedy = || worths.iter().position(|&worth| worth == best).unwrap_or(0);
                policy[first + picks.map_or_else(greedy, |picks| picks[state] as usize)] = 1.0;
            }
        }
        values.iter_mut().chain(&mut action_values).for_each(|value| *value *= player.sign());
        Self { player, policy, value: game.start().mean(&values), values, action_values }
    }

    /// Without a discount, proves that the policy earns the values and that none earns more.
    fn confirm(&self, engine: &Engine, whole: &Game, opponent: &Opponent) -> Result<(), Faults> {
        if engine.game.criterion() != Criterion::Total {
            return Ok(());
        }
        let Self { player, policy, values, .. } = self;
        let most = best_case(engine, *player, &opponent.policy, None, values, Effort::EXACT);
        let least = best_case(engine, opponent.player, policy, Some(&opponent.policy), values, Effort::EXACT);
        confirm(whole, [&least, values, &most])?;
        at_start(whole, values).map(drop)
    }

    fn with_discount(engine: &Engine, problem: Problem, estimate: &[f64]) -> Self {
        let game = engine.game;
        let player = problem.player;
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
