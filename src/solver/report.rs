//! What a solve reports while it runs, and when it ends.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::game::Policy;

/// The part of a method that made an iterate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Phase {
    Ogda,
    Polish,
    PolicyIteration,
    ValueIteration,
}

/// Why a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Termination {
    Converged,
    IterationLimit,
    TimeLimit,
    PrecisionLimit,
    Cancelled,
}

/// The state of a solve after some iterations.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub(crate) struct Metric {
    /// The updates made so far, over all phases.
    pub iteration: u64,
    pub phase: Phase,
    pub elapsed_seconds: f64,
    /// The certified duality gap of the iterate, or its regret against a fixed opponent.
    pub gap: f64,
    /// The estimate of the start state's value, within its certified bounds.
    pub value: f64,
    /// The largest distance between the critic and its target in the last update.
    pub critic_residual: f64,
    /// The largest change of a probability in the last update.
    pub policy_change: f64,
    /// `ogda_sampled` only: the steps sampled so far.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub steps_sampled: Option<u64>,
    /// `ogda_sampled` only: the last estimates' error, as a root mean square over the actions played.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub estimation_error: Option<f64>,
}

/// What `ogda_sampled` adds to a metric.
#[derive(Clone, Copy)]
pub(super) struct Sampling {
    pub steps: u64,
    pub estimation_error: f64,
}

/// The iterate after some updates.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Snapshot {
    pub iteration: u64,
    pub phase: Phase,
    pub row_policy: Policy,
    pub column_policy: Policy,
    pub critic: Vec<f64>,
}

/// What one phase did.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub(crate) struct PhaseSummary {
    pub phase: Phase,
    pub iterations: u64,
    pub seconds: f64,
}

/// A certified pair of policies. The arrays are left out of its serialized form.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Outcome {
    pub converged: bool,
    pub termination: Termination,
    pub gap: f64,
    pub value: f64,
    pub iterations: u64,
    pub phases: Vec<PhaseSummary>,
    pub elapsed_seconds: f64,
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub values: Vec<f64>,
    #[serde(skip)]
    pub lower: Vec<f64>,
    #[serde(skip)]
    pub upper: Vec<f64>,
    #[serde(skip)]
    pub row_policy: Policy,
    #[serde(skip)]
    pub column_policy: Policy,
}
