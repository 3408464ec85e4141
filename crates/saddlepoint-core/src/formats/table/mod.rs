//! Games as tables, in text, a workbook or a data frame: a line per cell, or else a matrix.
//!
//! What can be read in one way only is read silently, a likely guess comes with a warning, and a toss-up is a fault.
//! Both name the other reading, and the parameter that settles it.

mod delimited;
mod facts;
mod header;
mod long;
mod matrix;
pub(super) mod policies;
mod raw;
mod reading;
mod role;
mod row;
mod summary;
mod survey;
mod workbook;

use std::borrow::Cow;

pub use raw::preview_table;
pub(super) use row::{Kind as FieldKind, Row, Table, Visit};

use self::delimited::{Delimited, TAB};
use self::long::Lines;
use self::matrix::Positions;
use self::reading::Reading;
use self::row::Places;
use self::survey::{Likeness, Survey};
use self::workbook::Sheet;
use super::format::Reader;
use super::number::Numbers;
use super::overrides::{TableLayout, Used};
use super::text::Text;
use super::{Overrides, Source, WHOLE};
use crate::game::{Description, Faults, Game, Limits, Objective, Place};

const ONE_LINE: &str = "The table is one line. If it had more, send it by curl's --data-binary: -d drops line breaks.";

/// Any text could be a table, so these two claim none.
pub(super) const CSV_READER: Reader = Reader::Text { recognizes: |_| false, read: read_csv };
pub(super) const TSV_READER: Reader = Reader::Text { recognizes: |_| false, read: read_tsv };
pub(super) const WORKBOOK_READER: Reader =
    Reader::Binary { recognizes: |container| container.has_member("workbook.xml"), read: read_workbook };

pub(super) fn read_csv(text: Text, overrides: &Overrides, limits: &Limits) -> Result<Game, Faults> {
    read_text(text, None, overrides, limits)
}

fn read_tsv(text: Text, overrides: &Overrides, limits: &Limits) -> Result<Game, Faults> {
    read_text(text, Some(TAB), overrides, limits)
}

fn read_text(text: Text, separator: Option<u8>, overrides: &Overrides, limits: &Limits) -> Result<Game, Faults> {
    let Text { content, warning } = text;
    let is_one_line = !content.contains(['\n', '\r']);
    let warnings = warning.into_iter().chain(is_one_line.then(|| ONE_LINE.to_owned())).collect();
    let mut table = Delimited::new(&content, separator, limits);
    let reader = TableReader { separator: Some(table.separator), places: &Places::Text, overrides, limits };
    let read = reader.read(&mut table);
    // The text is at least as large as the game, whose arrays have yet to be made.
    drop(content);
    read.and_then(|read| read.build(warnings)).map_err(|mut faults| {
        if is_one_line && !faults.is_over_limit() {
            let advice =
                "curl sends a file by --data-binary @FILE: -d drops its line breaks, and without @ the name is sent";
            faults.add(WHOLE, format!("the input is one line; {advice}"));
        }
        faults
    })
}

fn read_workbook(source: Source, overrides: &Overrides, limits: &Limits) -> Result<Game, Faults> {
    let mut warnings = Vec::new();
    let mut description = Description::default();
    let mut sheet = Sheet::open(source, limits, &mut warnings, &mut description)?;
    let places = sheet.places();
    let mut read = TableReader { separator: None, places: &places, overrides, limits }.read(&mut sheet)?;
    read.reading.doubt_objective(sheet.name());
    drop(sheet);
    read.reading.draft.description.notes.extend(description.notes);
    read.build(warnings)
}

pub(super) fn read_frame(
    frame: &mut dyn Table,
    warnings: Vec<String>,
    used: Used,
    overrides: &Overrides,
    limits: &Limits,
) -> Result<Game, Faults> {
    let mut read = TableReader { separator: Some(b','), places: &Places::Frame, overrides, limits }.read(frame)?;
    read.reading.used.orient = used.orient;
    read.build(warnings)
}

/// Whether these are the headings of a long table.
pub(super) fn is_header(headings: &[Cow<str>], overrides: &Overrides) -> bool {
    let mut row = Row::default();
    (0..100).zip(headings).for_each(|(column, heading)| row.push(column, heading, FieldKind::Quoted));
    header::strength(&row).is_some() || header::with_headings(&[row], &given_headings(overrides)).is_some()
}

/// The headings that `column.ROLE` parameters name, as opposed to numbers.
fn given_headings(overrides: &Overrides) -> Vec<&str> {
    let given = overrides.columns.iter().map(|(_, heading)| heading.as_str());
    given.filter(|heading| heading.parse::<usize>().is_err()).collect()
}

struct TableReader<'a> {
    separator: Option<u8>,
    places: &'a Places,
    overrides: &'a Overrides,
    limits: &'a Limits,
}

struct Read<'a> {
    reading: Reading<'a>,
    content: Content,
}

enum Content {
    /// It is in the draft already.
    Matrix(Positions),
    /// They have yet to be put in order.
    Lines(Box<Lines>),
}

impl<'a> TableReader<'a> {
    /// A second pass follows if the later numbers showed what a mark in the earlier ones meant.
    fn read(&self, table: &mut dyn Table) -> Result<Read<'a>, Faults> {
        let first = self.pass(table, Numbers::new(self.separator))?;
        let Some(numbers) = first.reading.numbers.reconsidered() else { return Ok(first) };
        drop(first);
        self.pass(table, numbers)
    }

    fn pass(&self, table: &mut dyn Table, numbers: Numbers) -> Result<Read<'a>, Faults> {
        let mut reading = Reading::new(self.places, self.overrides, self.limits, numbers);
        match self.read_content(table, &mut reading) {
            Ok(content) => Ok(Read { reading, content }),
            Err(fatal) => {
                reading.draft.faults.absorb(fatal);
                Err(reading.draft.faults)
            }
        }
    }

    fn read_content(&self, table: &mut dyn Table, reading: &mut Reading) -> Result<Content, Faults> {
        let Overrides { layout, columns, aggregate, .. } = self.overrides;
        let head = table.head()?;
        if *layout == Some(TableLayout::Matrix) {
            return matrix::read(table, head, self.separator, reading).map(Content::Matrix);
        }
        let known = header::find(&head).map(|(index, _)| index);
        let known = header::with_headings(&head, &given_headings(self.overrides)).or(known);
        let survey = known.is_none().then(|| Survey::of(&head)).flatten();
        let likeness = survey.as_ref().map_or(Likeness::Matrix, Survey::likeness);
        let has_three_columns = survey.as_ref().is_some_and(|survey| survey.columns.len() == 3);
        let is_long = known.is_some()
            || *layout == Some(TableLayout::Long)
            || !columns.is_empty()
            || (aggregate.is_some() && has_three_columns)
            || matches!(likeness, Likeness::Cells | Likeness::NumberedCells);
        if is_long {
            let header = known.or(survey.and_then(|survey| survey.header));
            return long::read(table, head, header, reading).map(|lines| Content::Lines(Box::new(lines)));
        }
        let doubt = survey.filter(|_| likeness != Likeness::Matrix && layout.is_none());
        let doubt = doubt.map(|survey| (survey.rows[0].line, survey.advice(&head)));
        let read = matrix::read(table, head, self.separator, reading).map(Content::Matrix);
        let Some((line, advice)) = doubt.filter(|_| !read.as_ref().is_err_and(Faults::is_over_limit)) else {
            return read;
        };
        if likeness == (Likeness::Lines { strong: true }) || read.is_err() || !reading.draft.faults.is_empty() {
            // The faults of a matrix that is none would only mislead.
            reading.draft.faults = Faults::default();
            let message = format!("this looks like a long table, but its header is missing or not known. {advice}");
            return Err(Faults::one(self.places.line(line), message));
        }
        reading.warn(format!(
            "The table was read as a matrix, but its first columns look like states or actions. {advice}."
        ));
        read
    }
}

impl Read<'_> {
    fn build(self, warnings: Vec<String>) -> Result<Game, Faults> {
        let Self { mut reading, content } = self;
        let (positions, cell_lines) = match content {
            Content::Matrix(positions) => (positions, Vec::new()),
            Content::Lines(lines) => (Positions::default(), lines.into_draft(&mut reading)),
        };
        let Reading { mut draft, places, overrides, used, limits, says_loss, .. } = reading;
        draft.warnings.splice(..0, warnings);
        draft.objective = draft.objective.or(says_loss.then_some(Objective::Minimize));
        // Names and numbers were checked at their own places, which leaves infinities and the sums of probabilities.
        overrides.build(draft, used, limits, &|place| {
            let (Place::Payoff(cell) | Place::Transition(cell)) = place else { return WHOLE.to_owned() };
            match (cell_lines.get(cell.index), positions.lines.get(cell.row).zip(positions.columns.get(cell.column))) {
                (Some(&line), _) => places.line(line as usize),
                (_, Some((&line, &column))) => places.field(line as usize, column as usize),
                _ => WHOLE.to_owned(),
            }
        })
    }
}
