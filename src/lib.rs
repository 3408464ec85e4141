//! Solves two-player zero-sum Markov games, and proves how good each answer is.
//!
//! Saddlepoint is first of all a program: a REST service and a command line. This library is the part of it that
//! reads a game, solves it and gives the result.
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
mod catalog;
mod cli;
mod formats;
mod game;
mod library;
mod solver;
mod store;
mod worker;

#[doc(hidden)]
pub use cli::run_command_line;
pub use formats::Overrides;
pub use game::{Fault, Faults, Game, Objective};
pub use library::{Solution, read_game, solve};
