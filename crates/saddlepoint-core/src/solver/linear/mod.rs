//! Evaluates a pair of policies: solves `(I - discount * P) d = r` on one block of states.
//!
//! A chain that mixes fast needs a handful of Krylov steps. One that does not is split into its
//! components, and each is factored if that is cheap, as it is for rings, corridors and grids.

mod chain;
mod components;
pub(super) mod dense;
mod dissection;
mod envelope;
mod frontal;
mod krylov;
mod neighbours;
mod sparse;

pub(super) use chain::{Chain, support};

use super::engine::Engine;
use components::{Experience, Plan};
use envelope::Envelope;
use sparse::Sparse;

/// Krylov steps that a chain gets to show that it mixes fast.
const QUICK_STEPS: usize = 20;
/// A system this small is factored without trying anything else.
const TINY: usize = 48;

/// Equations `(I - M) d = r` that are solved again and again.
#[derive(Default)]
pub(super) struct System {
    matrix: Sparse,
    mixes_slowly: bool,
    experience: Experience,
    plan: Option<Plan>,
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
                match &self.plan {
                    Some(plan) => plan.solve(engine, matrix, right_side, solution),
                    None => components::solve(engine, matrix, right_side, solution, tolerance, &mut self.experience),
                }
            }
        }
        solution.iter().map(|entry| entry.abs()).sum::<f64>().is_finite().then_some(solution)
    }
}
