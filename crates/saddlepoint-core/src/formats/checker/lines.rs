//! The lines of an export, and the numbers on them.

use std::fmt::Display;

use crate::formats::text::line_breaks;
use crate::game::{Faults, check_payoff, quoted};

/// A file's text, and its name if it came with others.
#[derive(Clone, Copy)]
pub(super) struct Document<'a> {
    pub name: Option<&'a str>,
    pub text: &'a str,
}

/// A line of a document, or what is left of it.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    document: &'a Document<'a>,
    /// Where it starts. Lines are counted only for a message.
    pub offset: usize,
    pub rest: &'a str,
}

impl<'a> Document<'a> {
    pub fn place(&self, offset: usize) -> String {
        let line = 1 + line_breaks(&self.text.as_bytes()[..offset]);
        self.name.map_or_else(|| format!("line {line}"), |name| format!("{name}, line {line}"))
    }

    /// The lines in a range of bytes that are not blank, without the space around them.
    pub fn lines(&'a self, bytes: std::ops::Range<usize>) -> impl Iterator<Item = Line<'a>> {
        let ends = memchr::memchr2_iter(b'\n', b'\r', &self.text.as_bytes()[bytes.clone()]);
        let mut start = bytes.start;
        ends.map(move |end| bytes.start + end).chain([bytes.end]).filter_map(move |end| {
            let offset = std::mem::replace(&mut start, end + 1);
            let rest = self.text.get(offset..end)?.trim_ascii();
            (!rest.is_empty()).then_some(Line { document: self, offset, rest })
        })
    }
}

impl<'a> Line<'a> {
    pub fn fault(&self, message: impl Display) -> Faults {
        Faults::one(self.document.place(self.offset), message)
    }

    pub fn expected(&self, wanted: impl Display) -> Faults {
        let found = self.rest.split_ascii_whitespace().next().map_or("the end of the line".to_owned(), quoted);
        self.fault(format!("expected {wanted}, not {found}"))
    }

    #[inline]
    pub fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest.trim_ascii_start()).is_some()
    }

    #[inline]
    pub fn word(&mut self) -> &'a str {
        let length = self.rest.bytes().position(|byte| byte <= b' ').unwrap_or(self.rest.len());
        let (word, rest) = self.rest.split_at(length);
        self.rest = rest.trim_ascii_start();
        word
    }

    /// A whole number, which space or a colon ends.
    #[inline]
    pub fn count(&mut self, wanted: &str) -> Result<usize, Faults> {
        let mut number = 0;
        let mut length = 0;
        for byte in self.rest.bytes().take(12).take_while(u8::is_ascii_digit) {
            number = 10 * number + usize::from(byte - b'0');
            length += 1;
        }
        if length == 0 || self.rest.as_bytes().get(length).is_some_and(|&next| next > b' ' && next != b':') {
            return Err(self.expected(wanted));
        }
        self.rest = self.rest[length..].trim_ascii_start();
        Ok(number)
    }

    /// A state's index, among so many.
    #[inline]
    pub fn state(&mut self, states: usize) -> Result<usize, Faults> {
        match self.count("a state's index")? {
            state if state < states => Ok(state),
            state => Err(self.fault(crate::game::no_such_state(state, states))),
        }
    }

    #[inline]
    pub fn number(&mut self, wanted: &str) -> Result<f64, Faults> {
        let before = *self;
        parse_number(self.word()).ok_or_else(|| before.expected(wanted))
    }

    pub fn reward(&self, reward: f64) -> Result<f64, Faults> {
        check_payoff(reward).map(|()| reward).map_err(|message| self.fault(message))
    }

    pub fn end(&self) -> Result<(), Faults> {
        if self.rest.is_empty() { Ok(()) } else { Err(self.expected("the end of the line")) }
    }
}

/// A finite number. Exact engines write fractions.
#[inline]
pub(super) fn parse_number(word: &str) -> Option<f64> {
    let fraction = || word.split_once('/').and_then(|(a, b)| Some(a.parse::<f64>().ok()? / b.parse::<f64>().ok()?));
    word.parse().ok().or_else(fraction).filter(|number: &f64| number.is_finite())
}
