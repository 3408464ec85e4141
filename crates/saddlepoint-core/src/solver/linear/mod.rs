//! Evaluates a pair of policies: solves `(I - discount * P) d = r` on one block of states.
//!
//! A chain that mixes fast needs a handful of Krylov steps. One that does not is split into its
//! components, and each is factored if that is cheap, as it is for rings, corridors and grids.

mod dissection;
mod envelope;
mod frontal;
mod krylov;
mod neighbours;

use rayon::prelude::*;

use super::engine::{Engine, WORTH_SHARING};
use super::kernels::{dot, gather};
use crate::game::{Block, Player, graph};
use dissection::Dissection;
use envelope::Envelope;
use neighbours::Neighbours;

/// Krylov steps that a chain gets to show that it mixes fast.
const QUICK_STEPS: usize = 20;
const MOST_STEPS: usize = 2000;
/// A system this small is factored without trying anything else.
const TINY: usize = 48;
/// Roughly what a nested dissection costs beyond its arithmetic, in products with the matrix.
const DISSECTION_PASSES: usize = 60;

/// A nonnegative square matrix `M` whose rows sum to less than 1. A row may repeat a column.
#[derive(Default)]
struct Sparse {
    row_at: Vec<usize>,
    columns: Vec<u32>,
    weights: Vec<f64>,
    /// Whether a row with an entry for each column has them in order.
    full_rows_ascend: bool,
}

impl Sparse {
    fn size(&self) -> usize {
        self.row_at.len() - 1
    }

    fn row(&self, row: usize) -> (&[u32], &[f64]) {
        let entries = self.row_at[row]..self.row_at[row + 1];
        (&self.columns[entries.clone()], &self.weights[entries])
    }

    fn entries(&self, row: usize) -> impl Iterator<Item = (usize, f64)> {
        let (columns, weights) = self.row(row);
        columns.iter().zip(weights).map(|(&column, &weight)| (column as usize, weight))
    }

    /// The work of one product with a vector.
    fn work(&self) -> usize {
        self.columns.len() + 8 * self.size()
    }

    fn rows_per_task(&self) -> usize {
        (WORTH_SHARING * self.size() / self.work()).max(1)
    }

    /// Adds up the entries of a row that share a column, and drops those that are zero.
    fn compact(&mut self) {
        let mut place_of = vec![usize::MAX; self.size()];
        let mut kept = 0;
        let mut begin = 0;
        for row in 0..self.size() {
            self.row_at[row] = kept;
            for entry in begin..self.row_at[row + 1] {
                let column = self.columns[entry];
                let weight = self.weights[entry];
                let place = &mut place_of[column as usize];
                if (self.row_at[row]..kept).contains(place) {
                    self.weights[*place] += weight;
                } else if weight > 0.0 {
                    self.columns[kept] = column;
                    self.weights[kept] = weight;
                    *place = kept;
                    kept += 1;
                }
            }
            begin = self.row_at[row + 1];
        }
        self.row_at[place_of.len()] = kept;
        self.columns.truncate(kept);
        self.weights.truncate(kept);
    }

    /// `out = (I - M) vector`.
    fn apply(&self, vector: &[f64], out: &mut [f64]) {
        let rows = self.rows_per_task();
        let task = |(task, out): (usize, &mut [f64])| {
            for (row, out) in (task * rows..).zip(out) {
                let (columns, weights) = self.row(row);
                let is_full = self.full_rows_ascend && columns.len() == vector.len();
                *out = vector[row]
                    - if is_full { dot(weights, vector) } else { gather(columns, weights, |column| vector[column]) };
            }
        };
        if self.size() < 2 * rows { task((0, out)) } else { out.par_chunks_mut(rows).enumerate().for_each(task) }
    }
}

/// Equations `(I - M) d = r` that are solved again and again.
#[derive(Default)]
pub(super) struct System {
    matrix: Sparse,
    mixes_slowly: bool,
    /// Whether iterating has been seen to cost more than factoring.
    needs_factoring: bool,
    solution: Vec<f64>,
}

impl System {
    /// Makes `M` of these rows, each a list of columns with their weights.
    pub fn set_rows(&mut self, rows: impl Iterator<Item = impl Iterator<Item = (usize, f64)>>) {
        let Sparse { row_at, columns, weights, full_rows_ascend } = &mut self.matrix;
        *full_rows_ascend = false;
        row_at.clear();
        row_at.push(0);
        columns.clear();
        weights.clear();
        for row in rows {
            row.for_each(|(column, weight)| {
                columns.push(column as u32);
                weights.push(weight);
            });
            row_at.push(columns.len());
        }
    }

    /// A solution that leaves a residual of at most `tolerance` if it can; `None` if it is not finite.
    pub fn solve(&mut self, engine: &Engine, right_side: &[f64], tolerance: f64) -> Option<&[f64]> {
        let Self { matrix, solution, .. } = self;
        solution.clear();
        solution.resize(right_side.len(), 0.0);
        if right_side.len() <= TINY {
            Envelope::of(matrix, None).solve(engine, matrix, right_side, solution);
        } else {
            self.mixes_slowly = self.mixes_slowly
                || !krylov::solve(engine, matrix, right_side, solution, tolerance, QUICK_STEPS, false);
            if self.mixes_slowly && !engine.is_interrupted() {
                matrix.compact();
                solve_by_components(engine, matrix, right_side, solution, tolerance, &mut self.needs_factoring);
            }
        }
        solution.iter().map(|entry| entry.abs()).sum::<f64>().is_finite().then_some(solution)
    }
}

/// The discounted Markov chain of a policy pair within one block.
#[derive(Default)]
pub(super) struct Chain {
    system: System,
    right_side: Vec<f64>,
}

impl Chain {
    /// Makes this the chain of `x` and `y`, with its discount multiplied by `damping`.
    pub fn set(&mut self, engine: &Engine, block: &Block, x: &[f64], y: &[f64], damping: f64) {
        let game = engine.game;
        let size = block.len();
        let states = game.structure().states(block);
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
pub(super) fn support(mix: &[f64]) -> impl Iterator<Item = (usize, f64)> {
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

/// Solves the chain's components one by one, each after those that it leads to.
fn solve_by_components(
    engine: &Engine,
    matrix: &Sparse,
    right_side: &[f64],
    solution: &mut [f64],
    tolerance: f64,
    needs_factoring: &mut bool,
) {
    const OUTSIDE: u32 = u32::MAX;
    let mut local = vec![OUTSIDE; matrix.size()];
    let mut part = Sparse::default();
    let mut part_right_side = Vec::new();
    let mut part_solution = Vec::new();
    engine.count(8 * matrix.work());
    graph::components(
        matrix.size(),
        |row| matrix.row(row).0,
        |members| {
            if let &[only] = members {
                let row = only as usize;
                let mut known = 0.0;
                let mut stay = 0.0;
                for (column, weight) in matrix.entries(row) {
                    if column == row { stay += weight } else { known += weight * solution[column] }
                }
                solution[row] = (right_side[row] + known) / (1.0 - stay);
                return;
            }
            let mut members = members.to_vec();
            members.sort_unstable();
            members.iter().zip(0..).for_each(|(&row, index)| local[row as usize] = index);
            part.row_at.clear();
            part.row_at.push(0);
            part.columns.clear();
            part.weights.clear();
            part_right_side.clear();
            for &row in &members {
                let mut known = right_side[row as usize];
                for (column, weight) in matrix.entries(row as usize) {
                    if local[column] == OUTSIDE {
                        known += weight * solution[column];
                    } else {
                        part.columns.push(local[column]);
                        part.weights.push(weight);
                    }
                }
                part.row_at.push(part.columns.len());
                part_right_side.push(known);
            }
            part_solution.clear();
            part_solution.resize(members.len(), 0.0);
            solve_component(engine, &part, &part_right_side, &mut part_solution, tolerance, needs_factoring);
            for (&row, &value) in members.iter().zip(&part_solution) {
                solution[row as usize] = value;
                local[row as usize] = OUTSIDE;
            }
        },
    );
}

/// Iterates until that has cost as much as factoring would, and only then factors.
fn solve_component(
    engine: &Engine,
    matrix: &Sparse,
    right_side: &[f64],
    solution: &mut [f64],
    tolerance: f64,
    needs_factoring: &mut bool,
) {
    if matrix.size() <= TINY {
        return Envelope::of(matrix, None).solve(engine, matrix, right_side, solution);
    }
    let most_entries = (4 * matrix.work()).max(1 << 22);
    let neighbours = Neighbours::new(matrix);
    let envelope = Envelope::of(matrix, Some(&neighbours));
    let is_narrow = envelope.work() <= DISSECTION_PASSES * matrix.work();
    let dissection = (!is_narrow).then(|| Dissection::of(matrix, &neighbours, (most_entries / 4).isqrt())).flatten();
    let dissection = dissection.filter(|dissection| dissection.root.entries <= most_entries);
    // Dense products make about eight multiplications in the time of one sparse entry.
    let frontal_work = dissection.as_ref().map(|dissection| dissection.root.work / 8);
    let envelope_work = (envelope.entries() <= most_entries).then(|| envelope.work());
    let least_work = frontal_work.into_iter().chain(envelope_work).min();
    let steps = least_work.map_or(MOST_STEPS, |work| work / (8 * matrix.work()));
    if steps >= QUICK_STEPS && !(*needs_factoring && least_work.is_some()) {
        if krylov::solve(engine, matrix, right_side, solution, tolerance, steps, true) {
            return;
        }
        *needs_factoring = true;
    }
    match (least_work, dissection) {
        (None, _) => {}
        (Some(work), Some(dissection)) if least_work == frontal_work => {
            frontal::solve(engine, matrix, (&neighbours, &dissection), right_side, solution);
            engine.count(work + DISSECTION_PASSES / 2 * matrix.work());
        }
        _ => envelope.solve(engine, matrix, right_side, solution),
    }
}
