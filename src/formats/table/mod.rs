//! Games as tables, in text or in a workbook: a line per cell under a known header, or else a bare matrix.
//!
//! What can be read in one way only is read silently, a likely guess comes with a warning, and a toss-up is a fault.

mod delimited;
mod header;
mod long;
mod matrix;
mod reading;
mod row;
mod workbook;

use self::delimited::{Delimited, TAB};
use self::long::Lines;
use self::reading::Reading;
use self::row::{Places, Table};
use self::workbook::Sheet;
use super::number::Numbers;
use super::text::Text;
use super::{Format, Source, WHOLE};
use crate::game::{Faults, Game, Limits, Overrides, Place};

const ONE_LINE: &str = "The table is one line. If it had more, send it by curl's --data-binary: -d drops line breaks.";

pub(super) fn read_text(text: Text, format: Format, overrides: &Overrides, limits: &Limits) -> Result<Game, Faults> {
    let Text { content, warning } = text;
    let is_one_line = !content.contains(['\n', '\r']);
    let warnings = warning.into_iter().chain(is_one_line.then(|| ONE_LINE.to_owned())).collect();
    let (mut table, places) =
        (Delimited::new(&content, (format == Format::Tsv).then_some(TAB), limits), Places::default());
    let separator = table.separator;
    let read = read_rows(&mut table, Some(separator), &places, limits);
    // The text is at least as large as the game, whose arrays have yet to be made.
    drop(content);
    read.and_then(|read| build(read, warnings, overrides)).map_err(|mut faults| {
        if is_one_line && !faults.is_over_limit() {
            let advice =
                "curl sends a file by --data-binary @FILE: -d drops its line breaks, and without @ the name is sent";
            faults.add(WHOLE, format!("the input is one line; {advice}"));
        }
        faults
    })
}

pub(super) fn read_workbook(source: Source, overrides: &Overrides, limits: &Limits) -> Result<Game, Faults> {
    let mut warnings = Vec::new();
    let mut sheet = Sheet::open(source, limits, &mut warnings)?;
    let places = sheet.places();
    let read = read_rows(&mut sheet, None, &places, limits)?;
    drop(sheet);
    build(read, warnings, overrides)
}

/// A matrix is in the draft already; lines have yet to be put in order.
type Read<'a> = (Reading<'a>, Option<Lines>);

fn read_rows<'a>(
    table: &mut dyn Table,
    separator: Option<u8>,
    places: &'a Places,
    limits: &'a Limits,
) -> Result<Read<'a>, Faults> {
    let mut pass = |numbers: Numbers| {
        let (mut reading, head) = (Reading::new(places, limits, numbers), table.head()?);
        let lines = match header::find(&head) {
            Some((header, _)) => long::read(table, head, header, &mut reading).map(Some),
            None => matrix::read(table, head, &mut reading).map(|()| None),
        };
        match lines {
            Ok(lines) => Ok((reading, lines)),
            Err(fatal) => {
                reading.draft.faults.absorb(fatal);
                Err(reading.draft.faults)
            }
        }
    };
    let first = pass(Numbers::new(separator))?;
    let Some(numbers) = first.0.numbers.reconsidered() else { return Ok(first) };
    drop(first);
    pass(numbers)
}

fn build((mut reading, lines): Read, warnings: Vec<String>, overrides: &Overrides) -> Result<Game, Faults> {
    let cell_lines = lines.map(|lines| lines.into_draft(&mut reading)).unwrap_or_default();
    let Reading { mut draft, places, limits, .. } = reading;
    draft.warnings.splice(..0, warnings);
    // Names and payoffs were checked at their own places, which leaves the sums of probabilities.
    draft.build(overrides, limits, &|place| match place {
        Place::Transition(cell) => places.line(cell_lines[cell.index] as usize),
        _ => WHOLE.to_owned(),
    })
}
