//! The equations of a pair of policies.

use rayon::prelude::*;

use super::components::Plan;
use super::{Sparse, System};
use crate::game::{Block, Player};
use crate::solver::engine::{Engine, WORTH_SHARING};

/// The discounted Markov chain of a policy pair within one block.
#[derive(Default)]
pub(in crate::solver) struct Chain {
    system: System,
    right_side: Vec<f64>,
    /// The first state of the block that the system holds, and whether a plan was looked for.
    block: (u32, bool),
}

impl Chain {
    /// Makes this the chain of `x` and `y`, with its discount multiplied by `damping`.
    pub fn set(&mut self, engine: &Engine, block: &Block, x: &[f64], y: &[f64], damping: f64) {
        let game = engine.game;
        let size = block.len();
        let states = game.structure().states(block);
        self.look_for_plan(engine, block);
        let mixes = |state: usize| {
            (&x[game.layout(Player::Row).actions(state)], &y[game.layout(Player::Column).actions(state)])
        };

        // A row with as many entries as the block has states is stored densely.
        let Sparse { row_at, columns, weights, full_rows_ascend } = &mut self.system.matrix;
        *full_rows_ascend = true;
        let length = |&state: &u32| {
            let mut length = 0;
            let first = game.cells(state as usize).start;
            each_played(mixes(state as usize), |at, _| length += game.entries(first + at..first + at + 1).len());
            length.min(size)
        };
        row_at.clear();
        row_at.push(0);
        row_at.par_extend(states.par_iter().with_min_len(WORTH_SHARING * size / block.cells + 1).map(length));
        (0..size).for_each(|row| row_at[row + 1] += row_at[row]);
        columns.resize(row_at[size], 0);
        weights.resize(row_at[size], 0.0);

        let discount = damping * game.discount();
        let is_whole_game = size == game.state_count();
        let fill = |row: usize, columns: &mut [u32], weights: &mut [f64]| {
            if engine.is_stopped() {
                return;
            }
            let state = states[row] as usize;
            let dense = columns.len() == size;
            let mut next = 0;
            if dense {
                columns.iter_mut().zip(0..).for_each(|(column, index)| *column = index);
                weights.fill(0.0);
            }
            each_played(mixes(state), |at, chance| {
                let (successors, probabilities) = game.outcomes(game.cells(state).start + at);
                let entries = successors.iter().zip(probabilities).map(|(&next, p)| (next, discount * chance * p));
                // Whatever leaves the block is already solved, and needs no correction.
                let inside = |(next, weight)| {
                    game.structure().index_in(block, next).map_or((row as u32, 0.0), |at| (at, weight))
                };
                let add = |(column, weight): (u32, f64)| weights[column as usize] += weight;
                match (dense, is_whole_game) {
                    (true, true) => entries.for_each(add),
                    (true, false) => entries.map(inside).for_each(add),
                    (false, _) => {
                        for ((column, weight), entry) in
                            columns[next..].iter_mut().zip(&mut weights[next..]).zip(entries)
                        {
                            (*column, *weight) = if is_whole_game { entry } else { inside(entry) };
                        }
                        next += successors.len();
                    }
                }
            });
        };
        fill_rows(0, row_at, columns, weights, &fill);
        engine.count(block.cells + 3 * self.system.matrix.work());
    }

    /// Once a chain has been dissected, one order for all the block's transitions may serve every later pair.
    fn look_for_plan(&mut self, engine: &Engine, block: &Block) {
        let game = engine.game;
        let states = game.structure().states(block);
        if self.block.0 != states[0] {
            self.block = (states[0], false);
            self.system.plan = None;
            self.system.experience.dissecting_work = 0;
        }
        let work_without = self.system.experience.dissecting_work;
        if self.block.1 || work_without < block.entries {
            return;
        }
        self.block.1 = true;
        let mut pattern = Sparse { row_at: vec![0], ..Sparse::default() };
        let mut row = Vec::new();
        for &state in states {
            row.clear();
            let successors = game.reachable_from(state as usize).iter();
            row.extend(successors.filter_map(|&next| game.structure().index_in(block, next)));
            row.sort_unstable();
            row.dedup();
            pattern.columns.extend(&row);
            pattern.row_at.push(pattern.columns.len());
        }
        // Only the places of the entries matter.
        pattern.weights = vec![0.0; pattern.columns.len()];
        // A plan covers the whole block every time, where the components of later pairs are often smaller.
        self.system.plan = Plan::of(&pattern).filter(|plan| 5 * plan.work() <= 2 * work_without);
    }

    /// Adds to the block's `values` the solution for its `residuals`, leaving a residual of at most
    /// `tolerance` if it can. Callers measure what they get, so falling short is safe. Gives the sum
    /// of the moves' sizes.
    pub fn correct(
        &mut self,
        engine: &Engine,
        block: &Block,
        residuals: &[f64],
        tolerance: f64,
        values: &mut [f64],
    ) -> f64 {
        // A stop may have left the chain half made.
        if engine.is_stopped() {
            return 0.0;
        }
        let states = engine.game.structure().states(block);
        self.right_side.clear();
        self.right_side.extend(states.iter().map(|&state| residuals[state as usize]));
        let Some(solution) = self.system.solve(engine, &self.right_side, tolerance) else { return 0.0 };
        states.iter().zip(solution).for_each(|(&state, correction)| values[state as usize] += correction);
        solution.iter().map(|correction| correction.abs()).sum()
    }
}

/// The actions that a mix plays, with their probabilities.
pub(in crate::solver) fn support(mix: &[f64]) -> impl Iterator<Item = (usize, f64)> {
    mix.iter().copied().enumerate().filter(|&(_, probability)| probability > 0.0)
}

/// Visits the cells that two mixes can reach: each one's place in the stage, and its chance.
#[inline(always)]
fn each_played((x, y): (&[f64], &[f64]), mut visit: impl FnMut(usize, f64)) {
    for (a, p) in support(x) {
        for (b, q) in support(y) {
            visit(a * y.len() + b, p * q);
        }
    }
}

fn fill_rows(
    first: usize,
    row_at: &[usize],
    columns: &mut [u32],
    weights: &mut [f64],
    fill: &(impl Fn(usize, &mut [u32], &mut [f64]) + Sync),
) {
    let rows = row_at.len() - 1;
    if rows > 1 && columns.len() + 16 * rows > WORTH_SHARING / 2 {
        let half = rows / 2;
        let cut = row_at[rows / 2] - row_at[0];
        let columns = columns.split_at_mut(cut);
        let weights = weights.split_at_mut(cut);
        rayon::join(
            || fill_rows(first, &row_at[..=half], columns.0, weights.0, fill),
            || fill_rows(first + half, &row_at[half..], columns.1, weights.1, fill),
        );
        return;
    }
    for row in 0..rows {
        let entries = row_at[row] - row_at[0]..row_at[row + 1] - row_at[0];
        fill(first + row, &mut columns[entries.clone()], &mut weights[entries]);
    }
}
