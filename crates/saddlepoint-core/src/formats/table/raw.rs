//! A table's cells as they stand, for a preview and for files that are no game.

use std::ops::ControlFlow;

use super::delimited::Delimited;
use super::row::{Places, Table};
use super::workbook::Sheet;
use crate::formats::archive::Container;
use crate::formats::{Source, format, text};
use crate::game::{Description, Faults, Limits};

const PREVIEW_ROWS: usize = 8;
const PREVIEW_COLUMNS: usize = 16;
const LONGEST_CELL: usize = 60;

/// Hands the table in a file to `read`, with its separator and its places. `None` if the file is of another format.
pub(super) fn with_table<T>(
    source: Source,
    limits: &Limits,
    read: impl FnOnce(&mut dyn Table, Option<u8>, &Places) -> Result<T, Faults>,
) -> Result<Option<T>, Faults> {
    let mut source = source.unpacked(limits)?;
    match Container::of(&mut source)? {
        Some(container) if container.has_member("workbook.xml") => {
            let mut sheet = Sheet::open(source, limits, &mut Vec::new(), &mut Description::default())?;
            let places = sheet.places();
            read(&mut sheet, None, &places).map(Some)
        }
        Some(_) => Ok(None),
        None => {
            let content = text::decode(source.into_bytes()?)?.content;
            let mut table = Delimited::new(&content, None, limits);
            let separator = Some(table.separator);
            format::is_table(&content).then(|| read(&mut table, separator, &Places::Text)).transpose()
        }
    }
}

/// The top left corner of a table, as text: up to 8 rows of 16 cells. It is empty for a file of any other format.
///
/// # Errors
///
/// The file is damaged, or passes a limit.
pub fn preview_table(source: Source, limits: &Limits) -> Result<Vec<Vec<String>>, Faults> {
    let mut rows: Vec<Vec<String>> = Vec::new();
    with_table(source, limits, |table, _, _| {
        table.scan(&mut |row| {
            let cell =
                |column| row.get(column).map_or(String::new(), |field| field.text.chars().take(LONGEST_CELL).collect());
            rows.push((0..PREVIEW_COLUMNS.min(row.last().column + 1)).map(cell).collect());
            Ok(if rows.len() == PREVIEW_ROWS { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })
    })?;
    Ok(rows)
}
