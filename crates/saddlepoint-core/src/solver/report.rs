//! What a solve reports while it runs, and when it ends.

use serde::{Deserialize, Serialize};

use crate::game::Policy;

/// The part of a method that made an iterate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Phase {
    /// Gradient steps.
    Ogda,
    /// The exact steps that follow them.
    Polish,
    /// Policy iteration.
    PolicyIteration,
    /// Value iteration.
    ValueIteration,
    /// Backward induction over a horizon.
    BackwardInduction,
    /// The updates of a learning method other than OGDA.
    Learning,
}

/// Why a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Termination {
    /// The bounds meet the tolerances.
    Converged,
    /// It made `max_iterations` updates.
    IterationLimit,
    /// It ran for `time_limit_seconds`.
    TimeLimit,
    /// Doubles cannot certify a smaller gap.
    PrecisionLimit,
    /// It was stopped.
    Cancelled,
    /// It did the work of `max_passes`.
    PassLimit,
}

/// The state of a solve after some iterations.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Metric {
    /// The updates made so far, over all phases.
    pub iteration: u64,
    /// The phase that made the last update.
    pub phase: Phase,
    /// The time spent solving.
    pub elapsed_seconds: f64,
    /// The certified duality gap of the iterate, or its regret against a fixed opponent.
    #[serde(with = "crate::extended")]
    #[cfg_attr(feature = "openapi", schema(value_type = crate::extended::Number))]
    pub gap: f64,
    /// The estimate of the start state's value, within its certified bounds.
    #[serde(with = "crate::extended")]
    #[cfg_attr(feature = "openapi", schema(value_type = crate::extended::Number))]
    pub value: f64,
    /// The largest distance between the critic and its target in the last update.
    pub critic_residual: f64,
    /// The largest change of a probability in the last update.
    pub policy_change: f64,
    /// The work of the updates so far, in passes over the game. Certificates do not count. Jobs that an older version
    /// ran have none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub passes: Option<f64>,
    /// The steps sampled so far, if the method learns from sampled play.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub steps_sampled: Option<u64>,
    /// `ogda_sampled` only: the last estimates' error, as a root mean square over the actions played.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub estimation_error: Option<f64>,
}

/// What sampled play adds to a metric.
#[derive(Clone, Copy)]
pub(super) struct Sampling {
    pub steps: u64,
    pub estimation_error: Option<f64>,
}

/// The iterate after some updates. With a horizon, that is the earliest step that is solved.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Snapshot {
    /// The updates made so far.
    pub iteration: u64,
    /// The phase that made the last one.
    pub phase: Phase,
    /// The row player's policy.
    pub row_policy: Policy,
    /// The column player's policy.
    pub column_policy: Policy,
    /// An estimate of each state's value, which is not certified.
    pub critic: Vec<f64>,
}

/// What one phase did.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct PhaseSummary {
    /// The phase.
    pub phase: Phase,
    /// Its updates.
    pub iterations: u64,
    /// The time that they took.
    pub seconds: f64,
}
