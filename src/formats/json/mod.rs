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
mod stage;

pub(crate) use document::Document;
pub(super) use document::is_valid;
pub(crate) use node::{Fields, Kind, Node};

use super::Overrides;
use super::text::Text;
use crate::game::{Faults, Game, Limits};

/// Reads a game of ours, a dump of a Gymnasium environment's transitions, or a data frame.
pub(super) fn read_game(text: Text, overrides: &Overrides, limits: &Limits) -> Result<Game, Faults> {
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
