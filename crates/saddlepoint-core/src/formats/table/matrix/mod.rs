//! A bare payoff matrix, with or without labels: a game played once.
//!
//! The first rows give a frame, a scan fills a grid with the numbers in it, and then each thing that they could be
//! but payoffs is looked for in turn.

mod captions;
mod counter;
mod frame;
mod grid;
mod margins;
mod pairs;
mod scan;
mod size;

use self::frame::Frame;
use self::grid::Grid;
use self::pairs::Paired;
use self::scan::Scanner;
use super::reading::Reading;
use super::row::{Row, Table};
use crate::formats::matrix::set_shape;
use crate::formats::overrides::TableLayout;
use crate::formats::tournament::{NO_TOTAL, fill_mirror_matches};
use crate::game::{Faults, Lookup, quoted};

/// The line of each row of the matrix, and the table's column of each of its columns.
#[derive(Default)]
pub(super) struct Positions {
    pub lines: Vec<u32>,
    pub columns: Vec<u32>,
}

pub(super) fn read(
    table: &mut dyn Table,
    head: Vec<Row>,
    separator: Option<u8>,
    reading: &mut Reading,
) -> Result<Positions, Faults> {
    reading.used.layout = true;
    let has_pairs = pairs::are_in_cells(&head, separator, reading);
    let mut paired = Paired(table);
    let head = if has_pairs { paired.head()? } else { head };
    let frame = frame::find(head, reading)?;
    let table: &mut dyn Table = if has_pairs { &mut paired } else { paired.0 };
    let mut grid = Scanner::new(&frame, has_pairs, reading).scan(table)?;
    if reading.draft.faults.is_empty() && grid.rows == 0 {
        return Err(Faults::one(reading.places.line(frame.first_line), "there are no payoffs"));
    }
    if reading.draft.faults.is_empty() {
        settle(&mut grid, &frame, has_pairs, reading);
    }
    check_labels(&grid, &frame, reading);
    if !reading.draft.faults.is_empty() {
        // The faults stand, unless a second pass settles what the numbers mean.
        grid = Grid { payoffs: vec![0.0], rows: 1, columns: 1, ..Grid::default() };
    }
    let draft = &mut reading.draft;
    let form = if draft.description.form.is_empty() { "a matrix" } else { draft.description.form };
    set_shape(draft, form, grid.rows, grid.columns);
    draft.payoffs = grid.payoffs;
    draft.names.rows = grid.row_labels;
    draft.names.columns = grid.column_labels;
    Ok(Positions { lines: grid.row_lines, columns: grid.column_places })
}

/// Leaves in the grid only the row player's payoffs.
fn settle(grid: &mut Grid, frame: &Frame, has_pairs: bool, reading: &mut Reading) {
    let layout = reading.overrides.layout;
    grid.remove_summaries(reading);
    if layout != Some(TableLayout::Matrix) {
        grid.remove_likely_margins(reading);
    }
    fill_holes(grid, frame, reading);
    if !reading.draft.faults.is_empty() {
        return;
    }
    let is_doubled = frame.size.is_some_and(|size| size.check(grid, reading));
    let cells = grid.payoffs.len();
    if !has_pairs && layout != Some(TableLayout::Matrix) {
        grid.settle_pairs(is_doubled || layout == Some(TableLayout::Pairs), reading);
    }
    let is_open = layout.is_none() && !has_pairs && frame.size.is_none() && !frame.has_holes;
    if is_open && grid.payoffs.len() == cells {
        grid.doubt_size_line(reading);
    }
    if is_open && grid.payoffs.len() == cells {
        grid.judge_counters(frame.header.is_some(), frame.labels.is_some(), reading);
        grid.doubt_last_lines(reading);
    }
    if let Some(header) = frame.header.as_ref().filter(|_| frame.is_by_corner && grid.payoffs.len() == cells) {
        grid.judge_corner(header, reading);
    }
}

/// Holes are the mirror matches of a tournament: on the diagonal, or where a row meets the column of its own name.
fn fill_holes(grid: &mut Grid, frame: &Frame, reading: &mut Reading) {
    let by_name = Lookup::new(&grid.column_labels, 0..grid.columns);
    let named =
        (0..grid.row_labels.len()).map(|row| by_name.find(grid.row_labels.get(row))).collect::<Option<Vec<_>>>();
    let mirror = named.filter(|named| !named.is_empty()).unwrap_or_else(|| (0..grid.rows).collect());
    let is_square = grid.rows == grid.columns && frame.has_holes;
    let mut has_strays = false;
    for cell in (0..grid.payoffs.len()).filter(|&cell| grid.payoffs[cell].is_nan()) {
        let row = cell / grid.columns;
        let column = cell % grid.columns;
        if !is_square || mirror[row] != column {
            has_strays = true;
            let place = || reading.places.field(grid.row_lines[row] as usize, grid.column_places[column] as usize);
            reading.draft.faults.add_with(|| (place(), "the payoff is missing; write 0 if there is none".to_owned()));
        }
    }
    if has_strays || !frame.has_holes {
        return;
    }
    let is_whole = (0..grid.rows).all(|row| grid.payoffs[row * grid.columns + mirror[row]].is_nan());
    match is_whole.then(|| fill_mirror_matches(&mut grid.payoffs, &mirror)).flatten() {
        Some(total) => {
            reading.draft.description.note(total.note());
            reading.draft.warnings.extend(total.warning());
        }
        None => reading.fault_on(grid.first_line(), || NO_TOTAL.to_owned()),
    }
}

fn check_labels(grid: &Grid, frame: &Frame, reading: &mut Reading) {
    let header_line = frame.header.as_ref().map_or(frame.first_line, |header| header.line);
    for repeat in grid.column_labels.repeats(0..grid.columns) {
        let place = reading.places.field(header_line, grid.column_places[repeat] as usize);
        reading.draft.faults.add(place, format!("two columns are labelled {}", quoted(grid.column_labels.get(repeat))));
    }
    for repeat in grid.row_labels.repeats(0..grid.rows) {
        let message = || format!("two rows are labelled {}", quoted(grid.row_labels.get(repeat)));
        reading.fault_on(grid.row_lines[repeat] as usize, message);
    }
    if grid.has_second_header {
        reading.fault_on(header_line, || "this header comes again below, as if there were two tables; send one".into());
    }
    if reading.overrides.layout != Some(TableLayout::Matrix) {
        grid.refuse_false_summaries(header_line, frame.labels.unwrap_or(0), reading);
    }
}
