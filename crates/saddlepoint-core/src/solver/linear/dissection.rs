//! Nested dissection: an order of elimination that keeps the factors of a grid-like matrix small.
//!
//! A few rows that cut the graph in two go last, and each half is ordered in the same way.

use std::ops::Range;

use super::Sparse;
use super::neighbours::Neighbours;

/// A part this small is eliminated as one dense matrix.
const LEAF: usize = 20;
/// A graph that splits this badly is no grid.
const DEEPEST: usize = 60;
const PLACED: u32 = u32::MAX;

/// Rows that are eliminated together, after those of their children. Rows go by their places in the new order.
pub(super) struct Front {
    pub own: Range<usize>,
    /// The later rows that these, or their descendants, touch. In ascending order.
    pub border: Vec<u32>,
    pub children: Vec<Front>,
    /// With that of its descendants: the multiplications, and the numbers that are kept.
    pub work: usize,
    pub entries: usize,
}

pub(super) struct Dissection {
    /// By place: its row. And by row: its place.
    pub order: Vec<u32>,
    pub place: Vec<u32>,
    pub root: Front,
}

impl Dissection {
    /// `None` if a cut has more than `widest` rows.
    pub fn of(matrix: &Sparse, neighbours: &Neighbours, widest: usize) -> Option<Self> {
        let size = matrix.size();
        let (hubs, rest): (Vec<u32>, Vec<u32>) = (0..size as u32).partition(|&row| neighbours.is_hub(row as usize));
        let mut cutter =
            Cutter { neighbours, widest, marks: vec![0; size], last_mark: 0, order: Vec::with_capacity(size) };
        hubs.iter().for_each(|&row| cutter.marks[row as usize] = PLACED);
        let children = cutter.split(&rest, 0)?;
        let mut root = cutter.front(&hubs, children);
        let mut place = vec![0; size];
        cutter.order.iter().zip(0..).for_each(|(&row, index)| place[row as usize] = index);
        root.find_border(neighbours, &cutter.order, &place);
        Some(Self { order: cutter.order, place, root })
    }
}

impl Front {
    fn find_border(&mut self, neighbours: &Neighbours, order: &[u32], place: &[u32]) {
        for child in &mut self.children {
            child.find_border(neighbours, order, place);
            self.border.extend(child.border.iter().filter(|&&later| later as usize >= self.own.end));
            self.work += child.work;
            self.entries += child.entries;
        }
        let touched = order[self.own.clone()].iter().flat_map(|&row| neighbours.of(row as usize));
        self.border.extend(touched.map(|&row| place[row as usize]).filter(|&later| later as usize >= self.own.end));
        self.border.sort_unstable();
        self.border.dedup();
        let width = self.own.len() + self.border.len();
        self.work = self.work.saturating_add((self.own.len() + 16).saturating_mul(width * width));
        self.entries += self.own.len() * width;
    }
}

struct Cutter<'a> {
    neighbours: &'a Neighbours,
    widest: usize,
    /// By row: the last search that met it. Cuts are marked as placed, so no search leaves its part.
    marks: Vec<u32>,
    last_mark: u32,
    order: Vec<u32>,
}

impl Cutter<'_> {
    fn front(&mut self, rows: &[u32], children: Vec<Front>) -> Front {
        let first = self.order.len();
        self.order.extend(rows);
        Front { own: first..self.order.len(), border: Vec::new(), children, work: 0, entries: 0 }
    }

    /// The rows that `start` reaches, by distance, and where each distance begins.
    fn search(&mut self, start: u32) -> (Vec<u32>, Vec<usize>) {
        self.last_mark += 1;
        self.marks[start as usize] = self.last_mark;
        let mut rows = vec![start];
        let mut levels = vec![0];
        while levels[levels.len() - 1] < rows.len() {
            let level = levels[levels.len() - 1]..rows.len();
            levels.push(level.end);
            for at in level {
                for &next in self.neighbours.of(rows[at] as usize) {
                    if self.marks[next as usize] < self.last_mark {
                        self.marks[next as usize] = self.last_mark;
                        rows.push(next);
                    }
                }
            }
        }
        (rows, levels)
    }

    /// Orders each connected part of these rows.
    fn split(&mut self, rows: &[u32], depth: usize) -> Option<Vec<Front>> {
        let mark_before = self.last_mark;
        let mut fronts = Vec::new();
        for &row in rows {
            if self.marks[row as usize] <= mark_before {
                let (part, _) = self.search(row);
                fronts.push(self.dissect(&part, depth)?);
            }
        }
        Some(fronts)
    }

    /// `part` is in the order of a search, so its last row lies at the rim.
    fn dissect(&mut self, part: &[u32], depth: usize) -> Option<Front> {
        if part.len() <= LEAF {
            return Some(self.front(part, Vec::new()));
        }
        let (rows, levels) = self.search(part[part.len() - 1]);
        // A good cut is narrow, and leaves much on either side.
        let badness = |cut: &Range<usize>| cut.len() as f64 / (cut.start * (rows.len() - cut.end)) as f64;
        let cut = levels.windows(2).map(|at| at[0]..at[1]).min_by(|a, b| badness(a).total_cmp(&badness(b)))?;
        if badness(&cut).is_infinite() || depth == DEEPEST {
            return (rows.len() <= self.widest).then(|| self.front(&rows, Vec::new()));
        }
        if cut.len() > self.widest {
            return None;
        }
        rows[cut.clone()].iter().for_each(|&row| self.marks[row as usize] = PLACED);
        let children = self.split(&rows, depth + 1)?;
        Some(self.front(&rows[cut], children))
    }
}
