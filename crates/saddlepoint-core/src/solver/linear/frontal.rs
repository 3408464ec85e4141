//! Multifrontal elimination of `(I - M) d = r`, in the order of a nested dissection.
//!
//! The matrix is diagonally dominant, so it needs no pivoting. Each front is dense, so large ones run as matrix products.

use ndarray::linalg::general_mat_mul;
use ndarray::{ArrayViewMut2, s};
use rayon::prelude::*;

use super::Sparse;
use super::dissection::{Dissection, Front};
use super::neighbours::Neighbours;
use crate::solver::engine::Engine;
use crate::solver::kernels::dot;

/// The pivots that are subtracted as one product.
const PANEL: usize = 32;
/// Children with less work than this are not worth another thread.
const SHARED_WORK: usize = 1 << 21;

/// A front's own rows after elimination, each with its right side at its end.
struct Factors {
    rows: Vec<f64>,
    children: Vec<Factors>,
}

#[derive(Clone, Copy)]
struct Elimination<'a> {
    engine: &'a Engine<'a>,
    matrix: &'a Sparse,
    neighbours: &'a Neighbours,
    dissection: &'a Dissection,
    right_side: &'a [f64],
}

/// Leaves `solution` as it is if interrupted.
pub(super) fn solve(
    engine: &Engine,
    matrix: &Sparse,
    (neighbours, dissection): (&Neighbours, &Dissection),
    right_side: &[f64],
    solution: &mut [f64],
) {
    let elimination = Elimination { engine, matrix, neighbours, dissection, right_side };
    let Some((factors, _)) = elimination.eliminate(&dissection.root) else { return };
    let mut ordered = vec![0.0; solution.len()];
    substitute(&dissection.root, &factors, &mut ordered, &mut Vec::new());
    solution.iter_mut().zip(&dissection.place).for_each(|(entry, &place)| *entry = ordered[place as usize]);
}

impl Elimination<'_> {
    /// A front's factors, and the rows of its border with what elimination adds to them.
    fn eliminate(self, front: &Front) -> Option<(Factors, Vec<f64>)> {
        let children: Option<Vec<_>> = match front.work > SHARED_WORK {
            true if self.engine.is_interrupted() => None,
            true => front.children.par_iter().map(|child| self.eliminate(child)).collect(),
            false => front.children.iter().map(|child| self.eliminate(child)).collect(),
        };
        let own = front.own.len();
        let size = own + front.border.len();
        let width = size + 1;
        let index = |place: usize| match place.checked_sub(front.own.end) {
            None => place - front.own.start,
            Some(_) => own + front.border.partition_point(|&later| (later as usize) < place),
        };
        let mut dense = vec![0.0; size * width];
        self.assemble(front, &mut dense, index);
        let mut factors = Factors { rows: Vec::new(), children: Vec::new() };
        for (child, (child_factors, update)) in front.children.iter().zip(children?) {
            let indices: Vec<usize> = child.border.iter().map(|&place| index(place as usize)).chain([size]).collect();
            for (row, &at) in update.chunks_exact(child.own.len() + indices.len()).zip(&indices) {
                let target = &mut dense[at * width..][..width];
                row[child.own.len()..].iter().zip(&indices).for_each(|(entry, &column)| target[column] += entry);
            }
            factors.children.push(child_factors);
        }
        for first in (0..own).step_by(PANEL) {
            if first > 0 && self.engine.is_interrupted() {
                return None;
            }
            self.eliminate_panel(&mut dense, width, first..own.min(first + PANEL));
        }
        factors.rows = dense.drain(..own * width).collect();
        Some((factors, dense))
    }

    /// Puts in the entries that lie in the front's own rows or columns, and in no earlier ones.
    fn assemble(self, front: &Front, dense: &mut [f64], index: impl Fn(usize) -> usize) {
        let Dissection { order, place, .. } = self.dissection;
        let width = front.own.len() + front.border.len() + 1;
        for (at, row) in order[front.own.clone()].iter().map(|&row| row as usize).enumerate() {
            dense[at * width + at] += 1.0;
            dense[at * width + width - 1] = self.right_side[row];
            for (column, weight) in
                self.matrix.entries(row).filter(|&(column, _)| place[column] as usize >= front.own.start)
            {
                dense[at * width + index(place[column] as usize)] -= weight;
            }
            for &later in
                self.neighbours.of(row).iter().filter(|&&other| place[other as usize] as usize >= front.own.end)
            {
                if let Some((_, weight)) = self.matrix.entries(later as usize).find(|&(column, _)| column == row) {
                    dense[index(place[later as usize] as usize) * width + at] = -weight;
                }
            }
        }
    }

    fn eliminate_panel(self, dense: &mut [f64], width: usize, panel: std::ops::Range<usize>) {
        let size = width - 1;
        let is_product = panel.len() >= 8 && size - panel.end >= 24;
        self.engine.kernels.eliminate(dense, width, panel.clone(), if is_product { panel.end } else { width });
        if is_product {
            let mut all = ArrayViewMut2::from_shape((size, width), dense).expect("a front has a column more than rows");
            let (lower, upper, mut rest) = all.multi_slice_mut((
                s![panel.end.., panel.clone()],
                s![panel.clone(), panel.end..],
                s![panel.end.., panel.end..],
            ));
            general_mat_mul(-1.0, &lower, &upper, 1.0, &mut rest);
        }
    }
}

fn substitute(front: &Front, factors: &Factors, solution: &mut [f64], known: &mut Vec<f64>) {
    known.clear();
    known.resize(front.own.len(), 0.0);
    known.extend(front.border.iter().map(|&place| solution[place as usize]));
    let size = known.len();
    for (at, row) in factors.rows.chunks_exact(size + 1).enumerate().rev() {
        known[at] = (row[size] - dot(&row[at + 1..size], &known[at + 1..])) / row[at];
    }
    solution[front.own.clone()].copy_from_slice(&known[..front.own.len()]);
    front
        .children
        .iter()
        .zip(&factors.children)
        .for_each(|(child, factors)| substitute(child, factors, solution, known));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::random::{Dice, scattered};
    use crate::solver::kernels::magnitude;

    /// Grids with holes, on which play drifts and sometimes returns to the first state.
    #[test]
    fn leaves_no_residual_on_any_number_of_threads() {
        let game = scattered(0, 1, 1, 1, 0.5);
        for side in [3_usize, 11, 70] {
            let size = side * side;
            let mut dice = Dice::new(side as u64);
            let mut matrix = Sparse { row_at: vec![0], ..Sparse::default() };
            for row in 0..size {
                let targets = [row + 1, row + side, row.saturating_sub(1), row.saturating_sub(side), 0];
                for (target, chance) in targets.into_iter().zip(dice.distribution(5)).filter(|_| row % 17 != 5) {
                    matrix.columns.push(target.min(size - 1) as u32);
                    matrix.weights.push(0.999 * chance);
                }
                matrix.row_at.push(matrix.columns.len());
            }
            matrix.compact();
            let right_side: Vec<f64> = (0..size).map(|_| dice.unit()).collect();
            let neighbours = Neighbours::new(&matrix);
            let dissection = Dissection::of(&matrix, &neighbours, size).unwrap();
            let [solution, again] = [1, 3].map(|threads| {
                let mut solution = vec![0.0; size];
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
                let engine = Engine::new(&game, None);
                pool.install(|| solve(&engine, &matrix, (&neighbours, &dissection), &right_side, &mut solution));
                solution
            });
            let mut residual = vec![0.0; size];
            matrix.apply(&solution, &mut residual);
            residual.iter_mut().zip(&right_side).for_each(|(entry, known)| *entry -= known);
            assert!(magnitude(&residual) < 1e-11 && solution == again, "{side}");
        }
    }
}
