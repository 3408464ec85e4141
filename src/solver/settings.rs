//! What a solve is asked to do.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::game::{Opponent, Player, Policy};

/// The algorithm to run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Method {
    /// OGDA with a step per state and restarts, then the exact polish.
    #[default]
    Ogda,
    /// The paper's Algorithm 1 to the letter.
    OgdaPlain,
    /// Algorithm 1 on estimates from sampled trajectories.
    OgdaSampled,
    /// Safeguarded policy iteration.
    PolicyIteration,
    /// Shapley's value iteration.
    ValueIteration,
}

impl Method {
    /// Whether the method reads the setting of this name.
    pub fn uses(self, setting: &str) -> bool {
        match setting {
            "polish" => self == Self::Ogda,
            "step_size" | "critic_rate" | "opponent" => !matches!(self, Self::PolicyIteration | Self::ValueIteration),
            "trajectory_length" | "exploration" | "unvisited" | "seed" => self == Self::OgdaSampled,
            _ => true,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum StepSize {
    Auto,
    /// The paper's bound, divided by the payoff range.
    Theory,
    /// Positive and finite.
    #[serde(untagged)]
    Fixed(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum CriticRate {
    Auto,
    /// `(H + 1) / (H + t)`.
    Harmonic,
    /// In (0, 1].
    #[serde(untagged)]
    Constant(f64),
}

/// What a learner assumes of what it did not see.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Unvisited {
    /// An unseen action gets its state's mean, and an unseen state no update.
    #[default]
    Neutral,
    /// Both count as zero, as published.
    Zero,
}

/// Where a solve starts. Whatever is missing is uniform play, or a critic of 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Initial {
    pub row_policy: Option<Policy>,
    pub column_policy: Option<Policy>,
    pub critic: Option<Vec<f64>>,
}

/// Validated settings. Policies and the critic have the game's shape.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Settings {
    pub method: Method,
    /// The gap to reach; 0 runs to a limit.
    pub tolerance: f64,
    /// The share of a state's stakes that its bounds must also come within.
    #[serde(default)]
    pub relative_tolerance: Option<f64>,
    /// At least 1.
    pub max_iterations: u64,
    pub time_limit_seconds: f64,
    pub polish: bool,
    pub step_size: StepSize,
    pub critic_rate: CriticRate,
    /// At least 1; `None` spaces them geometrically.
    pub snapshot_every: Option<u64>,
    pub metrics_every: Option<u64>,
    /// At least 1.
    pub trajectory_length: u64,
    /// The paper's epsilon-prime, in [0, 1]: half of it is the share of uniform play.
    pub exploration: f64,
    pub unvisited: Unvisited,
    pub seed: u64,
    /// Not serialized with the rest, since it grows with the game.
    #[serde(skip)]
    pub opponent: Option<Opponent>,
    #[serde(skip)]
    pub initial: Initial,
}

impl Settings {
    pub const DEFAULT_EXPLORATION: f64 = 0.04;

    /// The defaults for a game with this [`payoff_scale`](crate::game::Game::payoff_scale).
    pub fn defaults(method: Method, payoff_scale: f64) -> Self {
        Self {
            method,
            tolerance: payoff_scale / 1e6,
            relative_tolerance: Some(1e-6),
            max_iterations: match method {
                Method::OgdaPlain => 100_000,
                Method::OgdaSampled => 2_000,
                _ => 1_000_000,
            },
            time_limit_seconds: 3600.0,
            polish: true,
            step_size: StepSize::Auto,
            critic_rate: CriticRate::Auto,
            snapshot_every: None,
            metrics_every: None,
            trajectory_length: 10_000,
            exploration: Self::DEFAULT_EXPLORATION,
            unvisited: Unvisited::Neutral,
            seed: 0,
            opponent: None,
            initial: Initial::default(),
        }
    }

    pub(super) fn fixed_player(&self) -> Option<Player> {
        self.opponent.as_ref().map(|opponent| opponent.player)
    }

    /// Whether the iterates are the paper's, which play every action at first, with the user's own step.
    pub(super) fn is_to_the_letter(&self) -> bool {
        matches!(self.method, Method::OgdaPlain | Method::OgdaSampled) && matches!(self.step_size, StepSize::Fixed(_))
    }

    /// Whether the method's last phase solves each stage exactly.
    pub(super) fn solves_stages(&self) -> bool {
        self.ends_exactly() || self.method == Method::ValueIteration
    }

    /// Whether the method's last phase takes a few exact steps, rather than many small ones.
    pub(super) fn ends_exactly(&self) -> bool {
        self.method == Method::PolicyIteration || (self.method == Method::Ogda && self.polish)
    }
}
