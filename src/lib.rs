//! Solves two-player zero-sum Markov games, and proves how good each answer is.

mod api;
mod catalog;
mod cli;
mod formats;
mod game;
mod solver;
mod store;
mod worker;

#[doc(hidden)]
pub use cli::run_command_line;
