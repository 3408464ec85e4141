//! Cells whose probabilities fall short of 1, and reach it only together: one cell under two names.

use crate::formats::table::reading::Reading;
use crate::game::{is_near_one, quoted};

/// Every short cell is compared with every other only among this many.
const MOST_COMPARED: usize = 200;
const NOUNS: [&str; 3] = ["state", "action", "action"];

pub(super) struct ShortCell {
    /// Those of its state and its two actions.
    pub names: [String; 3],
    pub sum: f64,
    pub line: usize,
    /// One of its entries.
    pub entry: usize,
}

#[derive(Default)]
pub(super) struct ShortCells(Vec<ShortCell>);

impl ShortCells {
    pub fn add(&mut self, cell: impl FnOnce() -> ShortCell) {
        if self.0.len() < MOST_COMPARED {
            self.0.push(cell());
        }
    }

    /// Reports the pairs that differ in one name, and gives an entry of each cell in them.
    pub fn report_halves(mut self, reading: &mut Reading) -> Vec<usize> {
        let mut reported = Vec::new();
        self.0.sort_by_key(|cell| std::cmp::Reverse(cell.line));
        while let Some(earlier) = self.0.pop() {
            let found = self.0.iter().enumerate().rev().find_map(|(index, later)| {
                let name = earlier.only_difference(later).filter(|_| is_near_one(earlier.sum + later.sum))?;
                Some((index, name))
            });
            let Some((index, name)) = found else { continue };
            let later = self.0.remove(index);
            let message = format!(
                "the probabilities sum to {}, and to 1 only with those at {}, where the {} is {} and not {}; if the two \
                 are one, spell it one way",
                (later.sum * 1e9).round() / 1e9,
                reading.places.line(earlier.line),
                NOUNS[name],
                quoted(&earlier.names[name]),
                quoted(&later.names[name])
            );
            reading.fault_on(later.line, || message);
            reported.extend([earlier.entry, later.entry]);
        }
        reported
    }
}

impl ShortCell {
    /// Which of the three names differs, if only one does.
    fn only_difference(&self, other: &Self) -> Option<usize> {
        let mut differences = (0..NOUNS.len()).filter(|&name| self.names[name] != other.names[name]);
        differences.next().filter(|_| differences.next().is_none())
    }
}
