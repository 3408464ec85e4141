//! JSON, read by recursive descent over slices of the text: no tree is built, and every fault has its path.
//!
//! Each level scans its own slice once, so the time is linear in the text for a bounded depth.

mod arrays;
mod details;
mod document;
mod frame;
mod game;
mod gymnasium;
mod node;
mod scan;
mod stage;

pub use document::Document;
pub(super) use document::is_valid;
pub(crate) use node::Kind;
pub use node::{Fields, Node};

use super::Overrides;
use super::format::Reader;
use super::text::{Text, first_statement};
use crate::game::{Faults, Game, Limits};

pub(super) const READER: Reader = Reader::Text { recognizes, read };

fn recognizes(text: &str) -> bool {
    let start = first_statement(text);
    // A table's title may start with a word in brackets, and R prints a column's number as `[,1]`.
    let is_array =
        start.strip_prefix('[').is_some_and(|rest| !rest.starts_with(|next: char| next.is_alphabetic() || next == ','));
    start.starts_with('{') || start.starts_with("/*") || is_array
}

/// Reads a game of ours, a dump of a Gymnasium environment's transitions, or a data frame.
fn read(text: Text, overrides: &Overrides, limits: &Limits) -> Result<Game, Faults> {
    let warnings = text.warning.into_iter().collect();
    let document = Document::parse(text.content, "")?;
    if gymnasium::recognizes(document.root()) {
        gymnasium::read(document.root(), warnings, overrides, limits)
    } else if let Some(shape) = frame::Shape::of(document.root()) {
        frame::read(document.root(), shape, warnings, overrides, limits)
    } else {
        game::read(document, warnings, overrides, limits)
    }
}
