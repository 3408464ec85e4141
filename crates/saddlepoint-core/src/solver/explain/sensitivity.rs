//! The payoffs to which the start's value responds most.

use std::collections::HashMap;

use super::stage::{Profile, Stage};
use super::visits;
use crate::game::Player;

/// How the start's value responds to one payoff. Actions are counted within their state.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sensitivity {
    /// The cell's state.
    pub state: usize,
    /// The row player's action.
    pub row_action: usize,
    /// The column player's action.
    pub column_action: usize,
    /// The payoff as it is.
    pub payoff: f64,
    /// The change in the value for each unit of a small change in the payoff: visits times both probabilities.
    pub rate: f64,
    /// Whether other policies may be optimal too, here or on the way here. The value may then respond at one rate to a
    /// rise and at another to a fall.
    pub one_sided: bool,
}

/// The `count` largest rates. Actions that cost at most `tie` count as optimal.
pub(super) fn largest(profile: Profile, visits: &[f64], tie: f64, count: usize) -> Vec<Sensitivity> {
    let game = profile.engine.game;
    let mut rates = HashMap::<(usize, usize), f64>::new();
    let mut ties = Ties::new(profile, tie);
    let mut add_step = |step: usize, weights: &[f64]| {
        for (state, &weight) in weights.iter().enumerate().filter(|&(_, &weight)| weight > 0.0) {
            // What an end pays is no choice of the modeller's.
            if game.state_count() == 1 || !game.structure().is_terminal(state) {
                profile.each_played(state, step, |cell, chance| {
                    *rates.entry((cell, state)).or_default() += weight * chance
                });
            }
            // Without a horizon each rate is whole at once, so the small ones need not be kept.
            if game.horizon().is_none() && rates.len() > 8 * count + 1000 {
                rates = ranked(&rates, count).into_iter().collect();
            }
        }
        ties.add_step(step, weights);
    };
    match game.horizon() {
        Some(_) => visits::each_step(profile, add_step),
        None => add_step(0, visits),
    }
    let is_one_sided = ties.spread();
    let describe = |((cell, state), rate): ((usize, usize), f64)| {
        let place = cell - game.cells(state).start;
        let columns = game.shape(state).1;
        Sensitivity {
            state,
            row_action: place / columns,
            column_action: place % columns,
            payoff: game.objective().orient(game.payoffs()[cell]),
            rate,
            one_sided: is_one_sided[state],
        }
    };
    ranked(&rates, count).into_iter().map(describe).collect()
}

/// The largest first, and equal ones in the game's order.
fn ranked(rates: &HashMap<(usize, usize), f64>, count: usize) -> Vec<((usize, usize), f64)> {
    let mut ranked: Vec<_> = rates.iter().map(|(&key, &rate)| (key, rate)).collect();
    ranked.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
    ranked.truncate(count);
    ranked
}

/// The states in which optimal play is not settled, and those whose visits that could change.
struct Ties<'a> {
    profile: Profile<'a>,
    tie: f64,
    is_tied: Vec<bool>,
    /// By state: whether a tie changes the chance of coming to it in one step.
    is_swayed: Vec<bool>,
}

impl<'a> Ties<'a> {
    fn new(profile: Profile<'a>, tie: f64) -> Self {
        let none = vec![false; profile.engine.game.state_count()];
        Self { profile, tie, is_tied: none.clone(), is_swayed: none }
    }

    fn add_step(&mut self, step: usize, weights: &[f64]) {
        let engine = self.profile.engine;
        let next = self.profile.values_after(step);
        let mut stage = Stage::default();
        for state in (0..weights.len()).filter(|&state| weights[state] > 0.0).take_while(|_| !engine.is_stopped()) {
            let mixes = self.profile.mixes(state, step);
            stage.fill(engine, state, &next, mixes);
            if stage.has_one_solution(engine, mixes, self.tie) {
                continue;
            }
            self.is_tied[state] = true;
            let rows = stage.best_replies(Player::Row, mixes[0], self.tie);
            let columns = stage.best_replies(Player::Column, mixes[1], self.tie);
            let outcomes_of =
                |row: usize, column: usize| engine.game.outcomes(engine.game.cell_of(Player::Row, state, row, column));
            let outcomes = || rows.iter().flat_map(|&row| columns.iter().map(move |&column| outcomes_of(row, column)));
            if outcomes().any(|outcome| outcome != outcomes_of(rows[0], columns[0])) {
                outcomes()
                    .flat_map(|(successors, _)| successors)
                    .for_each(|&next| self.is_swayed[next as usize] = true);
            }
        }
    }

    /// By state: whether it is tied, or could follow a swayed one.
    fn spread(mut self) -> Vec<bool> {
        let game = self.profile.engine.game;
        let mut waiting: Vec<usize> = (0..game.state_count()).filter(|&state| self.is_swayed[state]).collect();
        while let Some(state) = waiting.pop() {
            self.is_tied[state] = true;
            for &next in game.reachable_from(state) {
                if !std::mem::replace(&mut self.is_swayed[next as usize], true) {
                    waiting.push(next as usize);
                }
            }
        }
        self.is_tied
    }
}
