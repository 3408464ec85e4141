//! A solve from start to end.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::game::{Faults, Game};
use crate::solver::{Metric, Parameter, Settings, Snapshot, Solution, Solver, Task};

/// Where a solve stands after an update.
#[derive(Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The updates made so far.
    pub iteration: u64,
    /// An estimate of the share of the work that is done.
    pub fraction: f64,
    /// Given if this iterate was certified. [`Settings::metrics_every`] says how often that is.
    pub metric: Option<Metric>,
    /// Given as often as [`Settings::snapshot_every`] says.
    pub snapshot: Option<Snapshot>,
}

/// Solves a game. A solve that stops at a limit is no error: see [`Solution::converged`].
///
/// # Errors
///
/// Settings that are out of range, do not fit the game, or are not used by the method.
pub fn solve(game: &Game, settings: &Settings) -> Result<Solution, Faults> {
    solve_with(game, settings, |_| ControlFlow::Continue(()))
}

/// Solves a game, and calls `watch` after each update but the last. If that breaks, the solve ends as cancelled, with
/// its best policies so far and bounds that hold for them.
///
/// # Errors
///
/// As for [`solve`].
///
/// ```
/// use std::ops::ControlFlow;
///
/// use saddlepoint_core::{Method, Overrides, Settings, Termination, read_game, solve_with};
///
/// let game = read_game("[[2, -1], [-1, 1]]", &Overrides::default())?;
/// let settings = Settings::default().method(Method::OgdaPlain);
/// let solution = solve_with(&game, &settings, |progress| match progress.metric {
///     Some(metric) if metric.gap < 0.01 => ControlFlow::Break(()),
///     _ => ControlFlow::Continue(()),
/// })?;
///
/// assert_eq!(solution.termination(), Termination::Cancelled);
/// assert!(solution.gap() < 0.01);
/// # Ok::<(), saddlepoint_core::Faults>(())
/// ```
pub fn solve_with(
    game: &Game,
    settings: &Settings,
    mut watch: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<Solution, Faults> {
    refuse_unused(settings)?;
    let task = Task::new(game, settings)?;
    let stop = AtomicBool::new(false);
    let mut solver = Solver::new(&task, &stop);
    loop {
        let step = solver.step();
        if step.done {
            return Ok(solver.finish().solution);
        }
        let progress = Progress {
            iteration: solver.iteration(),
            fraction: solver.fraction(),
            metric: step.metric,
            snapshot: step.snapshot,
        };
        stop.store(watch(progress).is_break(), Ordering::Relaxed);
    }
}

fn refuse_unused(settings: &Settings) -> Result<(), Faults> {
    let mut faults = Faults::default();
    for setting in settings.changed().filter_map(Parameter::setting).filter(|setting| !settings.uses(setting)) {
        if let Some(refusal) = setting.refusal_for(settings.method) {
            faults.add(setting.name, refusal);
        }
    }
    faults.or(())
}
