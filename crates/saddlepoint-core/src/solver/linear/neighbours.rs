//! A matrix's graph without its directions, from which orders of elimination are made.

use super::Sparse;

pub(super) struct Neighbours {
    first: Vec<usize>,
    rows: Vec<u32>,
    hub_degree: usize,
}

impl Neighbours {
    pub fn new(matrix: &Sparse) -> Self {
        let size = matrix.size();
        let mut first = vec![0; size + 1];
        matrix.columns.iter().for_each(|&column| first[column as usize] += 1);
        (0..size).for_each(|row| first[row] += matrix.row(row).0.len());
        (0..size).for_each(|row| first[row + 1] += first[row]);
        let mut rows = vec![0; first[size]];
        for row in 0..size {
            for (from, to) in matrix.row(row).0.iter().flat_map(|&column| [(row as u32, column), (column, row as u32)])
            {
                first[from as usize] -= 1;
                rows[first[from as usize]] = to;
            }
        }
        Self { first, rows, hub_degree: 32 + 16 * matrix.columns.len() / size }
    }

    /// With repeats.
    #[inline]
    pub fn of(&self, row: usize) -> &[u32] {
        &self.rows[self.first[row]..self.first[row + 1]]
    }

    /// A hub, such as a state that play restarts from, would pull everything together. So it goes last.
    pub fn is_hub(&self, row: usize) -> bool {
        self.of(row).len() > self.hub_degree
    }
}
