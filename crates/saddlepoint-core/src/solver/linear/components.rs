//! Solves a chain that mixes slowly: each of its components by the cheapest of iterating and two kinds of factoring.

use super::dissection::Dissection;
use super::envelope::Envelope;
use super::neighbours::Neighbours;
use super::{QUICK_STEPS, Sparse, TINY, frontal, krylov};
use crate::game::graph;
use crate::solver::engine::Engine;

const MOST_STEPS: usize = 2000;
/// Roughly what a nested dissection costs beyond its arithmetic, in products with the matrix.
const DISSECTION_PASSES: usize = 60;

/// What earlier solves have shown.
#[derive(Default)]
pub(super) struct Experience {
    /// Whether iterating has been seen to cost more than factoring.
    needs_factoring: bool,
    /// What the last solve spent on the components that it dissected.
    pub dissecting_work: usize,
}

/// An order of elimination, which serves any matrix whose entries lie where those of its own do.
pub(super) struct Plan {
    neighbours: Neighbours,
    dissection: Dissection,
}

fn most_entries(matrix: &Sparse) -> usize {
    (4 * matrix.work()).max(1 << 22)
}

impl Plan {
    /// `None` if the factors would be too large.
    pub fn of(matrix: &Sparse) -> Option<Self> {
        Self::with(matrix, Neighbours::new(matrix))
    }

    fn with(matrix: &Sparse, neighbours: Neighbours) -> Option<Self> {
        let dissection = Dissection::of(matrix, &neighbours, (most_entries(matrix) / 4).isqrt())?;
        (dissection.root.entries <= most_entries(matrix)).then_some(Self { neighbours, dissection })
    }

    /// Dense products make about eight multiplications in the time of one sparse entry.
    pub fn work(&self) -> usize {
        self.dissection.root.work / 8
    }

    /// No row of the matrix may repeat a column.
    pub fn solve(&self, engine: &Engine, matrix: &Sparse, right_side: &[f64], solution: &mut [f64]) {
        frontal::solve(engine, matrix, (&self.neighbours, &self.dissection), right_side, solution);
        engine.count(self.work());
    }
}

/// Solves the chain's components one by one, each after those that it leads to.
pub(super) fn solve(
    engine: &Engine,
    matrix: &Sparse,
    right_side: &[f64],
    solution: &mut [f64],
    tolerance: f64,
    experience: &mut Experience,
) {
    const OUTSIDE: u32 = u32::MAX;
    let mut local = vec![OUTSIDE; matrix.size()];
    let mut part = Sparse::default();
    let mut part_right_side = Vec::new();
    let mut part_solution = Vec::new();
    experience.dissecting_work = 0;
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
            solve_component(engine, &part, &part_right_side, &mut part_solution, tolerance, experience);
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
    experience: &mut Experience,
) {
    if matrix.size() <= TINY {
        return Envelope::of(matrix, None).solve(engine, matrix, right_side, solution);
    }
    let neighbours = Neighbours::new(matrix);
    let envelope = Envelope::of(matrix, Some(&neighbours));
    let is_narrow = envelope.work() <= DISSECTION_PASSES * matrix.work();
    let plan = (!is_narrow).then(|| Plan::with(matrix, neighbours)).flatten();
    let frontal_work = plan.as_ref().map(Plan::work);
    let envelope_work = (envelope.entries() <= most_entries(matrix)).then(|| envelope.work());
    let least_work = frontal_work.into_iter().chain(envelope_work).min();
    let steps = least_work.map_or(MOST_STEPS, |work| work / (8 * matrix.work()));
    if steps >= QUICK_STEPS && !(experience.needs_factoring && least_work.is_some()) {
        if krylov::solve(engine, matrix, right_side, solution, tolerance, steps, true) {
            return;
        }
        experience.needs_factoring = true;
    }
    experience.dissecting_work +=
        least_work.filter(|_| !is_narrow).map_or(0, |work| work + DISSECTION_PASSES * matrix.work());
    match (least_work, plan) {
        (None, _) => {}
        (_, Some(plan)) if least_work == frontal_work => {
            plan.solve(engine, matrix, right_side, solution);
            engine.count(DISSECTION_PASSES / 2 * matrix.work());
        }
        _ => envelope.solve(engine, matrix, right_side, solution),
    }
}
