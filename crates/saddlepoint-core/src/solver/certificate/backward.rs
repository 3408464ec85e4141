//! Best responses over a horizon, by backward induction. Values are in the responder's sign, step after step.

use super::{Effort, Payoffs, Problem, Rounding, mixing_error, summing_error};
use crate::game::{Game, at_step};
use crate::solver::engine::{Engine, PerState, Summary};
use crate::solver::kernels::{dot, larger, largest, magnitude};
use crate::solver::linear::support;

/// What each state is worth when the horizon is reached.
pub(in crate::solver) fn final_values(game: &Game, unfinished: f64) -> Vec<f64> {
    (0..game.state_count()).map(|state| if game.structure().is_terminal(state) { 0.0 } else { unfinished }).collect()
}

/// If rounding is granted, the values are bounds. They stay so if the work is cut short.
pub(super) fn respond(engine: &Engine, problem: Problem, effort: Effort) -> Vec<f64> {
    let game = engine.game;
    let Problem { player, .. } = problem;
    let states = game.state_count();
    let unfinished = match problem.payoffs {
        Payoffs::Signed(_) => game.unfinished_payoff(),
        Payoffs::Sizes(_) => game.unfinished_payoff().abs(),
    };
    let last = final_values(game, player.sign() * unfinished);
    let largest_payoff = magnitude(&<[f64; 2]>::from(game.payoff_bounds()));
    let is_hurried = effort.work < (game.step_count() * engine.pass_work()) as u64;
    let margin = f64::from(problem.rounding == Rounding::Granted);
    let mut values = vec![0.0; game.step_count() * states];
    for step in (0..game.step_count()).rev() {
        let (now, later) = values[step * states..].split_at_mut(states);
        let next = later.get(..states).unwrap_or(&last);
        let opponent = at_step(problem.opponent, game.action_count(player.other()), step);
        let own = problem.own.map(|own| at_step(own, game.action_count(player), step));
        let gives_up = || is_hurried || engine.is_interrupted();
        if !gives_up() {
            engine.each_state(None, [PerState::values(now)], |state, scratch, [value]| {
                let replies = &opponent[game.actions(player.other(), state)];
                let own = own.map(|own| &own[game.actions(player, state)]);
                let error =
                    summing_error(game.most_successors()) + mixing_error(replies) + own.map_or(0.0, mixing_error);
                let worths = &mut scratch.gradients.gains;
                worths.clear();
                worths.extend((0..game.actions(player, state).len()).map(|action| {
                    let (sum, size) = action_value(game, problem, (state, action), replies, next);
                    sum + margin * error * size
                }));
                value[0] = own.map_or_else(|| largest(worths), |own| dot(own, worths));
                Summary::default()
            });
        }
        if gives_up() {
            now.fill((larger(largest(next), 0.0) + largest_payoff).next_up());
        }
    }
    values
}

/// The responder's expected payoff for an action, with the `next` values, and the size of its terms. Infinities of both
/// signs count in its favour.
#[inline]
pub(super) fn action_value(
    game: &Game,
    problem: Problem,
    (state, action): (usize, usize),
    replies: &[f64],
    next: &[f64],
) -> (f64, f64) {
    let mut sum = 0.0;
    let mut size = 0.0;
    for (reply, chance) in support(replies) {
        let cell = game.cell_of(problem.player, state, action, reply);
        let (successors, probabilities) = game.outcomes(cell);
        let payoff = problem.player.sign() * problem.payoff(cell);
        let mut later = 0.0;
        let mut later_size = 0.0;
        for (&successor, probability) in successors.iter().zip(probabilities) {
            let term = probability * next[successor as usize];
            later += term;
            later_size += term.abs();
        }
        sum += chance * (payoff + game.discount() * later);
        size += chance * (payoff.abs() + later_size);
    }
    (if sum.is_nan() { f64::INFINITY } else { sum }, size)
}
