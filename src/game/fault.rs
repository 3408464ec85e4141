//! What is wrong with an input, and where.

use std::fmt::{self, Display};
use std::io;

use serde::Serialize;
use utoipa::ToSchema;

const MOST_LISTED: usize = 50;
const LONGEST_QUOTE: usize = 60;

/// One thing that is wrong with an input.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Fault {
    /// The JSON path, line, cell or parameter.
    #[schema(example = "states[0].transitions[0][1]")]
    pub at: String,
    /// The cause.
    #[schema(example = "there is no state \"wn\"; did you mean \"won\"?")]
    pub message: String,
}

/// The faults of an input: the first 50, and a count of all.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Faults {
    listed: Vec<Fault>,
    count: usize,
    over_limit: bool,
    disk_failure: Option<io::ErrorKind>,
}

impl Faults {
    /// The first 50 faults.
    pub fn listed(&self) -> &[Fault] {
        &self.listed
    }

    pub(crate) fn one(at: impl Display, message: impl Display) -> Self {
        let mut faults = Self::default();
        faults.add(at, message);
        faults
    }

    /// An input that is refused for its size alone.
    pub(crate) fn limit(at: impl Display, message: impl Display) -> Self {
        Self { over_limit: true, ..Self::one(at, message) }
    }

    /// An input that could not be read through no fault of its own.
    pub(crate) fn disk(at: impl Display, message: &str, error: &io::Error) -> Self {
        Self { disk_failure: Some(error.kind()), ..Self::one(at, format!("{message}: {error}")) }
    }

    pub(crate) fn add(&mut self, at: impl Display, message: impl Display) {
        self.add_with(|| (at.to_string(), message.to_string()));
    }

    /// For faults that are costly to describe: only those that will be listed are.
    pub(crate) fn add_with(&mut self, describe: impl FnOnce() -> (String, String)) {
        self.count += 1;
        if !self.is_full() {
            let (at, message) = describe();
            self.listed.push(Fault { at, message });
        }
    }

    pub(crate) fn absorb(&mut self, other: Self) {
        let room = MOST_LISTED - self.listed.len();
        self.listed.extend(other.listed.into_iter().take(room));
        self.count += other.count;
        self.over_limit |= other.over_limit;
        self.disk_failure = self.disk_failure.or(other.disk_failure);
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub(crate) fn is_full(&self) -> bool {
        self.listed.len() == MOST_LISTED
    }

    pub(crate) fn is_over_limit(&self) -> bool {
        self.over_limit
    }

    pub(crate) fn disk_failure(&self) -> Option<io::ErrorKind> {
        self.disk_failure
    }

    /// `value` if there are no faults.
    pub(crate) fn or<T>(self, value: T) -> Result<T, Self> {
        if self.is_empty() { Ok(value) } else { Err(self) }
    }

    /// `value` if there are no faults. A reader gives `None` only after it has recorded one.
    pub(crate) fn or_some<T>(self, value: Option<T>) -> Result<T, Self> {
        value.filter(|_| self.is_empty()).ok_or(self)
    }
}

impl Display for Faults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, Fault { at, message }) in self.listed.iter().enumerate() {
            write!(f, "{}{at}: {message}", if index == 0 { "" } else { "\n" })?;
        }
        match self.count - self.listed.len() {
            0 => Ok(()),
            more => write!(f, "\nand {more} more"),
        }
    }
}

impl std::error::Error for Faults {}

/// A user's text for a message: quoted, escaped and cut short.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
