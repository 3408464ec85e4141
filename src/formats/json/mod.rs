//! JSON, read by recursive descent over slices of the text: no tree is built, and every fault has its path.
//!
//! Each level scans its own slice once, so the time is linear in the text for a bounded depth.

mod document;
mod game;
mod node;
mod stage;

pub(crate) use document::Document;
pub(super) use game::read_game;
pub(crate) use node::{Fields, Kind, Node};
