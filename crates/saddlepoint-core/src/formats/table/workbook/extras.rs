//! What a sheet says beside its cells' values: hidden rows and columns, merged ranges, and stale formulas.

use std::collections::HashMap;
use std::io::{self, BufReader, Read, Write};

use quick_xml::events::{BytesStart, Event};

use crate::formats::{Source, archive};
use crate::game::Faults;

/// Most sheets have none of these, and need not be parsed a second time.
const MARKS: [&[u8]; 4] = [b"hidden=\"1", b"hidden=\"t", b"mergeCell ", b"f>"];
const LONGEST_MARK: usize = 10;
/// No sheet that people lay out has more, and each is held in memory.
const MOST_MERGES: usize = 1 << 20;

/// A sink that looks for the marks.
#[derive(Default)]
pub(super) struct MarkSearch {
    pub is_found: bool,
    window: Vec<u8>,
}

impl Write for MarkSearch {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.is_found {
            self.window.drain(..self.window.len().saturating_sub(LONGEST_MARK));
            self.window.extend_from_slice(bytes);
            self.is_found = MARKS.iter().any(|mark| memchr::memmem::find(&self.window, mark).is_some());
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A rectangle of cells, counted from 0 and with its ends.
#[derive(Clone, Copy)]
pub(super) struct Merge {
    pub top: u32,
    pub left: u32,
    pub bottom: u32,
    pub right: u32,
}

#[derive(Default)]
pub(super) struct Extras {
    /// Ranges of rows and of columns, counted from 0 and with their ends.
    pub hidden: [Vec<(u32, u32)>; 2],
    /// By their top left cells.
    pub merges: Vec<Merge>,
    /// Whether the workbook asks to be calculated when it is opened, so that a stored 0 may be no result.
    pub is_stale: bool,
    pub has_zero_result: bool,
    pub has_other_result: bool,
}

/// The extras of the sheets whose parts are `marked`, by the sheets' names.
pub(super) fn read(source: &mut Source, marked: &[String]) -> Result<HashMap<String, Extras>, Faults> {
    let mut archive = archive::open(source)?;
    let parts = archive::member_names(&archive);
    let mut each_tag_of = |ending: &str, visit: &mut dyn FnMut(Event)| {
        if let Some(part) = parts.iter().find(|part| part.ends_with(ending)).and_then(|part| archive.by_name(part).ok())
        {
            each_event(part, visit);
        }
    };
    let mut is_stale = false;
    let mut sheet_of = HashMap::new();
    each_tag_of("workbook.xml", &mut |event| match tag(&event) {
        Some(("calcPr", tag)) => is_stale = is_true(tag, "fullCalcOnLoad"),
        Some(("sheet", tag)) if sheet_of.len() < 1000 => {
            sheet_of.extend(attribute(tag, "id").zip(attribute(tag, "name")))
        }
        _ => {}
    });
    let mut sheets = Vec::new();
    each_tag_of("workbook.xml.rels", &mut |event| {
        if let Some(("Relationship", tag)) = tag(&event) {
            sheets.extend(attribute(tag, "Id").and_then(|id| sheet_of.remove(&id)).zip(attribute(tag, "Target")));
        }
    });
    let mut all = HashMap::new();
    let mut unread: Vec<&String> = marked.iter().collect();
    for (sheet, target) in sheets {
        let Some(index) = unread.iter().position(|part| part.ends_with(target.trim_start_matches('/'))) else {
            continue;
        };
        let mut reader = SheetReader { extras: Extras { is_stale, ..Extras::default() }, ..SheetReader::default() };
        each_tag_of(unread.swap_remove(index), &mut |event| reader.take(&event));
        reader.extras.merges.sort_by_key(|merge| (merge.top, merge.left));
        all.insert(sheet, reader.extras);
    }
    Ok(all)
}

#[derive(Default)]
struct SheetReader {
    extras: Extras,
    /// The number of the last row, from 1.
    row: u32,
    has_formula: bool,
    is_in_result: bool,
}

impl SheetReader {
    fn take(&mut self, event: &Event) {
        let number = |tag, name| attribute(tag, name)?.parse::<u32>().ok().filter(|&number| number > 0);
        let was_in_result = std::mem::take(&mut self.is_in_result);
        match (tag(event), event) {
            (Some(("row", tag)), _) => {
                self.row = number(tag, "r").unwrap_or(self.row.saturating_add(1));
                if is_true(tag, "hidden") {
                    self.hide(0, self.row - 1, self.row - 1);
                }
            }
            (Some(("col", tag)), _) if is_true(tag, "hidden") => {
                if let Some((first, last)) = number(tag, "min").zip(number(tag, "max")) {
                    self.hide(1, first - 1, last - 1);
                }
            }
            (Some(("mergeCell", tag)), _) if self.extras.merges.len() < MOST_MERGES => {
                self.extras.merges.extend(attribute(tag, "ref").as_deref().and_then(parse_range));
            }
            (Some(("c", _)), _) => self.has_formula = false,
            (Some(("f", _)), _) => self.has_formula = true,
            (Some(("v", _)), _) => self.is_in_result = self.has_formula,
            (_, Event::Text(text)) if was_in_result => match &**text {
                "0" => self.extras.has_zero_result = true,
                _ => self.extras.has_other_result = true,
            },
            _ => {}
        }
    }

    fn hide(&mut self, axis: usize, first: u32, last: u32) {
        match self.extras.hidden[axis].last_mut() {
            Some((_, end)) if first == end.saturating_add(1) => *end = last,
            _ => self.extras.hidden[axis].push((first, last)),
        }
    }
}

/// A part that is not well formed gives what it has so far. The workbook's own reader reports the damage.
fn each_event(part: impl Read, visit: &mut dyn FnMut(Event)) {
    let mut xml = quick_xml::Reader::from_reader(BufReader::new(part));
    xml.config_mut().check_end_names = false;
    let mut buffer = Vec::new();
    loop {
        match xml.read_event_into(&mut buffer) {
            Ok(Event::Eof) | Err(_) => return,
            Ok(event) => visit(event),
        }
        buffer.clear();
    }
}

fn tag<'a>(event: &'a Event<'a>) -> Option<(&'a str, &'a BytesStart<'a>)> {
    let (Event::Start(tag) | Event::Empty(tag)) = event else { return None };
    Some((tag.local_name().into_inner(), tag))
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let found =
        tag.attributes().with_checks(false).flatten().find(|attribute| attribute.key.local_name().as_ref() == name)?;
    quick_xml::escape::unescape(&found.value).ok().map(String::from)
}

fn is_true(tag: &BytesStart, name: &str) -> bool {
    matches!(attribute(tag, name).as_deref(), Some("1" | "true"))
}

/// As `B2:C5`.
fn parse_range(range: &str) -> Option<Merge> {
    let cell = |name: &str| {
        let (letters, digits) = name.split_at(name.find(|digit: char| digit.is_ascii_digit())?);
        let is_column = (1..=3).contains(&letters.len()) && letters.bytes().all(|letter| letter.is_ascii_uppercase());
        let column =
            is_column.then(|| letters.bytes().fold(0, |column, letter| 26 * column + u32::from(letter - b'A') + 1))?;
        Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column - 1))
    };
    let (first, last) = range.split_once(':')?;
    let ((top, left), (bottom, right)) = cell(first).zip(cell(last))?;
    (top <= bottom && left <= right).then_some(Merge { top, left, bottom, right })
}
