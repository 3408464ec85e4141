//! A bare payoff matrix, with or without labels: a game played once.

mod counter;
mod frame;

use std::ops::ControlFlow;

use self::frame::Frame;
use super::header::Role;
use super::reading::{Reading, fact, is_summary, summary_refusal};
use super::row::{Field, Row, Table};
use crate::formats::number::Numbers;
use crate::game::{Faults, Labels, quoted};

#[derive(Default)]
struct Grid {
    payoffs: Vec<f64>,
    rows: usize,
    columns: usize,
    row_labels: Labels,
    column_labels: Labels,
    first_line: usize,
    /// How many payoffs are written in digits alone: in all, and in the first row and the first column.
    whole: usize,
    whole_on_edge: [usize; 2],
}

pub(super) fn read(table: &mut dyn Table, head: Vec<Row>, reading: &mut Reading) -> Result<(), Faults> {
    let frame = frame::find(head, reading)?;
    let mut grid = Grid { columns: frame.right + 1 - frame.left, first_line: frame.first_line, ..Grid::default() };
    if let Some(header) = &frame.header {
        grid.read_header(header, reading);
    }
    if frame.labels > Some(frame.right) {
        reading.warn("The text to the right of the payoffs was taken for the rows' labels.".to_owned());
    }
    let (mut label_lines, mut has_margin) = (Vec::new(), false);
    table.scan(&mut |row| {
        if row.line >= frame.first_line && !is_aside(row, &frame, reading) {
            leave_margins_out(row, &frame, &mut has_margin, reading);
            grid.read_row(row, &frame, reading);
            if let Some(column) = frame.labels {
                grid.read_label(row, column, reading);
                label_lines.push(row.line);
            }
            let at = std::fmt::from_fn(|f| f.write_str(&reading.places.line(row.line)));
            reading.limits.check(at, 1, grid.rows.saturating_mul(grid.columns), 0)?;
        }
        Ok(ControlFlow::Continue(()))
    })?;
    for repeat in grid.row_labels.repeats(0..grid.rows) {
        reading
            .fault_on(label_lines[repeat], || format!("two rows are labelled {}", quoted(grid.row_labels.get(repeat))));
    }
    if reading.draft.faults.is_empty() && grid.rows > 0 {
        grid.judge_counters(frame.header.is_some(), frame.labels.is_some(), reading);
        if let Some(header) = frame.header.as_ref().filter(|_| frame.is_by_corner) {
            grid.judge_corner(header, reading);
        }
    }
    if !reading.draft.faults.is_empty() {
        // The faults stand, unless a second pass settles what the numbers mean.
        grid = Grid { payoffs: vec![0.0], rows: 1, columns: 1, ..Grid::default() };
    } else if grid.rows == 0 {
        return Err(Faults::one(reading.places.line(frame.first_line), "there are no payoffs"));
    }
    let draft = &mut reading.draft;
    (draft.row_counts, draft.column_counts) = (vec![grid.rows as u32], vec![grid.columns as u32]);
    (draft.payoffs, draft.names.rows, draft.names.columns) = (grid.payoffs, grid.row_labels, grid.column_labels);
    Ok(())
}

/// Deals with a row that holds no payoffs: a fact about the game, a comment or a note.
fn is_aside(row: &Row, frame: &Frame, reading: &mut Reading) -> bool {
    // `gamma,0.5` would be a row of a labelled matrix with one column.
    let could_be_row = frame.labels.is_some() && frame.left == frame.right && !row.is_comment;
    match fact(row).filter(|&(role, _)| !could_be_row && matches!(role, Role::Discount | Role::Objective)) {
        Some((role, value)) => reading.set(role, row, value),
        None if row.is_comment => {}
        None if row.follows_gap && row.len() == 1 && !row.first().is_numeric() => reading.skip(row),
        None => return false,
    }
    true
}

/// Text beside the matrix is often the row player's name, or a column of notes.
fn leave_margins_out(row: &Row, frame: &Frame, is_told: &mut bool, reading: &mut Reading) {
    let is_outside = |column: usize| column < frame.left || (frame.has_notes && column > frame.right);
    for field in row.fields().filter(|field| is_outside(field.column) && Some(field.column) != frame.labels) {
        if field.is_numeric() {
            reading.fault_at(row, field.column, || "this number stands outside the matrix".into());
        } else if !std::mem::replace(is_told, true) {
            let (text, place) = (quoted(field.text), reading.places.field(row.line, field.column));
            reading.warn(format!("Text beside the matrix was left out, such as {text} at {place}."));
        }
    }
}

impl Grid {
    fn read_header(&mut self, header: &Row, reading: &mut Reading) {
        let labels = header.fields().skip(header.len() - self.columns);
        self.column_labels = labels.clone().map(|field| reading.name(header, field)).collect();
        for repeat in self.column_labels.repeats(0..self.columns) {
            let column = header.last().column + 1 - self.columns + repeat;
            reading.fault_at(header, column, || {
                format!("two columns are labelled {}", quoted(self.column_labels.get(repeat)))
            });
        }
        let is_of_lines =
            |field: &Field| matches!(Role::named(field.text), Some(Role::State | Role::Payoff | Role::Probability));
        if let Some(field) = labels.into_iter().find(is_of_lines) {
            reading.warn(format!(
                "The table was read as a matrix, with {} for an action. If it has a line for each cell, name its \
                 columns state, row_action, column_action, payoff, next_state and probability.",
                quoted(field.text)
            ));
        }
        if is_summary(header.last().text) {
            reading.fault_at(header, header.last().column, || summary_refusal(header.last().text));
        }
    }

    fn read_label(&mut self, row: &Row, column: usize, reading: &mut Reading) {
        let Some(field) = row.get(column) else {
            reading.fault_at(row, column, || "this row has no label, though others have".into());
            return self.row_labels.push(&reading.places.line(row.line));
        };
        if is_summary(field.text) {
            reading.fault_at(row, column, || summary_refusal(field.text));
        }
        self.row_labels.push(&reading.name(row, field));
    }

    fn read_row(&mut self, row: &Row, frame: &Frame, reading: &mut Reading) {
        self.rows += 1;
        let fields = row.fields().filter(|field| field.column >= frame.left);
        let mut expected = frame.left;
        for field in fields.take_while(|field| !frame.has_notes || field.column <= frame.right) {
            // One fault for a run of empty fields keeps the time linear in a sparse sheet.
            if field.column > expected && expected <= frame.right {
                reading.payoff(row, expected);
            }
            expected = field.column + 1;
            if field.column <= frame.right {
                self.payoffs.push(reading.payoff(row, field.column).unwrap_or(0.0));
                if field.text.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit()) {
                    self.whole += 1;
                    self.whole_on_edge[0] += usize::from(self.rows == 1);
                    self.whole_on_edge[1] += usize::from(field.column == frame.left);
                }
            }
        }
        if expected <= frame.right && row.width.is_none_or(|width| width > frame.right) {
            reading.payoff(row, expected);
        } else if expected != frame.right + 1 {
            let (found, columns) = (expected - frame.left, self.columns);
            reading.fault_on(row.line, || {
                format!("this row has {found} payoff(s), but the matrix has {columns} column(s)")
            });
        }
    }

    /// A matrix whose first payoff is missing or misspelt looks like one with numbers for labels.
    fn judge_corner(&self, header: &Row, reading: &mut Reading) {
        let numbers = |labels: &Labels| -> Option<Vec<f64>> {
            (0..labels.len()).map(|index| Some(Numbers::new(Some(b',')).read(labels.get(index)).ok()?.0)).collect()
        };
        let Some(sides) = numbers(&self.row_labels).zip(numbers(&self.column_labels)).map(<[_; 2]>::from) else {
            return;
        };
        let counts = |side: &Vec<f64>| {
            (0..2).any(|start| side.iter().zip(start..).all(|(&label, count)| label == f64::from(count)))
        };
        let is_ordered = |side: &Vec<f64>| side.is_sorted() || side.iter().rev().is_sorted();
        let (place, column) =
            (reading.places.line(header.line), (header.last().column - self.columns.min(header.last().column)));
        if !sides.iter().all(is_ordered) && !sides.iter().any(|side| side.len() > 2 && counts(side)) {
            reading.fault_at(header, column, || {
                "expected a payoff here; if the first row and column are labels, write row\\column in this corner"
                    .into()
            });
        } else if !sides.iter().all(|side| side.len() > 1 && counts(side)) {
            reading.warn(format!(
                "With no payoff in the corner at {place}, the first row and column were taken for labels."
            ));
        }
    }
}
