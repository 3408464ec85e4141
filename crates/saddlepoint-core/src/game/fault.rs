//! What is wrong with an input, and where.

use std::fmt::{self, Display};
use std::io;

use serde::Serialize;

use super::Limit;

const MOST_LISTED: usize = 50;
const LONGEST_QUOTE: usize = 60;

/// One thing that is wrong with an input.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Fault {
    /// The JSON path, line, cell or parameter.
    #[cfg_attr(feature = "openapi", schema(example = "states[0].transitions[0][1]"))]
    pub at: String,
    /// The cause.
    #[cfg_attr(feature = "openapi", schema(example = "there is no state \"wn\"; did you mean \"won\"?"))]
    pub message: String,
}

/// What kind of error a call met.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is wrong.
    Invalid,
    /// The input is over a limit.
    TooLarge,
    /// A temporary file failed, through no fault of the input.
    Io(io::ErrorKind),
    /// The caller stopped the work.
    Cancelled,
}

/// The error of every call that checks an input. It holds the input's faults: the first 50, and a count of all.
#[derive(Clone, Default, PartialEq)]
pub struct Faults {
    listed: Vec<Fault>,
    count: usize,
    over_limit: bool,
    /// With the index of its fault.
    limit: Option<(Limit, usize)>,
    /// Given if the input is not to blame.
    failure: Option<ErrorKind>,
}

impl Faults {
    /// The first 50 faults.
    pub fn listed(&self) -> &[Fault] {
        &self.listed
    }

    /// What kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        match self.failure {
            Some(kind) => kind,
            None if self.over_limit => ErrorKind::TooLarge,
            None => ErrorKind::Invalid,
        }
    }

    /// The limit that a game passed, and the index of the fault that says so.
    pub fn passed_limit(&self) -> Option<(Limit, usize)> {
        self.limit
    }

    /// One fault.
    pub fn one(at: impl Display, message: impl Display) -> Self {
        let mut faults = Self::default();
        faults.add(at, message);
        faults
    }

    /// An input that is refused for its size alone.
    pub fn too_large(at: impl Display, message: impl Display) -> Self {
        Self { over_limit: true, ..Self::one(at, message) }
    }

    pub(super) fn over(limit: Limit, at: impl Display, message: impl Display) -> Self {
        Self { limit: Some((limit, 0)), ..Self::too_large(at, message) }
    }

    /// An input that could not be read through no fault of its own.
    pub(crate) fn disk(at: impl Display, message: &str, error: &io::Error) -> Self {
        Self { failure: Some(ErrorKind::Io(error.kind())), ..Self::one(at, format!("{message}: {error}")) }
    }

    pub(crate) fn cancelled(at: &str) -> Self {
        Self { failure: Some(ErrorKind::Cancelled), ..Self::one(at, "it was stopped before it had an answer") }
    }

    /// Records a fault.
    pub fn add(&mut self, at: impl Display, message: impl Display) {
        self.add_with(|| (at.to_string(), message.to_string()));
    }

    /// For faults that are costly to describe: only those that will be listed are.
    pub fn add_with(&mut self, describe: impl FnOnce() -> (String, String)) {
        self.count += 1;
        if !self.is_full() {
            let (at, message) = describe();
            self.listed.push(Fault { at, message });
        }
    }

    /// Moves the faults at one place to another.
    pub(crate) fn placed(mut self, old: &str, new: &str) -> Self {
        self.listed.iter_mut().filter(|fault| fault.at == old).for_each(|fault| new.clone_into(&mut fault.at));
        self
    }

    /// Records the faults of another input.
    pub fn absorb(&mut self, other: Self) {
        self.limit = self.limit.or(other.limit.map(|(limit, index)| (limit, self.listed.len() + index)));
        let room = MOST_LISTED - self.listed.len();
        self.listed.extend(other.listed.into_iter().take(room));
        self.count += other.count;
        self.over_limit |= other.over_limit;
        self.failure = self.failure.or(other.failure);
    }

    /// The number of faults, listed or not.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub(crate) fn is_full(&self) -> bool {
        self.listed.len() == MOST_LISTED
    }

    pub(crate) fn is_over_limit(&self) -> bool {
        self.over_limit
    }

    /// `value` if there are no faults.
    pub fn or<T>(self, value: T) -> Result<T, Self> {
        if self.is_empty() { Ok(value) } else { Err(self) }
    }

    /// `value` if there are no faults. A reader gives `None` only after it has recorded one.
    pub fn or_some<T>(self, value: Option<T>) -> Result<T, Self> {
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

/// What `unwrap` and a `main` that fails print.
impl fmt::Debug for Faults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl std::error::Error for Faults {}

/// A user's text for a message: quoted, escaped and cut short.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
