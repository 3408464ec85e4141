//! LU factorization of `I - M` within its envelope, after a reverse breadth-first ordering.
//!
//! The matrix is diagonally dominant, so it needs no pivoting. Unlike a general sparse LU, this one
//! knows its cost beforehand and can be interrupted.

use super::Sparse;
use super::neighbours::Neighbours;
use crate::solver::engine::Engine;
use crate::solver::kernels::dot;

pub(super) struct Envelope {
    /// Each row's place in the new order.
    place: Vec<u32>,
    /// By place: the first column of the row of `L`, which is also the first row of the column of `U`.
    first: Vec<u32>,
}

impl Envelope {
    /// Without `neighbours`, the rows keep their order.
    pub fn of(matrix: &Sparse, neighbours: Option<&Neighbours>) -> Self {
        let size = matrix.size();
        let place = neighbours.map_or_else(|| (0..size as u32).collect(), |neighbours| narrow_order(size, neighbours));
        let mut first: Vec<u32> = (0..size as u32).collect();
        for row in 0..size {
            for &column in matrix.row(row).0 {
                let a = place[row];
                let b = place[column as usize];
                first[a.max(b) as usize] = first[a.max(b) as usize].min(a.min(b));
            }
        }
        Self { place, first }
    }

    fn widths(&self) -> impl Iterator<Item = usize> {
        self.first.iter().enumerate().map(|(place, &first)| place - first as usize)
    }

    pub fn entries(&self) -> usize {
        2 * self.widths().sum::<usize>()
    }

    pub fn work(&self) -> usize {
        // A wide row meets earlier rows only as far as they reach, and each of those is met once.
        let typical = self.entries() / self.first.len().max(1);
        self.widths().fold(0, |work: usize, width| work.saturating_add(width * (8 + width.min(typical) / 4)))
    }

    /// Leaves `solution` as it is if interrupted.
    pub fn solve(&self, engine: &Engine, matrix: &Sparse, right_side: &[f64], solution: &mut [f64]) {
        let size = matrix.size();
        let mut start = vec![0; size + 1];
        self.widths().enumerate().for_each(|(place, width)| start[place + 1] = start[place] + width);
        let first = |place: usize| self.first[place] as usize;
        // Row i of L and column i of U both cover first(i)..i.
        let mut lower = vec![0.0; start[size]];
        let mut upper = vec![0.0; start[size]];
        let mut diagonal = vec![1.0; size];
        let mut vector = vec![0.0; size];
        for (row, &known) in right_side.iter().enumerate() {
            let i = self.place[row] as usize;
            vector[i] = known;
            for (column, weight) in matrix.entries(row) {
                match self.place[column] as usize {
                    j if j < i => lower[start[i] + j - first(i)] -= weight,
                    j if j > i => upper[start[j] + i - first(j)] -= weight,
                    _ => diagonal[i] -= weight,
                }
            }
        }
        for i in 0..size {
            if i % 64 == 63 && engine.is_interrupted() {
                return;
            }
            let (done_lower, row) = lower[..start[i + 1]].split_at_mut(start[i]);
            let (done_upper, column) = upper[..start[i + 1]].split_at_mut(start[i]);
            for j in first(i)..i {
                let shared = j - first(i).max(first(j));
                let at = j - first(i);
                let theirs = start[j + 1] - shared..start[j + 1];
                column[at] -= dot(&done_lower[theirs.clone()], &column[at - shared..at]);
                row[at] = (row[at] - dot(&row[at - shared..at], &done_upper[theirs])) / diagonal[j];
            }
            diagonal[i] -= dot(row, column);
            vector[i] -= dot(row, &vector[first(i)..i]);
        }
        for i in (0..size).rev() {
            vector[i] /= diagonal[i];
            let value = vector[i];
            vector[first(i)..i].iter_mut().zip(&upper[start[i]..]).for_each(|(entry, weight)| *entry -= weight * value);
        }
        solution.iter_mut().zip(&self.place).for_each(|(entry, &place)| *entry = vector[place as usize]);
        engine.count(self.work());
    }
}

/// Orders rows so that neighbours lie close together.
fn narrow_order(size: usize, neighbours: &Neighbours) -> Vec<u32> {
    let search = |from: usize| {
        let mut seen: Vec<bool> = (0..size).map(|row| neighbours.is_hub(row)).collect();
        let mut order: Vec<u32> = (0..size as u32).filter(|&row| seen[row as usize]).collect();
        let mut visited = order.len();
        for root in (from..size).chain(0..from) {
            if !std::mem::replace(&mut seen[root], true) {
                order.push(root as u32);
            }
            while let Some(&row) = order.get(visited) {
                let next = neighbours.of(row as usize).iter();
                order.extend(next.filter(|&&next| !std::mem::replace(&mut seen[next as usize], true)));
                visited += 1;
            }
        }
        order
    };
    // The first search ends at the graph's rim, and a search from there has the narrowest fronts.
    let order = search(search(0)[size - 1] as usize);
    let mut place = vec![0; size];
    order.iter().rev().zip(0..).for_each(|(&row, index)| place[row as usize] = index);
    place
}
