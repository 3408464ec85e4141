//! Repeats the value of a merged range in the cells that it covers.

use std::collections::BTreeMap;

use super::extras::Merge;
use crate::formats::table::row::{Kind, Row};

/// Follows a sheet's rows from the top.
pub(super) struct Filler<'a> {
    /// The ranges that have yet to begin.
    waiting: &'a [Merge],
    /// By column: the value to repeat, and the last row that gets it.
    open: BTreeMap<u32, (String, Kind, u32)>,
}

impl<'a> Filler<'a> {
    pub fn new(merges: &'a [Merge]) -> Self {
        Self { waiting: merges, open: BTreeMap::new() }
    }

    /// A number fills its whole range. Text fills only the first column, since across columns it is a title or a
    /// label. Gives the bytes that were added.
    pub fn fill(&mut self, row: &mut Row) -> usize {
        let index = (row.line - 1) as u32;
        let mut added = 0;
        self.open.retain(|_, &mut (.., bottom)| bottom >= index);
        let (begun, waiting) = self.waiting.split_at(self.waiting.partition_point(|merge| merge.top <= index));
        self.waiting = waiting;
        let mut covered = 0;
        for merge in begun.iter().filter(|merge| merge.top == index) {
            // Ranges do not overlap, unless the file is damaged.
            let Some(field) = row.get(merge.left as usize).filter(|_| merge.left >= covered) else { continue };
            let right = if field.kind == Kind::Number && row.len() > 1 { merge.right } else { merge.left };
            self.open
                .extend((merge.left..=right).map(|column| (column, (field.text.to_owned(), field.kind, merge.bottom))));
            covered = right + 1;
        }
        if self.open.is_empty() {
            return 0;
        }
        let mut fields: BTreeMap<u32, (&str, Kind)> = BTreeMap::new();
        for (&column, (text, kind, _)) in &self.open {
            fields.insert(column, (text, *kind));
            added += text.len();
        }
        fields.extend(row.fields().map(|field| (field.column as u32, (field.text, field.kind))));
        let mut filled = row.filtered(|_| false);
        fields.into_iter().for_each(|(column, (text, kind))| filled.push(column, text, kind));
        *row = filled;
        added
    }
}
