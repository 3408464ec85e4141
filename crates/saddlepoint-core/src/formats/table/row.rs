//! A table as a stream of rows, whether it is text or a sheet.

use std::ops::ControlFlow;

use crate::formats::label;
use crate::formats::number::{is_missing_number, is_number};
use crate::game::Faults;

/// Titles and headers are looked for among this many rows, or fewer if they are wide.
pub(super) const HEAD_ROWS: usize = 100;
const HEAD_FIELDS: usize = 1 << 16;
const FEWEST_HEAD_ROWS: usize = 4;
const LONGEST_PLAIN_LINE: usize = 256;
/// By byte: whether it is visible ASCII that opens no quote and no tuple.
const IS_PLAIN: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = b'!';
    while byte <= b'~' {
        table[byte as usize] = !matches!(byte, b'"' | b'(' | b'[' | b'{');
        byte += 1;
    }
    table
};

pub(in crate::formats) type Visit<'a> = &'a mut dyn FnMut(&mut Row) -> Result<ControlFlow<()>, Faults>;

pub(in crate::formats) trait Table {
    /// Visits the rows that hold anything, from the first.
    fn scan(&mut self, visit: Visit) -> Result<(), Faults>;

    /// About how many rows there are, if that is cheap to tell.
    fn row_count(&self) -> usize {
        0
    }

    /// The first rows.
    fn head(&mut self) -> Result<Vec<Row>, Faults> {
        let mut rows = Vec::new();
        let mut fields = 0;
        self.scan(&mut |row| {
            fields += row.len();
            rows.push(std::mem::take(row));
            let is_enough = rows.len() == HEAD_ROWS || (fields > HEAD_FIELDS && rows.len() >= FEWEST_HEAD_ROWS);
            Ok(if is_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        Ok(rows)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::formats) enum Kind {
    Text,
    Quoted,
    /// A sheet's number, in Rust's spelling.
    Number,
    /// Both players' payoffs.
    Pair,
    Date,
    /// A sheet's error, or a formula that was never calculated.
    Broken,
}

/// A cell of a table that is not empty. (A *cell* elsewhere is a game's.)
#[derive(Clone, Copy)]
pub(in crate::formats) struct Field<'a> {
    pub column: usize,
    pub text: &'a str,
    pub kind: Kind,
}

impl Field<'_> {
    /// Whether this is a number, or stands where one failed.
    pub fn is_numeric(&self) -> bool {
        !matches!(self.kind, Kind::Text | Kind::Quoted) || is_number(self.text) || is_missing_number(self.text)
    }

    /// The number that this is as programs write it, for a first look at a table.
    pub fn plain_number(&self) -> Option<f64> {
        self.text.parse().ok().filter(|number: &f64| number.is_finite())
    }
}

/// Empty fields take no room, so a row's memory does not depend on how far to the right it reaches.
#[derive(Clone, Default)]
pub(in crate::formats) struct Row {
    /// From 1.
    pub line: usize,
    /// The fields that a line of text has, empty ones too; `None` in a sheet.
    pub width: Option<usize>,
    /// Whether the line starts with `# `, which is no part of its first field.
    pub is_comment: bool,
    /// Whether spaces separate the fields, which may then be the words of a title.
    pub is_spaced: bool,
    pub follows_gap: bool,
    text: String,
    spans: Vec<Span>,
}

#[derive(Clone)]
struct Span {
    start: usize,
    end: usize,
    column: u32,
    kind: Kind,
}

impl Row {
    /// Its fields, with spaces between them.
    pub(super) fn text(&self) -> String {
        self.fields().map(|field| field.text).collect::<Vec<_>>().join(" ")
    }

    pub fn restart(&mut self, line: usize, follows_gap: bool) {
        self.line = line;
        self.follows_gap = follows_gap;
        self.is_comment = false;
        self.text.clear();
        self.spans.clear();
    }

    /// Columns must come in ascending order.
    pub fn push(&mut self, column: u32, text: &str, kind: Kind) {
        let text = label::trim(text);
        if !text.is_empty() {
            let start = self.text.len();
            self.text.push_str(text);
            self.spans.push(Span { start, end: self.text.len(), column, kind });
        }
    }

    /// Fills an empty row from the first line of `text`, if that is short and has nothing to trim, unquote or join.
    /// Gives the line's length.
    #[inline]
    pub(super) fn split_plain(&mut self, text: &str, separator: u8) -> Option<usize> {
        let mut start = 0;
        let mut column = 0;
        for (end, byte) in text.bytes().enumerate().take(LONGEST_PLAIN_LINE) {
            if byte != separator && IS_PLAIN[usize::from(byte)] {
                continue;
            }
            let ends_line = matches!(byte, b'\n' | b'\r');
            if byte != separator && !ends_line {
                break;
            }
            if start < end {
                self.spans.push(Span { start, end, column, kind: Kind::Text });
            }
            start = end + 1;
            column += 1;
            if ends_line {
                self.text.push_str(&text[..end]);
                self.width = Some(column as usize);
                return Some(end);
            }
        }
        self.spans.clear();
        None
    }

    /// Drops the fields to the right of `column`.
    pub fn cut_after(&mut self, column: usize) {
        self.spans.truncate(self.spans.partition_point(|span| span.column as usize <= column));
    }

    /// A copy with only the fields for which `keep` holds.
    pub fn filtered(&self, keep: impl Fn(&Field) -> bool) -> Self {
        let mut copy = Self { text: String::new(), spans: Vec::new(), ..*self };
        self.fields().filter(keep).for_each(|field| copy.push(field.column as u32, field.text, field.kind));
        copy
    }

    /// Gives the kind `Pair` to the fields for which `is_pair` holds.
    pub fn mark_pairs(&mut self, is_pair: impl Fn(Field) -> bool) {
        for index in 0..self.len() {
            if is_pair(self.nth(index)) {
                self.spans[index].kind = Kind::Pair;
            }
        }
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    pub fn fields(&self) -> impl Iterator<Item = Field<'_>> + Clone {
        (0..self.len()).map(|index| self.nth(index))
    }

    pub fn first(&self) -> Field<'_> {
        self.nth(0)
    }

    pub fn last(&self) -> Field<'_> {
        self.nth(self.len() - 1)
    }

    #[inline(always)]
    pub fn get(&self, column: usize) -> Option<Field<'_>> {
        let index = match self.spans.get(column) {
            Some(span) if span.column as usize == column => column,
            _ => self.spans.binary_search_by_key(&column, |span| span.column as usize).ok()?,
        };
        Some(self.nth(index))
    }

    #[inline(always)]
    fn nth(&self, index: usize) -> Field<'_> {
        let Span { start, end, column, kind } = self.spans[index];
        Field { column: column as usize, text: &self.text[start..end], kind }
    }
}

/// Names places as the user's own program does.
pub(super) enum Places {
    Text,
    Sheet(String),
    /// A data frame, whose header is line 1 and whose rows count from 0.
    Frame,
}

impl Places {
    pub fn line(&self, line: usize) -> String {
        match self {
            Self::Text => format!("line {line}"),
            Self::Sheet(sheet) => format!("{sheet}, row {line}"),
            Self::Frame => line.checked_sub(2).map_or("the frame's header".to_owned(), |row| format!("row {row}")),
        }
    }

    /// `column` counts from 0.
    pub fn field(&self, line: usize, column: usize) -> String {
        let Self::Sheet(sheet) = self else { return format!("{}, column {}", self.line(line), column + 1) };
        let digits = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
        let letters: Vec<char> = digits.map(|rest| char::from(b'A' + (rest % 26) as u8)).collect();
        format!("{sheet}!{}{line}", letters.into_iter().rev().collect::<String>())
    }
}
