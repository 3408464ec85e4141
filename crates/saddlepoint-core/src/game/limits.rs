//! The largest game to accept.

use std::fmt::Display;

use super::Faults;

/// The largest game to accept. Readers check a claimed size before they spend memory on it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The size of its file, unpacked.
    pub bytes: u64,
    /// Its states.
    pub states: u64,
    /// Its (state, row action, column action) triples.
    pub cells: u64,
    /// Its transition probabilities that are not 0.
    pub entries: u64,
}

/// One of the [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::bytes`].
    Bytes,
    /// [`Limits::states`].
    States,
    /// [`Limits::cells`].
    Cells,
    /// [`Limits::entries`].
    Entries,
}

impl Default for Limits {
    fn default() -> Self {
        Self { bytes: 2 << 30, states: 4_000_000, cells: 32_000_000, entries: 128_000_000 }
    }
}

impl Limits {
    /// The most states, cells or entries: what 32-bit indices allow, with room for an added end state.
    pub const ADDRESSABLE: u64 = u32::MAX as u64 - 8;
    /// No limits but that one.
    pub const NONE: Self =
        Self { bytes: u64::MAX, states: Self::ADDRESSABLE, cells: Self::ADDRESSABLE, entries: Self::ADDRESSABLE };

    #[inline]
    pub(crate) fn check(&self, at: impl Display, states: usize, cells: usize, entries: usize) -> Result<(), Faults> {
        let fits = |size: usize, most: u64| size as u64 <= most.min(Self::ADDRESSABLE);
        match fits(states, self.states) && fits(cells, self.cells) && fits(entries, self.entries) {
            true => Ok(()),
            false => self.check_each(&at, states, cells, entries),
        }
    }

    #[cold]
    fn check_each(&self, at: &dyn Display, states: usize, cells: usize, entries: usize) -> Result<(), Faults> {
        let sizes = [
            (states, self.states, "states", Limit::States),
            (cells, self.cells, "cells", Limit::Cells),
            (entries, self.entries, "transition entries", Limit::Entries),
        ];
        match sizes.into_iter().find(|&(size, most, ..)| size as u64 > most.min(Self::ADDRESSABLE)) {
            Some((_, most, noun, limit)) => {
                Err(Faults::over(limit, at, format!("the game has more than the limit of {most} {noun}")))
            }
            None => Ok(()),
        }
    }

    pub(crate) fn check_bytes(&self, at: impl Display, bytes: u64) -> Result<(), Faults> {
        if bytes <= self.bytes {
            return Ok(());
        }
        Err(Faults::over(Limit::Bytes, at, format!("the game takes more than the limit of {} bytes", self.bytes)))
    }
}
