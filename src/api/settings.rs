//! A job's settings: held to this server's limits, and shown with every default filled in.

use std::fmt::Display;

use saddlepoint_core::json::ParsedSettings;
use saddlepoint_core::parameters::SETTINGS;
use saddlepoint_core::{Faults, Player, Settings};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use utoipa::ToSchema;
use uuid::Uuid;

use super::http::config::JobLimits;

/// Lowers the defaults that are above a limit, and refuses what was asked for above one. `prefix` starts each path.
pub(super) fn hold_to_limits(settings: &mut ParsedSettings, limits: &JobLimits, prefix: &str, faults: &mut Faults) {
    let asked = settings.scalars.clone();
    settings.scalars.max_iterations = Some(asked.iteration_limit().min(limits.iterations));
    settings.scalars.time_limit_seconds = asked.time_limit_seconds.min(limits.seconds);
    settings.scalars.trajectory_length = asked.trajectory_length.min(limits.trajectory_length);
    let checks: [(&str, bool, &dyn Display, &str); 3] = [
        ("max_iterations", asked.iteration_limit() > limits.iterations, &limits.iterations, "--max-job-iterations"),
        ("time_limit_seconds", asked.time_limit_seconds > limits.seconds, &limits.seconds, "--max-job-seconds"),
        (
            "trajectory_length",
            asked.trajectory_length > limits.trajectory_length,
            &limits.trajectory_length,
            "--max-trajectory-length",
        ),
    ];
    for (name, is_above, limit, flag) in checks {
        if is_above && settings.is_given(name) {
            faults.add(format!("{prefix}{name}"), format!("this is above the limit of {limit} ({flag})"));
        }
    }
}

/// Settings as a job shows them: those that its method uses, and nothing that grows with the game.
pub(super) struct Echo<'a> {
    pub settings: &'a Settings,
    pub initial_job: Option<Uuid>,
}

/// The player who stays fixed. Its policy is part of the result.
#[derive(Serialize, ToSchema)]
pub(super) struct OpponentEcho {
    player: Player,
}

/// Where the solve started, if not from uniform play.
#[derive(Serialize, ToSchema)]
pub(super) struct InitialEcho {
    #[serde(skip_serializing_if = "Option::is_none")]
    job_id: Option<Uuid>,
    /// Which of `row_policy`, `column_policy` and `critic` the request gave.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    given: Vec<&'static str>,
}

impl Echo<'_> {
    fn initial(&self) -> Option<InitialEcho> {
        if self.initial_job.is_some() {
            return Some(InitialEcho { job_id: self.initial_job, given: Vec::new() });
        }
        let initial = &self.settings.initial;
        let arrays = [
            ("row_policy", &initial.row_policy),
            ("column_policy", &initial.column_policy),
            ("critic", &initial.critic),
        ];
        let given: Vec<_> = arrays.into_iter().filter(|(_, array)| array.is_some()).map(|(name, _)| name).collect();
        (!given.is_empty()).then_some(InitialEcho { job_id: None, given })
    }
}

impl Serialize for Echo<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let scalars = serde_json::json!(self.settings);
        let mut map = serializer.serialize_map(None)?;
        for setting in SETTINGS.iter().filter(|setting| setting.is_scalar() && self.settings.uses(setting)) {
            map.serialize_entry(setting.name, &scalars[setting.name])?;
        }
        if let Some(opponent) = &self.settings.opponent {
            map.serialize_entry("opponent", &OpponentEcho { player: opponent.player })?;
        }
        if self.settings.random_initial {
            map.serialize_entry("initial", "random")?;
        } else if let Some(initial) = self.initial() {
            map.serialize_entry("initial", &initial)?;
        }
        map.end()
    }
}
