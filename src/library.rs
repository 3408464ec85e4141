//! What other Rust programs may call: read a game, solve it, look at the result.

use std::sync::atomic::AtomicBool;

use crate::formats::{self, Ceilings, Choices, Overrides};
use crate::game::{Faults, Game, Limits, Player};
use crate::solver::{Outcome, Settings, Solver, Task};

/// Reads a game from JSON, `.npz`, CSV, TSV, `.xlsx` or `.nfg`, gzipped or not. The bytes tell which.
///
/// The server's default limits apply: 2 GiB, 4 million states, 32 million cells and 128 million transition entries.
///
/// # Errors
///
/// All that is wrong with the game, each fault with its place.
///
/// ```
/// use saddlepoint::{Overrides, read_game};
///
/// let faults = read_game("1,2\n3,oops\n", &Overrides::default()).unwrap_err();
/// assert_eq!(faults.listed()[0].at, "line 2, column 2");
/// ```
pub fn read_game(bytes: impl Into<Vec<u8>>, overrides: &Overrides) -> Result<Game, Faults> {
    formats::read_game(bytes.into().into(), None, overrides, &Limits::default())
}

/// Solves a game on the current rayon pool.
///
/// `settings` are names and values as in the query of `/v1/solve`, such as `("tolerance", "1e-9")`; `opponent` and
/// `initial` are JSON. A solve that stops at a limit is no error: see [`Solution::converged`].
///
/// # Errors
///
/// Settings that are unknown, out of range, or not used by the method.
pub fn solve<'a>(game: &'a Game, settings: &[(&str, &str)]) -> Result<Solution<'a>, Faults> {
    let (choices, mut warnings) = (local_choices(settings.iter().copied())?, game.warnings().to_vec());
    let settings = choices.for_game(game, &mut warnings)?;
    Ok(Solution { game, outcome: run(game, &settings, warnings, &AtomicBool::new(false), |_, _| {}) })
}

/// Settings for a solve outside a server, where there are no ceilings and no earlier jobs.
pub(crate) fn local_choices<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<Choices, Faults> {
    let mut faults = Faults::default();
    let choices = Choices::from_pairs(pairs, &Ceilings::NONE, &mut faults);
    if choices.initial_job().is_some() {
        faults.add("initial.job_id", "only a server has jobs: give row_policy, column_policy and critic");
    }
    faults.or(choices)
}

/// Steps a solve to its end. `watch` is called after each step, with the gap if that step measured it.
pub(crate) fn run(
    game: &Game,
    settings: &Settings,
    mut warnings: Vec<String>,
    stop: &AtomicBool,
    mut watch: impl FnMut(&Solver, Option<f64>),
) -> Outcome {
    let task = Task::new(game, settings);
    let mut solver = Solver::new(&task, stop);
    loop {
        let step = solver.step();
        if step.done {
            let mut outcome = solver.finish().outcome;
            outcome.warnings.append(&mut warnings);
            return outcome;
        }
        watch(&solver, step.metric.map(|metric| metric.gap));
    }
}

/// A pair of policies, and what they are proved to guarantee. Every number is the row player's, in the game's units.
#[derive(Debug)]
pub struct Solution<'a> {
    game: &'a Game,
    outcome: Outcome,
}

impl Solution<'_> {
    /// Whether the gap is within the tolerance. If not, the first warning says what to change.
    pub fn converged(&self) -> bool {
        self.outcome.converged
    }

    /// The duality gap: the largest distance between a state's bounds.
    pub fn gap(&self) -> f64 {
        self.outcome.gap
    }

    /// The value at the start: the mean, if play starts at random.
    pub fn value(&self) -> f64 {
        self.outcome.value
    }

    /// The value of each state, within its bounds.
    pub fn values(&self) -> &[f64] {
        &self.outcome.values
    }

    /// For each state, a number that its true value is not below.
    pub fn lower(&self) -> &[f64] {
        &self.outcome.lower
    }

    /// For each state, a number that its true value is not above.
    pub fn upper(&self) -> &[f64] {
        &self.outcome.upper
    }

    /// The probabilities of the row player's actions in a state.
    ///
    /// # Panics
    ///
    /// If `state` is not below [`Game::state_count`].
    pub fn row_policy(&self, state: usize) -> &[f64] {
        &self.outcome.row_policy[self.game.layout(Player::Row).actions(state)]
    }

    /// The probabilities of the column player's actions in a state.
    ///
    /// # Panics
    ///
    /// If `state` is not below [`Game::state_count`].
    pub fn column_policy(&self, state: usize) -> &[f64] {
        &self.outcome.column_policy[self.game.layout(Player::Column).actions(state)]
    }

    /// Why the solve did not converge, and what was assumed while the game was read.
    pub fn warnings(&self) -> &[String] {
        &self.outcome.warnings
    }
}
