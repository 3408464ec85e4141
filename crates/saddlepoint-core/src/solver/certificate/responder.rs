//! One player's decision problem against a fixed opponent, solved as a correction to a guess.
//!
//! Values grow with the horizon and would drown small errors in rounding. So the guess is first
//! moved into the payoffs, which turns them into *advantages*, and only the correction is solved for.
//! Advantages and corrections are in the responder's sign: it maximizes them.
//!
//! Every allowance for rounding is in proportion to the numbers that one action in one state sums. A state with huge
//! values therefore loosens only the bounds of states from which a best response goes there.

use super::{mixing_error, summing_error};
use crate::game::{Block, Game, Player};
use crate::solver::engine::{Engine, PerState, Summary};
use crate::solver::kernels::{dot, gather, larger, largest};
use crate::solver::linear::{Chain, support};

/// Steps that may neither raise the values nor lower the residual. Only rounding makes policy iteration cycle.
const MOST_IDLE_STEPS: usize = 8;
/// Steps after which changes are followed state by state.
const STEPS_BEFORE_CHASE: usize = 4;
/// Corrections are solved with this many times the allowance that they are checked with. A residual within half of it
/// is left as it is, and the check still finds no gain there.
const CUSHION: f64 = 8.0;

#[derive(Clone, Copy)]
pub(in crate::solver) enum Payoffs<'a> {
    Signed(&'a [f64]),
    /// Their absolute values, whose sum is the stakes.
    Sizes(&'a [f64]),
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::solver) enum Rounding {
    Ignored,
    /// Every rounding error is granted to the responder, so that the result is a bound.
    Granted,
}

/// Who responds to what.
#[derive(Clone, Copy)]
pub(in crate::solver) struct Problem<'a> {
    pub player: Player,
    pub payoffs: Payoffs<'a>,
    pub opponent: &'a [f64],
    /// A policy that the responder must keep to, which makes this an evaluation.
    pub own: Option<&'a [f64]>,
    pub rounding: Rounding,
}

pub(in crate::solver) struct Responder {
    /// By action.
    pub advantages: Vec<f64>,
    pub corrections: Vec<f64>,
    /// By state: how much one more backup would add to the correction.
    pub residuals: Vec<f64>,
    policy: Vec<f64>,
    chain: Chain,
}

/// A cell's payoff less what a guess of the values predicts for it.
pub(in crate::solver) struct Shaping<'a> {
    game: &'a Game,
    guess: &'a [f64],
    here: f64,
    /// `(1 - discount) * here`, as the sum of a rounded product and what it lost.
    leak: (f64, f64),
}

impl<'a> Shaping<'a> {
    #[inline]
    pub fn at(game: &'a Game, guess: &'a [f64], state: usize) -> Self {
        let here = guess[state];
        let rate = 1.0 - game.discount();
        let lost = rate.mul_add(here, -(rate * here)) + ((1.0 - rate) - game.discount()) * here;
        Self { game, guess, here, leak: (rate * here, lost) }
    }

    /// The advantage, and the size of the terms that it was summed from.
    #[inline(always)]
    pub fn advantage(&self, cell: usize, payoff: f64) -> (f64, f64) {
        let (successors, probabilities) = self.game.outcomes(cell);
        if successors.is_empty() {
            return (payoff - self.here, (payoff - self.here).abs());
        }
        let mut drift = 0.0;
        let mut size = 0.0;
        for (&next, probability) in successors.iter().zip(probabilities) {
            let term = probability * (self.guess[next as usize] - self.here);
            drift += term;
            size += term.abs();
        }
        let net = (payoff - self.leak.0) - self.leak.1;
        (net + self.game.discount() * drift, net.abs() + 2.0 * self.leak.1.abs() + size)
    }
}

impl Problem<'_> {
    #[inline(always)]
    pub(super) fn payoff(&self, cell: usize) -> f64 {
        match self.payoffs {
            Payoffs::Signed(payoffs) => payoffs[cell],
            Payoffs::Sizes(payoffs) => payoffs[cell].abs(),
        }
    }

    /// 1 if rounding errors count, else 0.
    #[inline(always)]
    fn margin(&self) -> f64 {
        f64::from(self.rounding == Rounding::Granted)
    }

    /// The relative error of backing up a state.
    #[inline]
    fn backup_error(&self, game: &Game, state: usize) -> f64 {
        summing_error(game.most_successors()) + self.mixing_error(game, state)
    }

    /// For each of the responder's actions, the mean of `term(cell)` over the opponent's mix.
    #[inline(always)]
    fn expect(&self, game: &Game, state: usize, played: &mut Played, out: &mut [f64], term: impl Fn(usize) -> f64) {
        let first = game.cells(state).start;
        let columns = game.shape(state).1;
        let mix = &self.opponent[game.layout(self.player.other()).actions(state)];
        if self.player == Player::Row {
            played.clear();
            played.extend(support(mix));
            for (a, out) in out.iter_mut().enumerate() {
                *out = played.iter().map(|&(b, chance)| chance * term(first + a * columns + b)).sum();
            }
        } else {
            out.fill(0.0);
            for (a, chance) in support(mix) {
                out.iter_mut().zip(first + a * columns..).for_each(|(out, cell)| *out += chance * term(cell));
            }
        }
    }

    /// The worth of a state whose actions have these values.
    #[inline]
    fn choose(&self, game: &Game, state: usize, values: &[f64]) -> f64 {
        self.own.map_or_else(|| largest(values), |own| dot(&own[game.layout(self.player).actions(state)], values))
    }

    #[inline]
    fn mixing_error(&self, game: &Game, state: usize) -> f64 {
        let error = |policy: &[f64], player| mixing_error(&policy[game.layout(player).actions(state)]);
        error(self.opponent, self.player.other()) + self.own.map_or(0.0, |own| error(own, self.player))
    }

    /// The discounted corrections that follow each action, each raised by the share `allowance` of its size.
    #[inline(always)]
    fn continuations(&self, at: At, played: &mut Played, corrections: &[f64], allowance: f64, out: &mut [f64]) {
        let raised = |next: usize| corrections[next] + allowance * corrections[next].abs();
        self.expect(at.game, at.state, played, out, |cell| {
            let (successors, probabilities) = at.game.outcomes(cell);
            at.game.discount() * gather(successors, probabilities, raised)
        });
    }
}

#[derive(Clone, Copy)]
struct At<'a> {
    game: &'a Game,
    state: usize,
}

type Played = Vec<(usize, f64)>;

impl Responder {
    pub fn new(game: &Game, player: Player) -> Self {
        let actions = game.layout(player).action_count();
        let states = game.state_count();
        Self {
            advantages: vec![0.0; actions],
            corrections: vec![0.0; states],
            residuals: vec![0.0; states],
            policy: vec![0.0; actions],
            chain: Chain::default(),
        }
    }

    /// Computes the advantages over `guess`, which is in the row player's sign. Corrections must be 0.
    pub fn measure(&mut self, engine: &Engine, problem: Problem, block: Option<&Block>, guess: &[f64]) -> Summary {
        let game = engine.game;
        let sign = problem.player.sign();
        let margin = problem.margin();
        let outputs = [
            PerState::actions(game.layout(problem.player), &mut self.advantages),
            PerState::values(&mut self.residuals),
        ];
        engine.each_state(block, outputs, |state, scratch, [advantages, residual]| {
            let shaping = Shaping::at(game, guess, state);
            let mixing_error = problem.mixing_error(game, state);
            problem.expect(game, state, &mut scratch.played, advantages, |cell| {
                let (advantage, size) = shaping.advantage(cell, problem.payoff(cell));
                sign * advantage + margin * size * (mixing_error + summing_error(game.entries(cell..cell + 1).len()))
            });
            residual[0] = problem.choose(game, state, advantages);
            Summary { residual: residual[0].abs(), ..Summary::default() }
        })
    }

    /// Backs all the corrections up once, into residuals that a bound may rest on.
    pub fn check(&mut self, engine: &Engine, problem: Problem) -> Summary {
        self.improve(engine, problem, None)
    }

    /// Backs the corrections up once into the residuals, and makes the policy greedy. Within a block, which is being
    /// solved, the residuals have their cushion.
    fn improve(&mut self, engine: &Engine, problem: Problem, block: Option<&Block>) -> Summary {
        let game = engine.game;
        let layout = game.layout(problem.player);
        let advantages = &self.advantages;
        let corrections = &self.corrections;
        let cushion = if block.is_some() { CUSHION } else { 1.0 };
        let outputs = [PerState::actions(layout, &mut self.policy), PerState::values(&mut self.residuals)];
        engine.each_state(block, outputs, |state, scratch, [mix, residual]| {
            let error = problem.backup_error(game, state);
            let allowance = cushion * problem.margin() * error;
            let values = &mut scratch.gradients.gains;
            values.resize(mix.len(), 0.0);
            problem.continuations(At { game, state }, &mut scratch.played, corrections, allowance, values);
            for (value, advantage) in values.iter_mut().zip(&advantages[layout.actions(state)]) {
                *value += advantage;
            }
            let worth = problem.choose(game, state, values);
            let size = worth.abs() + corrections[state].abs();
            residual[0] = worth - corrections[state] + allowance * size;
            let is_rounding = residual[0].abs() <= CUSHION / 2.0 * error * size;
            if block.is_some() && is_rounding {
                residual[0] = 0.0;
            }
            let mut summary = Summary { residual: residual[0].abs(), noise: error * size, ..Summary::default() };
            let tie = 4.0 * f64::EPSILON * size;
            if problem.own.is_none() && support(mix).map(|(a, _)| values[a] < worth - tie).max() != Some(false) {
                // Sharing among ties lets news of a distant payoff travel far in one evaluation.
                let share = 1.0 / values.iter().filter(|&&value| value == worth).count() as f64;
                mix.iter_mut().zip(&*values).for_each(|(p, &value)| *p = if value == worth { share } else { 0.0 });
                summary.change = 1.0;
            }
            summary
        })
    }

    /// Solves a block's corrections to a residual of `target`, given those of the blocks after it.
    pub fn solve(&mut self, engine: &Engine, problem: Problem, block: &Block, target: f64, work_limit: u64) {
        if !block.connected {
            return self.solve_lone_states(engine, problem, block);
        }
        // Policy iteration still converges when each evaluation is only this accurate.
        let forcing = (0.25 / engine.game.effective_horizon()).min(0.05);
        let mut previous = f64::INFINITY;
        let mut least_residual = f64::INFINITY;
        let mut most_total = f64::MIN;
        let mut idle = 0;
        for step in 0..200 + block.len() {
            let Summary { residual, change, .. } = self.improve(engine, problem, Some(block));
            let settled = change == 0.0 && step > 0;
            let total = engine.game.structure().states(block).iter().map(|&s| self.corrections[s as usize]).sum();
            // The guess that the first step starts from need not be any policy's values.
            if step > 0 {
                idle = if residual < least_residual || total > most_total { 0 } else { idle + 1 };
                least_residual = least_residual.min(residual);
                most_total = most_total.max(total);
            }
            let stuck = (settled && residual > 0.9 * previous) || idle > MOST_IDLE_STEPS;
            if residual <= target || stuck || engine.work() > work_limit || engine.is_interrupted() {
                return;
            }
            if !settled && step >= STEPS_BEFORE_CHASE && self.chase(engine, problem, block) {
                self.improve(engine, problem, Some(block));
            }
            if !settled {
                let own = problem.own.unwrap_or(&self.policy);
                match problem.player {
                    Player::Row => self.chain.set(engine, block, own, problem.opponent, 1.0),
                    Player::Column => self.chain.set(engine, block, problem.opponent, own, 1.0),
                }
            }
            let tolerance = if settled || problem.own.is_some() { 0.0 } else { forcing * residual };
            let tolerance = tolerance.max(target / 4.0).max(f64::EPSILON * residual);
            self.chain.correct(engine, block, &self.residuals, tolerance, &mut self.corrections);
            previous = if settled { residual } else { f64::INFINITY };
        }
    }

    /// Improves states in place, for as long as that changes their actions.
    fn chase(&mut self, engine: &Engine, problem: Problem, block: &Block) -> bool {
        let game = engine.game;
        let Self { advantages, corrections, residuals, policy, .. } = self;
        engine.chase(block, residuals, |state, scratch| {
            let actions = game.actions(problem.player, state);
            let values = &mut scratch.gradients.gains;
            values.resize(actions.len(), 0.0);
            problem.continuations(At { game, state }, &mut scratch.played, corrections, 0.0, values);
            values.iter_mut().zip(&advantages[actions.clone()]).for_each(|(value, advantage)| *value += advantage);
            let worth = largest(values);
            let mix = &mut policy[actions];
            let gains = worth - dot(mix, values) > 64.0 * f64::EPSILON * worth.abs();
            if gains {
                mix.fill(0.0);
                mix[values.iter().position(|&value| value == worth).unwrap_or(0)] = 1.0;
            }
            corrections[state] = worth;
            gains
        })
    }

    /// A state that can return only to itself has a closed form.
    fn solve_lone_states(&mut self, engine: &Engine, problem: Problem, block: &Block) {
        let game = engine.game;
        let advantages = &self.advantages;
        let corrections = &self.corrections;
        engine.each_state(Some(block), [PerState::values(&mut self.residuals)], |state, scratch, [solved]| {
            let advantages = &advantages[game.layout(problem.player).actions(state)];
            let values = &mut scratch.gradients.gains;
            let stays = &mut scratch.gradients.losses;
            values.resize(advantages.len(), 0.0);
            let allowance = CUSHION * problem.margin() * problem.backup_error(game, state);
            problem.continuations(At { game, state }, &mut scratch.played, corrections, allowance, values);
            values.iter_mut().zip(advantages).for_each(|(value, advantage)| *value += advantage);
            let total = |value: f64, stay: f64| {
                let visits = 1.0 / (1.0 - game.discount() * stay.min(1.0));
                visits * (value + allowance * visits * value.abs())
            };
            solved[0] = total(problem.choose(game, state, values), 0.0);
            if game.structure().loops(state) && !game.structure().is_terminal(state) {
                stays.resize(advantages.len(), 0.0);
                problem.expect(game, state, &mut scratch.played, stays, |cell| game.chance_of_staying(state, cell));
                solved[0] = match problem.own {
                    Some(_) => total(problem.choose(game, state, values), problem.choose(game, state, stays)),
                    None => values.iter().zip(&*stays).map(|(&value, &stay)| total(value, stay)).fold(f64::MIN, larger),
                };
            }
            Summary::default()
        });
        for &state in game.structure().states(block) {
            self.corrections[state as usize] = self.residuals[state as usize];
        }
    }

    /// Moves the corrections of these states into `guess`.
    pub fn apply(&mut self, player: Player, states: impl Iterator<Item = usize>, guess: &mut [f64]) {
        states.for_each(|state| guess[state] += player.sign() * std::mem::take(&mut self.corrections[state]));
    }
}
