//! Goes through a matrix's rows, and fills a grid with what stands within its frame.

use std::ops::ControlFlow;

use super::frame::{Frame, is_hole};
use super::grid::Grid;
use super::pairs;
use crate::formats::constant_sum::ConstantSum;
use crate::formats::label::fold;
use crate::formats::table::facts::{self, Fact};
use crate::formats::table::reading::Reading;
use crate::formats::table::role::Role;
use crate::formats::table::row::{Field, Row, Table};
use crate::formats::table::summary::Summary;
use crate::game::{Faults, quoted};

/// More breaks than this cannot be those between two blocks.
const MOST_BREAKS: usize = 2;

pub(super) struct Scanner<'a, 'r> {
    frame: &'a Frame,
    reading: &'a mut Reading<'r>,
    grid: Grid,
    /// Given if each cell holds both players' payoffs.
    sum: Option<ConstantSum>,
    /// Whether a break has come since the last row of payoffs.
    is_after_break: bool,
    is_after_note: bool,
    has_told_of_margin: bool,
}

impl<'a, 'r> Scanner<'a, 'r> {
    pub fn new(frame: &'a Frame, has_pairs: bool, reading: &'a mut Reading<'r>) -> Self {
        let grid = Grid { columns: frame.columns(), ..Grid::default() };
        let sum = has_pairs.then(ConstantSum::default);
        Self { frame, reading, grid, sum, is_after_break: false, is_after_note: false, has_told_of_margin: false }
    }

    pub fn scan(mut self, table: &mut dyn Table) -> Result<Grid, Faults> {
        let Frame { left, right, gutter, first_line, .. } = *self.frame;
        let places = self.reading.places;
        self.reading.limits.check(places.line(first_line), 1, self.grid.columns / 2, 0)?;
        self.grid.column_places =
            (left..=right).filter(|&column| Some(column) != gutter).map(|column| column as u32).collect();
        if let Some(header) = &self.frame.header {
            self.read_header(header);
        }
        if self.frame.labels > Some(right) {
            self.reading.warn("The text to the right of the payoffs was taken for the rows' labels.".to_owned());
        }
        // Until the whole grid is known, half of it could be the column player's.
        let players = if self.sum.is_some() { 1 } else { 2 };
        table.scan(&mut |row| {
            self.is_after_break |= row.follows_gap;
            if row.line >= first_line && !self.is_aside(row) {
                self.read_row(row);
                let at = std::fmt::from_fn(|f| f.write_str(&places.line(row.line)));
                self.reading.limits.check(at, 1, self.grid.rows.saturating_mul(self.grid.columns) / players, 0)?;
            }
            Ok(ControlFlow::Continue(()))
        })?;
        if let Some(sum) = &self.sum {
            pairs::describe(sum, self.reading);
        }
        Ok(self.grid)
    }

    fn labels_in<'h>(&self, header: &'h Row) -> impl Iterator<Item = Field<'h>> + Clone + use<'h> {
        let gutter = self.frame.gutter;
        let fields = header.fields().filter(move |field| Some(field.column) != gutter);
        let corner = fields.clone().count().saturating_sub(self.grid.columns);
        fields.skip(corner)
    }

    fn read_header(&mut self, header: &Row) {
        let labels = self.labels_in(header);
        // R numbers the columns that have no names.
        if labels.clone().all(|field| field.text.starts_with("[,")) {
            return;
        }
        self.grid.column_labels = labels.clone().map(|field| self.reading.name(header, field)).collect();
        let is_of_lines =
            |field: &Field| matches!(Role::named(field.text), Some(Role::State | Role::Payoff | Role::Probability));
        if let Some(field) = labels.into_iter().find(is_of_lines).filter(|_| self.reading.overrides.layout.is_none()) {
            self.reading.warn(format!(
                "The table was read as a matrix, with {} for an action. If it has a line for each cell, say what its \
                 columns hold, as in `column.payoff=HEADING`; if not, say `layout=matrix`.",
                quoted(field.text)
            ));
        }
    }

    /// Deals with a row that holds no payoffs: a fact about the game, a comment, a note, or a second block's top.
    fn is_aside(&mut self, row: &Row) -> bool {
        let follows_note = std::mem::take(&mut self.is_after_note);
        // `gamma,0.5` would be a row of a labelled matrix with one column.
        let could_be_row = self.frame.labels.is_some() && self.frame.left == self.frame.right && !row.is_comment;
        let is_title = || {
            let names_player =
                row.is_spaced && row.len() == 2 && fold(row.first().text) == "player" && self.frame.labels.is_none();
            (row.follows_gap || follows_note) && !row.first().is_numeric() && (row.len() == 1 || names_player)
        };
        match Fact::of(row)
            .filter(|fact| !could_be_row && matches!(fact.role, Role::Discount | Role::Horizon | Role::Objective))
        {
            Some(fact) => fact.apply(row, self.reading),
            None if row.is_comment => _ = facts::warn_if_setting(row, self.reading),
            None if is_title() => {
                self.reading.skip(row);
                self.is_after_note = true;
            }
            None if self.repeats_header(row) => {
                self.grid.has_second_header = true;
                self.is_after_break = true;
            }
            None => return false,
        }
        true
    }

    fn repeats_header(&self, row: &Row) -> bool {
        let Some(header) = self.frame.header.as_ref().filter(|_| self.grid.rows > 0) else { return false };
        let is_no_row = !row.last().is_numeric() || row.first().column > self.frame.labels.unwrap_or(usize::MAX);
        is_no_row && self.labels_in(row).map(|field| field.text).eq(self.labels_in(header).map(|field| field.text))
    }

    fn read_row(&mut self, row: &Row) {
        if std::mem::take(&mut self.is_after_break) && self.grid.rows > 0 && self.grid.breaks.len() < MOST_BREAKS {
            self.grid.breaks.push(self.grid.rows);
        }
        self.grid.rows += 1;
        self.grid.row_lines.push(row.line as u32);
        self.leave_margins_out(row);
        let label = self.frame.labels.and_then(|column| row.get(column));
        let labels = &self.grid.column_labels;
        // Where a summary row meets a summary column, textbooks write nothing, or the value.
        let is_summary = |label: &str| Summary::named(label).is_some();
        let has_corner = !labels.is_empty()
            && is_summary(labels.get(labels.len() - 1))
            && label.is_some_and(|label| is_summary(label.text));
        if self.frame.has_holes || has_corner {
            self.read_payoffs_with_holes(row, has_corner);
        } else {
            self.read_payoffs(row);
        }
        if let Some(column) = self.frame.labels {
            self.read_label(row, column);
        }
    }

    /// Text beside the matrix is often a column of notes.
    fn leave_margins_out(&mut self, row: &Row) {
        let frame = self.frame;
        let is_used = |field: &Field| {
            let is_player = Some(field.column) == frame.margin && !field.is_numeric();
            is_player || [frame.labels, frame.row_numbers].contains(&Some(field.column))
        };
        let on_left = row.fields().take_while(|field| field.column < frame.left);
        let on_right = row.fields().filter(|field| field.column > frame.right);
        for field in
            on_left.chain(frame.has_notes.then_some(on_right).into_iter().flatten()).filter(|field| !is_used(field))
        {
            if field.is_numeric() {
                self.reading.fault_at(row, field.column, || "this number stands outside the matrix".into());
            } else if !std::mem::replace(&mut self.has_told_of_margin, true) {
                let place = self.reading.places.field(row.line, field.column);
                self.reading
                    .warn(format!("Text beside the matrix was left out, such as {} at {place}.", quoted(field.text)));
            }
        }
    }

    fn read_label(&mut self, row: &Row, column: usize) {
        let label = match row.get(column) {
            Some(field) if field.text.starts_with('[') && field.text.ends_with(",]") => {
                (self.grid.rows - 1).to_string().into()
            }
            Some(field) => self.reading.name(row, field),
            None => {
                self.reading.fault_at(row, column, || "this row has no label, though others have".into());
                self.reading.places.line(row.line).into()
            }
        };
        self.grid.row_labels.push(&label);
    }

    fn payoff(&mut self, row: &Row, field: Field) -> f64 {
        let payoff = match &mut self.sum {
            Some(sum) => pairs::read_cell(row, field, sum, self.reading),
            None => self.reading.payoff_in(row, field),
        };
        payoff.unwrap_or(0.0)
    }

    fn read_payoffs(&mut self, row: &Row) {
        let Frame { left, right, gutter, has_notes, .. } = *self.frame;
        let fields = row.fields().filter(|field| field.column >= left);
        let mut expected = left;
        for field in fields.take_while(|field| !has_notes || field.column <= right) {
            if Some(field.column) == gutter {
                self.reading.fault_at(row, field.column, || "this column is empty in the first rows".into());
                continue;
            }
            expected += usize::from(Some(expected) == gutter);
            // One fault for a run of empty fields keeps the time linear in a sparse sheet.
            if field.column > expected && expected <= right {
                self.reading.payoff(row, expected);
            }
            expected = field.column + 1;
            if field.column <= right {
                let payoff = self.payoff(row, field);
                self.grid.payoffs.push(payoff);
                if field.text.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit()) {
                    self.grid.whole += 1;
                    self.grid.whole_on_edge[0] += usize::from(self.grid.rows == 1);
                    self.grid.whole_on_edge[1] += usize::from(field.column == left);
                }
            }
        }
        if expected <= right && row.width.is_none_or(|width| width > right) {
            self.reading.payoff(row, expected);
        } else if expected != right + 1 {
            self.refuse_length(row, expected - left);
        }
    }

    /// One payoff may be left out: anywhere in a tournament, and else only the last.
    fn read_payoffs_with_holes(&mut self, row: &Row, has_corner: bool) {
        let Frame { left, right, has_notes, has_holes, .. } = *self.frame;
        if row.last().column > right && !has_notes {
            return self.refuse_length(row, row.last().column + 1 - left);
        }
        let mut may_lack = usize::from(has_holes);
        let diagonal = Some(left + self.grid.rows - 1).filter(|&column| column <= right && is_hole(row.get(column)));
        for column in left..=right {
            let field = row.get(column);
            let is_corner = has_corner && column == right;
            let payoff = match field {
                Some(field) if !is_hole(Some(field)) && (field.is_numeric() || !is_corner) => self.payoff(row, field),
                _ if is_corner => f64::NAN,
                _ if diagonal.is_none_or(|hole| hole == column) && std::mem::take(&mut may_lack) > 0 => f64::NAN,
                _ => {
                    self.reading.payoff(row, column);
                    return;
                }
            };
            self.grid.payoffs.push(payoff);
        }
    }

    fn refuse_length(&mut self, row: &Row, found: usize) {
        let columns = self.grid.columns;
        self.reading
            .fault_on(row.line, || format!("this row has {found} payoff(s), but the matrix has {columns} column(s)"));
    }
}
