//! Settings as a job shows them: those that its method uses, and nothing that grows with the game.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use crate::formats::word_of;
use crate::game::Player;
use crate::solver::{CriticRate, Method, Settings, StepSize, Unvisited};

/// A job's settings, with every default filled in. Those that the method does not use are left out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub(crate) struct SettingsEcho {
    pub method: Method,
    /// The gap to reach, in payoff units.
    pub tolerance: f64,
    /// The share of each state's stakes that its bounds must also come within. Left out if that rule is off.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub relative_tolerance: Option<f64>,
    pub max_iterations: u64,
    pub time_limit_seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub polish: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step_size: Option<NumberOrWord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub critic_rate: Option<NumberOrWord>,
    /// Null if snapshots are spaced geometrically.
    pub snapshot_every: Option<u64>,
    /// Null if metrics are spaced geometrically.
    pub metrics_every: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trajectory_length: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exploration: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unvisited: Option<Unvisited>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub opponent: Option<OpponentEcho>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub initial: Option<InitialEcho>,
}

/// A constant, or the name of a rule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(untagged)]
pub(crate) enum NumberOrWord {
    Number(f64),
    Word(String),
}

/// The player who stays fixed. Its policy is part of the result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub(crate) struct OpponentEcho {
    pub player: Player,
}

/// Where the solve started, if not from uniform play.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub(crate) struct InitialEcho {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub job_id: Option<Uuid>,
    /// Which of `row_policy`, `column_policy` and `critic` the request gave.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub given: Vec<String>,
}

impl SettingsEcho {
    pub fn new(settings: &Settings, initial_job: Option<Uuid>) -> Self {
        let (method, initial) = (settings.method, &settings.initial);
        let arrays = [
            ("row_policy", &initial.row_policy),
            ("column_policy", &initial.column_policy),
            ("critic", &initial.critic),
        ];
        let given = arrays.iter().filter(|(_, array)| array.is_some() && initial_job.is_none());
        let given: Vec<String> = given.map(|&(name, _)| name.to_owned()).collect();
        Self {
            method,
            tolerance: settings.tolerance,
            relative_tolerance: settings.relative_tolerance,
            max_iterations: settings.max_iterations,
            time_limit_seconds: settings.time_limit_seconds,
            polish: method.uses("polish").then_some(settings.polish),
            step_size: method.uses("step_size").then(|| match settings.step_size {
                StepSize::Fixed(step) => NumberOrWord::Number(step),
                rule => NumberOrWord::Word(word_of(rule)),
            }),
            critic_rate: method.uses("critic_rate").then(|| match settings.critic_rate {
                CriticRate::Constant(rate) => NumberOrWord::Number(rate),
                rule => NumberOrWord::Word(word_of(rule)),
            }),
            snapshot_every: settings.snapshot_every,
            metrics_every: settings.metrics_every,
            trajectory_length: method.uses("trajectory_length").then_some(settings.trajectory_length),
            exploration: method.uses("exploration").then_some(settings.exploration),
            unvisited: method.uses("unvisited").then_some(settings.unvisited),
            seed: method.uses("seed").then_some(settings.seed),
            opponent: settings.opponent.as_ref().map(|opponent| OpponentEcho { player: opponent.player }),
            initial: (initial_job.is_some() || !given.is_empty()).then_some(InitialEcho { job_id: initial_job, given }),
        }
    }
}
