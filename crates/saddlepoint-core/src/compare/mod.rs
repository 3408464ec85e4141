//! Learning methods side by side on one game: which solves to run, and their gaps against their work.
//!
//! ```
//! use saddlepoint_core::compare::{Axis, Comparison, Trace, curves};
//! use saddlepoint_core::{Faults, GameSummary, Method, Overrides, read_game, solve_with};
//!
//! let game = read_game("[[2, -1], [-1, 1]]", &Overrides::default())?;
//! let mut faults = Faults::default();
//! let methods = Some(vec![Method::OgdaPlain, Method::Gda]);
//! let comparison = Comparison::from_pairs(methods, Some(3), [("max_passes", "1000")], &mut faults);
//!
//! let mut traces = Vec::new();
//! for run in faults.or(comparison)?.runs(&GameSummary::of(&game)) {
//!     let settings = run.for_game(&game, &mut Vec::new())?;
//!     let mut trace = Trace::of(&settings, Axis::Passes);
//!     solve_with(&game, &settings, |progress| {
//!         progress.metric.inspect(|metric| trace.push(metric));
//!         std::ops::ControlFlow::Continue(())
//!     })?;
//!     traces.push(trace);
//! }
//! let [ogda, gda] = &curves(&traces)[..] else { unreachable!() };
//! assert!(ogda.points.last().unwrap().highest < 0.01 && gda.points.last().unwrap().lowest > 0.1);
//! # Ok::<(), Faults>(())
//! ```

mod curves;
mod plan;
#[cfg(test)]
mod tests;

pub use curves::{Axis, Curve, Point, Trace, curves};
pub use plan::Comparison;
