//! Tables in Excel workbooks. Cells are streamed, so a sheet costs no memory for its extent.

use std::fmt::{Display, Write};
use std::io::{self, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use quick_xml::events::Event;

use super::header;
use super::row::{Kind, Places, Row, Table, Visit};
use crate::formats::{Source, WHOLE, archive};
use crate::game::{Faults, Limits, quoted};

const MOST_SHEETS: usize = 32;
const LARGEST_STYLES: u64 = 32 << 20;
/// Each style is held with its own copy of a font's name and a number format, beside this many bytes.
const STYLE_BYTES: u64 = 512;
const MOST_STYLE_BYTES: u64 = 128 << 20;

pub(super) struct Sheet<'a> {
    workbook: Xlsx<Source>,
    name: String,
    limits: &'a Limits,
}

impl<'a> Sheet<'a> {
    /// The first visible sheet with a known header, else the first with numbers. Warns of any others.
    pub fn open(mut source: Source, limits: &'a Limits, warnings: &mut Vec<String>) -> Result<Self, Faults> {
        check_sizes(&mut source, limits)?;
        let mut sheet = Self { workbook: Xlsx::new(source).map_err(damaged)?, name: String::new(), limits };
        let all = sheet.workbook.sheets_metadata().iter();
        let visible = all.filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible);
        let (names, mut filled): (Vec<_>, _) =
            (visible.take(MOST_SHEETS).map(|sheet| sheet.name.clone()).collect(), Vec::new());
        for name in names {
            sheet.name.clone_from(&name);
            let head = sheet.head()?;
            let has_numbers = head.iter().any(|row| row.fields().filter(|field| field.is_numeric()).count() > 1);
            if !head.is_empty() {
                filled.push((header::find(&head).is_none(), !has_numbers, name));
            }
        }
        filled.sort_by_key(|&(lacks_header, lacks_numbers, _)| (lacks_header, lacks_numbers));
        let (.., name) = filled.first().ok_or_else(|| Faults::one(WHOLE, "the workbook's visible sheets are empty"))?;
        if let Some((.., other)) = filled.get(1) {
            let (name, count, other) = (quoted(name), filled.len() - 1, quoted(other));
            warnings.push(format!("Only the sheet {name} was read, and not {count} other(s), such as {other}."));
        }
        sheet.name.clone_from(name);
        Ok(sheet)
    }

    pub fn places(&self) -> Places {
        // Excel allows 31 characters.
        Places { sheet: Some(self.name.chars().take(31).collect()) }
    }
}

impl Table for Sheet<'_> {
    fn scan(&mut self, visit: Visit) -> Result<(), Faults> {
        let mut cells = self.workbook.worksheet_cells_reader(&self.name).map_err(damaged)?;
        let (mut row, mut text, mut last, mut bytes) = (Row::default(), String::new(), None, 0);
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            if last.replace(cell.pos) >= Some(cell.pos) {
                return Err(damaged("its cells are out of order"));
            }
            let line = cell.pos.0 as usize + 1;
            if line != row.line {
                let follows_gap = row.is_empty() || line > row.line + 1;
                if !row.is_empty() && visit(&mut row)?.is_break() {
                    return Ok(());
                }
                row.restart(line, follows_gap);
            }
            text.clear();
            let kind = spell(&cell.value, cell.formula.is_some(), &mut text);
            // One stored text may stand in any number of cells.
            bytes += text.len() as u64;
            self.limits.check_bytes(WHOLE, bytes)?;
            row.push(cell.pos.1, &text, kind);
        }
        if row.is_empty() { Ok(()) } else { visit(&mut row).map(drop) }
    }
}

fn spell(value: &DataRef, has_formula: bool, text: &mut String) -> Kind {
    let (shown, kind): (&dyn Display, _) = match value {
        DataRef::Int(number) => (number, Kind::Number),
        DataRef::Float(number) => (number, Kind::Number),
        DataRef::String(string) => (string, Kind::Text),
        DataRef::SharedString(string) => (string, Kind::Text),
        DataRef::Bool(truth) => (truth, Kind::Text),
        DataRef::DateTime(date) => (date, Kind::Date),
        DataRef::DateTimeIso(date) | DataRef::DurationIso(date) => (date, Kind::Date),
        DataRef::Error(error) => (error, Kind::Broken),
        DataRef::Empty if has_formula => (&"a formula that was never calculated", Kind::Broken),
        DataRef::Empty => (&"", Kind::Text),
    };
    let _ = write!(text, "{shown}");
    kind
}

/// The workbook's reader holds whole parts in memory, and trusts no size. So each part is first unpacked to nowhere,
/// to see that it is no larger than it claims.
fn check_sizes(source: &mut Source, limits: &Limits) -> Result<(), Faults> {
    let mut archive = archive::open(source)?;
    limits.check_bytes(WHOLE, archive::claimed_size(&mut archive)?)?;
    let names = archive::member_names(&archive);
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(archive::damaged)?;
        let size = member.size();
        if io::copy(&mut member.take(size.saturating_add(1)), &mut io::sink()).map_err(archive::damaged)? != size {
            return Err(archive::damaged("a part is not of the size that it claims"));
        }
    }
    for name in names.iter().filter(|name| name.to_ascii_lowercase().ends_with("styles.xml")) {
        let member = archive.by_name(name).map_err(archive::damaged)?;
        if member.size() > LARGEST_STYLES || style_bytes(member) > MOST_STYLE_BYTES {
            return Err(Faults::limit(WHOLE, "the workbook has too many styles: clear its formats, or save it as CSV"));
        }
    }
    Ok(())
}

/// A bound on the memory that the styles in this part take.
fn style_bytes(part: impl Read) -> u64 {
    let (mut xml, mut buffer) = (quick_xml::Reader::from_reader(io::BufReader::new(part)), Vec::new());
    xml.config_mut().check_end_names = false;
    let (mut styles, mut longest) = (0, 0);
    loop {
        match xml.read_event_into(&mut buffer) {
            Ok(Event::Start(tag) | Event::Empty(tag)) => {
                styles += u64::from(["xf", "font", "fill", "border"].contains(&tag.local_name().as_ref()));
            }
            Ok(Event::Eof) | Err(_) => return styles * (STYLE_BYTES + longest),
            Ok(_) => {}
        }
        longest = longest.max(buffer.len() as u64);
        buffer.clear();
    }
}

fn damaged(error: impl Display) -> Faults {
    let cause: String = error.to_string().chars().take(200).collect();
    Faults::one(WHOLE, format!("the file is not an .xlsx workbook, or is damaged: {cause}"))
}
