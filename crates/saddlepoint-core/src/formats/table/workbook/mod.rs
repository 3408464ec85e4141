//! Tables in Excel workbooks. Cells are streamed, so a sheet costs no memory for its extent.

mod extras;
mod merges;
mod sizes;

use std::collections::HashMap;
use std::fmt::{Display, Write};
use std::ops::ControlFlow;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use self::extras::Extras;
use self::merges::Filler;
use super::header;
use super::row::{Kind, Places, Row, Table, Visit};
use crate::formats::{Source, WHOLE};
use crate::game::{Description, Faults, Limits, quoted};

const MOST_SHEETS: usize = 32;
const UNCALCULATED: &str = "a formula that was never calculated; open the workbook in a spreadsheet and save it";

pub(super) struct Sheet<'a> {
    workbook: Xlsx<Source>,
    name: String,
    extras: HashMap<String, Extras>,
    limits: &'a Limits,
}

impl<'a> Sheet<'a> {
    /// The first visible sheet with a known header, else the first with numbers. Warns of any others.
    pub fn open(
        mut source: Source,
        limits: &'a Limits,
        warnings: &mut Vec<String>,
        description: &mut Description,
    ) -> Result<Self, Faults> {
        let marked = sizes::check(&mut source, limits)?;
        let extras = extras::read(&mut source, &marked)?;
        let mut sheet = Self { workbook: Xlsx::new(source).map_err(damaged)?, name: String::new(), extras, limits };
        let mut hidden = sheet.workbook.sheets_metadata().iter().filter(|sheet| sheet.visible != SheetVisible::Visible);
        if let Some(first) = hidden.next() {
            warnings.push(format!(
                "{} hidden sheet(s) were left out, such as {}.",
                1 + hidden.count(),
                quoted(&first.name)
            ));
        }
        let all = sheet.workbook.sheets_metadata().iter();
        let visible = all.filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible);
        let names: Vec<_> = visible.take(MOST_SHEETS).map(|sheet| sheet.name.clone()).collect();
        let mut filled = Vec::new();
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
            let name = quoted(name);
            let count = filled.len() - 1;
            let other = quoted(other);
            warnings.push(format!("Only the sheet {name} was read, and not {count} other(s), such as {other}."));
        }
        sheet.name.clone_from(name);
        sheet.tell_of_extras(warnings, description)?;
        Ok(sheet)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    fn tell_of_extras(&mut self, warnings: &mut Vec<String>, description: &mut Description) -> Result<(), Faults> {
        let Some(extras) = self.extras.get(&self.name) else { return Ok(()) };
        if !extras.merges.is_empty() {
            description.note("a merged cell counts in each cell that it covers");
        }
        if extras.is_stale && extras.has_zero_result && extras.has_other_result {
            let advice = "open the workbook in a spreadsheet and save it";
            warnings.push(format!("Some formulas hold 0, which may mean that they were never calculated; {advice}."));
        }
        let [rows, columns] = extras.hidden.clone();
        if rows.is_empty() && columns.is_empty() {
            return Ok(());
        }
        let is_in = |ranges: &[(u32, u32)], index: usize| {
            let after = ranges.partition_point(|&(first, _)| first as usize <= index);
            after > 0 && ranges[after - 1].1 as usize >= index
        };
        let mut first = None;
        let mut count = 0usize;
        self.scan(&mut |row| {
            for field in row.fields().filter(|field| is_in(&rows, row.line - 1) || is_in(&columns, field.column)) {
                first.get_or_insert((row.line, field.column));
                count += 1;
            }
            Ok(ControlFlow::Continue(()))
        })?;
        warnings.extend(first.map(|(line, column)| {
            let place = self.places().field(line, column);
            format!("{count} cell(s) in hidden rows or columns were read like the others, from {place}. Delete them to leave them out.")
        }));
        Ok(())
    }

    pub fn places(&self) -> Places {
        // Excel allows 31 characters.
        Places::Sheet(self.name.chars().take(31).collect())
    }
}

impl Table for Sheet<'_> {
    fn scan(&mut self, visit: Visit) -> Result<(), Faults> {
        let mut cells = self.workbook.worksheet_cells_reader(&self.name).map_err(damaged)?;
        let mut row = Row::default();
        let mut text = String::new();
        let mut last = None;
        let mut bytes = 0;
        let extras = self.extras.get(&self.name);
        let mut filler = Filler::new(extras.map_or(&[], |extras| &extras.merges));
        // XlsxWriter stores 0 for every formula, and leaves it to the spreadsheet to calculate them.
        let zero_is_stale = extras.is_some_and(|extras| extras.is_stale && !extras.has_other_result);
        let mut filled_bytes = 0;
        let mut finish = |row: &mut Row| {
            filled_bytes += filler.fill(row) as u64;
            self.limits.check_bytes(WHOLE, filled_bytes)?;
            visit(row)
        };
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            if last.replace(cell.pos) >= Some(cell.pos) {
                return Err(damaged("its cells are out of order"));
            }
            let line = cell.pos.0 as usize + 1;
            if line != row.line {
                let follows_gap = row.is_empty() || line > row.line + 1;
                if !row.is_empty() && finish(&mut row)?.is_break() {
                    return Ok(());
                }
                row.restart(line, follows_gap);
            }
            text.clear();
            let is_stale = zero_is_stale && cell.formula.is_some() && cell.value == DataRef::Float(0.0);
            let kind = spell(if is_stale { &DataRef::Empty } else { &cell.value }, cell.formula.is_some(), &mut text);
            // One stored text may stand in any number of cells.
            bytes += text.len() as u64;
            self.limits.check_bytes(WHOLE, bytes)?;
            row.push(cell.pos.1, &text, kind);
        }
        if row.is_empty() { Ok(()) } else { finish(&mut row).map(drop) }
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
        DataRef::Empty if has_formula => (&UNCALCULATED, Kind::Broken),
        DataRef::Empty => (&"", Kind::Text),
    };
    let _ = write!(text, "{shown}");
    kind
}

fn damaged(error: impl Display) -> Faults {
    let cause: String = error.to_string().chars().take(200).collect();
    Faults::one(WHOLE, format!("the file is not an .xlsx workbook, or is damaged: {cause}"))
}
