//! Solves two-player zero-sum Markov games, and proves how good each answer is.
//!
//! ```
//! use saddlepoint_core::ndarray::array;
//! use saddlepoint_core::{Game, Settings, solve};
//!
//! let game = Game::from_matrix(&array![[2.0, -1.0], [-1.0, 1.0]])?;
//! let solution = solve(&game, &Settings::default().tolerance(1e-9))?;
//!
//! assert!(solution.converged());
//! assert!(solution.lower()[0] <= 0.2 && 0.2 <= solution.upper()[0]);
//! assert!((solution.row_policy(0)[0] - 0.4).abs() < 1e-6);
//! # Ok::<(), saddlepoint_core::Faults>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Make a game | [`Game::from_matrix`], [`Game::from_arrays`], [`Game::builder`] or [`read_game`] |
//! | Solve it | [`solve`], or [`solve_with`] to follow the solve and stop it |
//! | Judge policies | [`evaluate`] and [`best_response`] |
//! | Explain an answer, or try a change | [`explain::Explanation`], [`Evaluator::simulate`] and [`Game::variant`] |
//! | Learn from play | [`Learner`] |
//! | Compare learning methods | [`compare`] |
//!
//! Every payoff, value and bound is the row player's, in the game's own units and sign. A *policy* is one flat slice:
//! a probability for each action, state after state. Work runs on the current rayon pool, and the number of threads
//! changes no bit of a result.
//!
//! Most programs need only the items at this level. The modules are for those that serve or store games.
#![warn(missing_docs, unnameable_types)]

pub mod catalog;
pub mod compare;
mod evaluator;
mod extended;
mod formats;
mod game;
mod learner;
mod simulation;
mod solve;
mod solver;
pub mod stored;
mod summary;
mod words;

pub use ndarray;

pub use evaluator::{Evaluator, best_response, evaluate};
pub use formats::{Overrides, read_game};
pub use game::{
    ErrorKind, Fault, Faults, Game, GameBuilder, Objective, Opponent, PayoffChange, Player, Players, State,
    StateAction, Variant,
};
pub use learner::Learner;
pub use simulation::{Episode, Move, Simulation, SimulationSettings};
pub use solve::{Progress, solve, solve_with};
pub use solver::{
    BestResponse, Coverage, CriticRate, Equilibrium, Evaluation, Initial, LearnerSettings, Method, Metric, Observation,
    Phase, PhaseSummary, Regret, Settings, Solution, StepSize, Termination, Unvisited,
};
pub use summary::GameSummary;

/// Why a solution plays as it does: visits, the worth of each action, and the payoffs that matter most.
pub mod explain {
    pub use crate::solver::{ActionOrder, ActionView, Explanation, Sensitivity, StateOrder, StateView, Window};
}

/// Reading large or untrusted files within limits, and writing games and results.
pub mod files {
    pub use crate::formats::{
        Aggregate, ColumnRole, Export, Format, MetricsTable, NamedArray, Orient, Policies, Source, TableLayout, WHOLE,
        claimed_size, decode_text, least_written_size, preview_table, read_arrays, read_file, read_policies,
        read_solution, read_source, read_sources, write_game, write_metrics_csv, write_solution,
    };
    pub use crate::game::{Limit, Limits};
}

/// Settings, policies and observations from JSON, with each fault at its path; and results as JSON.
pub mod json {
    pub use crate::extended::Number;
    pub use crate::formats::json::{Document, Fields, Node};
    pub use crate::formats::{
        Actions, ByAction, ByState, JobPolicies, Named, NamedSensitivity, NamedSimulation, NamedState, ParsedSettings,
        PolicyReader, Side, SolutionView, read_observations, read_opponent, read_policy, read_setting, read_variant,
    };
}

/// The tables from which a front end makes its flags, forms and schemas, and the words of its messages.
pub mod parameters {
    pub use crate::formats::READING;
    pub use crate::game::{quoted, suggest};
    pub use crate::solver::{Domain, Parameter, Range, SETTINGS};
    pub use crate::words::{parse_word, word_of, words_of};
}

/// A solve that its caller steps, checkpoints and resumes.
pub mod stepwise {
    pub use crate::solver::{Checkpoint, Finished, Snapshot, Solver, Step, Task};
}
