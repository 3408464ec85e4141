//! One state's stage under a solution: what each action is worth, and whether other mixes would do as well.

use crate::game::{Player, at_step};
use crate::solver::certificate::{final_values, width};
use crate::solver::engine::Engine;
use crate::solver::kernels::{largest, smallest};
use crate::solver::linear::{dense, support};

/// A smaller probability is taken for rounding.
const LEAST_PLAYED: f64 = 1e-9;

/// Policies and values in the solver's sign, with a part for each step of a horizon.
#[derive(Clone, Copy)]
pub(in crate::solver) struct Profile<'a> {
    pub engine: &'a Engine<'a>,
    pub policies: [&'a [f64]; 2],
    pub values: &'a [f64],
}

impl<'a> Profile<'a> {
    pub fn policy(self, player: Player, step: usize) -> &'a [f64] {
        at_step(self.policies[player as usize], self.engine.game.action_count(player), step)
    }

    pub fn mixes(self, state: usize, step: usize) -> [&'a [f64]; 2] {
        [Player::Row, Player::Column].map(|player| &self.policy(player, step)[self.engine.game.actions(player, state)])
    }

    /// The values of the states after a step.
    pub fn values_after(self, step: usize) -> std::borrow::Cow<'a, [f64]> {
        let game = self.engine.game;
        match game.horizon() {
            Some(steps) if step + 1 == steps as usize => final_values(game, game.unfinished_payoff()).into(),
            _ => at_step(self.values, game.state_count(), step + 1).into(),
        }
    }

    /// Visits the cells that the policies reach in a state, each with its chance.
    pub fn each_played(self, state: usize, step: usize, mut visit: impl FnMut(usize, f64)) {
        let [x, y] = self.mixes(state, step);
        let first = self.engine.game.cells(state).start;
        for (row, p) in support(x) {
            support(y).for_each(|(column, q)| visit(first + row * y.len() + column, p * q));
        }
    }
}

/// Unlike the solver's own stages, this may hold infinities. Pairs are by player.
#[derive(Default)]
pub(in crate::solver) struct Stage {
    pub q: Vec<f64>,
    /// Each action's worth to the row player against the other's mix.
    pub action_values: [Vec<f64>; 2],
    /// What each action's player loses by it, beside the best.
    pub costs: [Vec<f64>; 2],
}

impl Stage {
    pub fn fill(&mut self, engine: &Engine, state: usize, next: &[f64], [x, y]: [&[f64]; 2]) {
        let game = engine.game;
        self.q.resize(x.len() * y.len(), 0.0);
        engine.kernels.back_up(game, game.cells(state), game.payoffs(), next, &mut self.q);
        // What follows a forbidden cell, or a discount of 0, does not count even if it is infinite.
        for (entry, &payoff) in self.q.iter_mut().zip(&game.payoffs()[game.cells(state)]) {
            if payoff.is_infinite() || game.discount() == 0.0 {
                *entry = payoff;
            }
        }
        let [gains, losses] = &mut self.action_values;
        let replies: Vec<(usize, f64)> = support(y).collect();
        gains.clear();
        gains.extend(self.q.chunks_exact(y.len()).map(|row| replies.iter().map(|&(b, p)| p * row[b]).sum::<f64>()));
        losses.clear();
        losses.resize(y.len(), 0.0);
        for (row, chance) in support(x) {
            losses.iter_mut().zip(&self.q[row * y.len()..]).for_each(|(loss, entry)| *loss += chance * entry);
        }
        let best_gain = largest(gains);
        let least_loss = smallest(losses);
        self.costs[0].clear();
        self.costs[0].extend(gains.iter().map(|&gain| width(gain, best_gain)));
        self.costs[1].clear();
        self.costs[1].extend(losses.iter().map(|&loss| width(least_loss, loss)));
    }

    /// A player's actions that are played, or cost at most `tie`.
    pub fn best_replies(&self, player: Player, mix: &[f64], tie: f64) -> Vec<usize> {
        let costs = &self.costs[player as usize];
        (0..mix.len()).filter(|&action| costs[action] <= tie || mix[action] > LEAST_PLAYED).collect()
    }

    /// Whether no other mixes solve the stage. That is so if all best replies are played, and their matrix has just one
    /// solution (Bohnenblust, Karlin and Shapley 1950).
    pub fn has_one_solution(&self, engine: &Engine, [x, y]: [&[f64]; 2], tie: f64) -> bool {
        let rows = self.best_replies(Player::Row, x, tie);
        let columns = self.best_replies(Player::Column, y, tie);
        let are_played = |actions: &[usize], mix: &[f64]| actions.iter().all(|&action| mix[action] > LEAST_PLAYED);
        if rows.len() != columns.len() || !are_played(&rows, x) || !are_played(&columns, y) {
            return false;
        }
        // Differences from the first row and column leave the part that settles the mixes.
        let entry = |row: usize, column: usize| self.q[row * y.len() + column];
        let mut differences = Vec::with_capacity(rows.len() * rows.len());
        for &row in &rows[1..] {
            let difference = |column: usize| entry(row, column) - entry(rows[0], column);
            differences.extend(columns[1..].iter().map(|&column| difference(column) - difference(columns[0])));
            differences.push(0.0);
        }
        dense::solve(engine, &mut differences, rows.len() - 1) > 4.0 * tie
    }
}
