//! Tables as text: finding the separator, and splitting lines by it.
//!
//! The `csv` crate is not used for this, as it cannot split at runs of spaces or see a quote after a space, and its
//! line numbers are off after a lone carriage return.

use std::borrow::Cow;
use std::cmp::Reverse;

use super::header;
use super::row::{Field, HEAD_ROWS, Kind, Row, Table, Visit};
use crate::formats::label::bracketed_length;
use crate::formats::number::split_pair;
use crate::formats::text::line_breaks;
use crate::game::{Faults, Limits};

pub(super) const TAB: u8 = b'\t';
/// Stands for any run of spaces.
const SPACE: u8 = b' ';
/// In the order that breaks ties: a comma may be part of a number, and a space part of a name.
const SEPARATORS: [u8; 5] = [TAB, b';', b',', b'|', SPACE];
const SHORTEST_LINE: usize = 12;
const SAMPLE_BYTES: usize = 1 << 16;

pub(super) struct Delimited<'a> {
    text: &'a str,
    pub separator: u8,
    is_markdown: bool,
    limits: &'a Limits,
}

impl<'a> Delimited<'a> {
    pub fn new(text: &'a str, separator: Option<u8>, limits: &'a Limits) -> Self {
        // Excel obeys a first line such as `sep=;`.
        if let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator @ ..0x80, b'\r' | b'\n', ..] = *text.as_bytes()
            && !b"\"\r\n".contains(&separator)
        {
            return Self { text: &text[5..], separator, is_markdown: false, limits };
        }
        let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
        let is_markdown = separator.is_none() && sample.lines().take(HEAD_ROWS).any(is_markdown_rule);
        let separator = separator.unwrap_or_else(|| if is_markdown { b'|' } else { detect(sample) });
        Self { text, separator, is_markdown, limits }
    }

    /// The field that `rest` starts with, and what follows it.
    fn field(&self, rest: &'a str) -> (Cow<'a, str>, Kind, &'a str) {
        let ends_field = |byte: u8| byte == self.separator || byte == b'\n' || byte == b'\r';
        let rest = rest.trim_start_matches(' ');
        // Quotes that do not enclose a whole field are part of its text.
        if let Some((inner, after)) = split_quoted(rest) {
            let after = if self.separator == SPACE { after } else { after.trim_start_matches(' ') };
            if after.bytes().next().is_none_or(ends_field) {
                let text = if inner.contains('"') { inner.replace("\"\"", "\"").into() } else { inner.into() };
                return (text, Kind::Quoted, after);
            }
        }
        // A tuple or a pair of payoffs, such as `(0, 1)`, is one field even without quotes.
        if let Some((tuple, after)) = bracketed_length(rest).map(|length| rest.split_at(length)) {
            let after = if self.separator == SPACE { after } else { after.trim_start_matches(' ') };
            if after.bytes().next().is_none_or(ends_field) && !tuple.contains('\t') {
                return (tuple.into(), Kind::Text, after);
            }
        }
        let (text, after) = rest.split_at(rest.bytes().position(ends_field).unwrap_or(rest.len()));
        (text.into(), Kind::Text, after)
    }

    /// Fills `row` from the start of `rest`. Gives what follows its line end, and how many lines it took.
    fn row(&self, mut rest: &'a str, row: &mut Row) -> Result<(&'a str, usize), Faults> {
        if !self.is_markdown
            && self.separator != SPACE
            && let Some(length) = row.split_plain(rest, self.separator)
        {
            self.check_width(row)?;
            return Ok((after_line_end(&rest[length..]), 1));
        }
        if let Some(comment) = rest.strip_prefix("# ") {
            rest = comment;
            row.is_comment = true;
        }
        if let Some(inner) = rest.trim_start_matches(' ').strip_prefix('|').filter(|_| self.is_markdown) {
            rest = inner;
        }
        let mut column = 0u32;
        let mut lines = 1;
        loop {
            let (text, kind, after) = self.field(rest);
            if kind == Kind::Quoted {
                lines += line_breaks(text.as_bytes());
            }
            row.push(column, if self.is_markdown { without_emphasis(&text) } else { &text }, kind);
            self.check_width(row)?;
            column =
                column.checked_add(1).ok_or_else(|| Faults::too_large(row.line, "this line has too many fields"))?;
            if after.bytes().next() != Some(self.separator) {
                row.width = Some(column as usize);
                row.is_spaced = self.separator == SPACE;
                return Ok((after_line_end(after), lines));
            }
            rest = &after[1..];
        }
    }

    /// A row may have a few fields beside the game's own cells.
    #[inline]
    fn check_width(&self, row: &Row) -> Result<(), Faults> {
        self.limits.check(format_args!("line {}", row.line), 0, row.len().saturating_sub(16), 0)
    }
}

fn after_line_end(text: &str) -> &str {
    text.strip_prefix("\r\n").or_else(|| text.get(1..)).unwrap_or_default()
}

impl Table for Delimited<'_> {
    fn row_count(&self) -> usize {
        // A file of blank lines must not claim more room than one of cells.
        (line_breaks(self.text.as_bytes()) + 1).min(self.text.len() / SHORTEST_LINE)
    }

    fn scan(&mut self, visit: Visit) -> Result<(), Faults> {
        let mut rest = self.text;
        let mut line = 1;
        let mut follows_gap = false;
        let mut row = Row::default();
        while !rest.is_empty() {
            row.restart(line, follows_gap);
            let (after, lines) = self.row(rest, &mut row)?;
            rest = after;
            line += lines;
            follows_gap = row.is_empty();
            if !row.is_empty() && !is_rule(&row, self.is_markdown) && visit(&mut row)?.is_break() {
                break;
            }
        }
        Ok(())
    }
}

/// What stands between the quote that `text` starts with and its closing one, and what follows that.
fn split_quoted(text: &str) -> Option<(&str, &str)> {
    let text = text.strip_prefix('"')?;
    let mut end = 0;
    loop {
        end += text[end..].find('"')?;
        if !text[end + 1..].starts_with('"') {
            return Some((&text[..end], &text[end + 1..]));
        }
        end += 2;
    }
}

/// A line that is drawn under a header, as in Markdown.
fn is_rule(row: &Row, is_markdown: bool) -> bool {
    let shortest = if is_markdown { 1 } else { 3 };
    row.fields().all(|field| field.text.len() >= shortest && field.text.bytes().all(|byte| b"-=:".contains(&byte)))
}

/// As `|---|:-:|`.
fn is_markdown_rule(line: &str) -> bool {
    line.contains('|') && line.contains('-') && line.bytes().all(|byte| b"|-: ".contains(&byte))
}

fn without_emphasis(text: &str) -> &str {
    let unwrap =
        |text: &str, mark: &str| Some(text.strip_prefix(mark)?.strip_suffix(mark)?.len()).filter(|&left| left > 0);
    ["**", "__", "*", "_", "`", "$"].into_iter().fold(text.trim(), |text, mark| match unwrap(text, mark) {
        Some(length) => &text[mark.len()..][..length],
        None => text,
    })
}

/// The separator that shows the likeliest header, or else the most rows of numbers.
fn detect(sample: &str) -> u8 {
    // R numbers the rows or columns that have no names, as `[1,]` and `[,1]`.
    if sample.lines().take(3).any(|line| line.starts_with("[1,] ") || line.trim_start().starts_with("[,1]")) {
        return SPACE;
    }
    let scores = SEPARATORS.map(|separator| {
        let head =
            Delimited { text: sample, separator, is_markdown: false, limits: &Limits::NONE }.head().unwrap_or_default();
        let header = header::find(&head).map(|(index, strength)| (strength, Reverse(head[index].line)));
        ((header, head.iter().filter(|row| header.is_none() && is_row_of_numbers(row, separator)).count()), separator)
    });
    let best = scores.into_iter().filter(|&(score, _)| score > (None, 0)).min_by_key(|&(score, _)| Reverse(score));
    let on_last_line = |separator: &u8| {
        sample.trim_end().rsplit(['\n', '\r']).next().is_some_and(|line| line.as_bytes().contains(separator))
    };
    // Spaces alone in a line without numbers are more likely those of a name.
    let by_last_line = || SEPARATORS[..4].iter().copied().find(on_last_line);
    let is_spaced = || sample.split_whitespace().last().is_some_and(|word| word.parse::<f64>().is_ok());
    best.map(|(_, separator)| separator).or_else(by_last_line).unwrap_or_else(|| if is_spaced() { SPACE } else { b',' })
}

/// Numbers, perhaps after a label, with no sign that another separator was meant.
fn is_row_of_numbers(row: &Row, separator: u8) -> bool {
    let first = row.first();
    let is_label = first.kind == Kind::Quoted || !first.text.contains(['\t', ';', ',']);
    let is_spaced = |field: Field| field.text.contains(' ') && field.kind == Kind::Text && !field.text.starts_with('(');
    let has_spaces = separator == b',' && row.fields().skip(1).any(is_spaced);
    let is_payoff = |field: Field| field.is_numeric() || split_pair(field.text).is_some();
    row.len() > 1 && (is_label || is_payoff(first)) && !has_spaces && row.fields().skip(1).all(is_payoff)
}
