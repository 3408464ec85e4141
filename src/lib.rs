//! Solves two-player zero-sum Markov games, and proves how good each answer is.
//!
//! Saddlepoint is first of all a program: a REST service and a command line. This library takes settings as the
//! service does, by name. The [`saddlepoint_core`] crate has the typed API, and builds without the server.
//!
//! ```
//! use saddlepoint::{Overrides, read_game, solve};
//!
//! let game = read_game("[[2, -1], [-1, 1]]", &Overrides::default())?;
//! let solution = solve(&game, &[("tolerance", "1e-9")])?;
//!
//! assert!(solution.converged());
//! assert!(solution.lower()[0] <= 0.2 && 0.2 <= solution.upper()[0]);
//! assert!((solution.row_policy(0)[0] - 0.4).abs() < 1e-6);
//! # Ok::<(), saddlepoint::Faults>(())
//! ```

mod api;
mod cli;
mod store;
mod worker;

use saddlepoint_core::json::ParsedSettings;

pub use saddlepoint_core::{Fault, Faults, Game, Objective, Overrides, read_game};

#[doc(hidden)]
pub use cli::run_command_line;

/// Runs the manual's Rust example.
#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct Manual;

/// A pair of policies, and what they are proved to guarantee. It borrows nothing: the lifetime is only accepted.
pub type Solution<'a> = saddlepoint_core::Solution;

/// Solves a game on the current rayon pool.
///
/// `settings` are names and values as in the query of `/v1/solve`, such as `("tolerance", "1e-9")`; `opponent` and
/// `initial` are JSON. A solve that stops at a limit is no error: see [`Solution::converged`].
///
/// # Errors
///
/// Settings that are unknown, out of range, or not used by the method.
pub fn solve<'a>(game: &'a Game, settings: &[(&str, &str)]) -> Result<Solution<'a>, Faults> {
    let mut faults = Faults::default();
    let parsed = ParsedSettings::from_pairs(settings.iter().copied(), &mut faults);
    let mut warnings = Vec::new();
    let settings = faults.or(parsed)?.for_game(game, &mut warnings)?;
    let mut solution = saddlepoint_core::solve(game, &settings)?;
    solution.add_warnings(&warnings);
    Ok(solution)
}
