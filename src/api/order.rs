//! From a request for jobs to the queue: the steps that `/v1/jobs`, `/v1/sweeps` and `/v1/solve` share.

use std::io::Read;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use sha2::{Digest, Sha256};
use utoipa::IntoParams;
use uuid::Uuid;

use super::http::body::JsonBody;
use super::http::capacity::Turn;
use super::http::problem::{Code, Problem};
use super::{App, Reply};
use crate::formats::json::{Document, Fields};
use crate::formats::{Ceilings, Choices, SettingsEcho};
use crate::game::{Faults, Player, quoted};
use crate::solver::{Initial, Settings};
use crate::store::{GameSummary, Idempotency, NewJob, Refusal, Submission};
use crate::worker::memory_for_job;

const LONGEST_KEY: usize = 255;
const LONGEST_LABEL: usize = 100;
/// JSON up to this size is compared by its meaning; larger bodies byte by byte.
const LARGEST_NORMALIZED: usize = 64 << 10;

#[derive(IntoParams)]
#[into_params(parameter_in = Header)]
pub(super) struct IdempotencyKey {
    /// Makes a retry safe: the same request with the same key gives the first one's jobs, and makes no more.
    #[param(rename = "Idempotency-Key", nullable = false, pattern = r"^[ \t]*[!-~]([\t -~]{0,253}[!-~])?[ \t]*$")]
    key: Option<String>,
}

impl<S: Sync> FromRequestParts<S> for IdempotencyKey {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Reply<Self> {
        let Some(value) = parts.headers.get("idempotency-key") else { return Ok(Self { key: None }) };
        match value.to_str().ok().filter(|key| (1..=LONGEST_KEY).contains(&key.len())) {
            Some(key) => Ok(Self { key: Some(key.to_owned()) }),
            None => Err(Problem::invalid("Idempotency-Key", format!("a key is 1 to {LONGEST_KEY} ASCII characters"))),
        }
    }
}

impl IdempotencyKey {
    pub fn is_given(&self) -> bool {
        self.key.is_some()
    }

    /// Binds the key, if there is one, to everything that makes up a request. Blocks.
    pub fn for_request(self, mut request: impl Read) -> Reply<Option<Idempotency>> {
        let Some(key) = self.key else { return Ok(None) };
        let (mut digest, mut buffer) = (Sha256::new(), vec![0; 64 << 10]);
        while let count @ 1.. = request.read(&mut buffer)? {
            digest.update(&buffer[..count]);
        }
        Ok(Some(Idempotency { key, fingerprint: digest.finalize().iter().map(|byte| format!("{byte:02x}")).collect() }))
    }

    /// Parses a JSON body, and binds the key to it. Blocks.
    pub fn for_json(self, body: JsonBody) -> Reply<(Document, Option<Idempotency>)> {
        let bytes = body.into_bytes()?;
        let normalized = (self.is_given() && bytes.len() <= LARGEST_NORMALIZED).then(|| {
            let mut value: serde_json::Value = serde_json::from_slice(&bytes).ok()?;
            value.sort_all_objects();
            Some(value.to_string().into_bytes())
        });
        let idempotency = self.for_request(normalized.flatten().as_deref().unwrap_or(&bytes))?;
        Ok((Document::new(bytes)?, idempotency))
    }
}

/// A label goes in paths as it is, so its characters are few.
pub(super) fn parse_label(text: &str) -> Result<String, String> {
    let plain = text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-=:".contains(&byte));
    match plain && text.len() <= LONGEST_LABEL && text.starts_with(|first: char| first.is_ascii_alphanumeric()) {
        true => Ok(text.to_owned()),
        false => Err(format!(
            "a label is a letter or digit, then up to {} more or any of . _ - = : and not {}",
            LONGEST_LABEL - 1,
            quoted(text)
        )),
    }
}

/// One job, as it was asked for.
pub(super) struct Order {
    game_id: Uuid,
    choices: Choices,
    /// The JSON path of its fields, up to and with the last dot.
    path: String,
}

impl Order {
    pub fn read(fields: &Fields, path: String, ceilings: &Ceilings, faults: &mut Faults) -> Option<Self> {
        let game_id = fields.require("game_id", faults).and_then(|id| id.uuid(faults));
        let choices = Choices::from_json(fields.get("settings"), ceilings, faults);
        Some(Self { game_id: game_id?, choices, path })
    }

    pub fn game_id(&self) -> Uuid {
        self.game_id
    }

    pub fn no_such_game(&self) -> (String, String) {
        (format!("{}game_id", self.path), format!("there is no game {}", self.game_id))
    }

    /// Checks the order against its game. The inner error is the order's own fault.
    pub async fn prepare(self, app: &App, turn: &Turn, game: &GameSummary) -> Reply<Result<NewJob, Faults>> {
        let Self { game_id, choices, path } = self;
        let initial_job = choices.initial_job();
        let (settings, warnings) = match choices.without_game(game.payoff_scale) {
            Some(settings) => (Ok(settings), Vec::new()),
            None => {
                let (game, mut warnings) = (app.memory.game(&app.store, game_id).await?, Vec::new());
                turn.run(move |_| Ok((choices.for_game(&game, &mut warnings), warnings))).await?
            }
        };
        let mut settings = match settings {
            Ok(settings) => settings,
            Err(faults) => return Ok(Err(faults)),
        };
        if let Some(job_id) = initial_job {
            match warm_start(app, job_id, game_id).await? {
                Ok(initial) => settings.initial = initial,
                Err(cause) => return Ok(Err(Faults::one(format!("{path}settings.initial.job_id"), cause))),
            }
        }
        let (memory, echo) = (memory_within_budget(app, game, &settings)?, SettingsEcho::new(&settings, initial_job));
        Ok(Ok(app.store.stage_job(game_id, &settings, &echo, &warnings, memory).await?))
    }
}

/// The result is copied into the new job, which therefore outlives the old one.
async fn warm_start(app: &App, job_id: Uuid, game_id: Uuid) -> Reply<Result<Initial, String>> {
    let Some(job) = app.store.job(job_id).await? else { return Ok(Err(format!("there is no job {job_id}"))) };
    if job.game_id != game_id {
        let (old, new) = (app.memory.game(&app.store, job.game_id).await?, app.memory.game(&app.store, game_id).await?);
        if [Player::Row, Player::Column].into_iter().any(|player| old.layout(player) != new.layout(player)) {
            return Ok(Err(
                "that job's game has another shape: its states and their action counts must be the same".into()
            ));
        }
    }
    let outcome = app.store.result(job_id).await?.ok_or_else(|| "that job has no result to start from".to_owned());
    Ok(outcome.map(|outcome| Initial {
        row_policy: Some(outcome.row_policy),
        column_policy: Some(outcome.column_policy),
        critic: Some(outcome.values),
    }))
}

/// The memory that a job needs, unless no worker could ever have that much.
pub(super) fn memory_within_budget(app: &App, game: &GameSummary, settings: &Settings) -> Reply<u64> {
    let (needed, budget) = (memory_for_job(game, settings), app.memory.budget());
    let detail =
        || format!("The job needs about {needed} bytes of memory, over the limit of {budget} (--memory-budget).");
    if needed <= budget { Ok(needed) } else { Err(Problem::new(Code::JobTooLarge, detail())) }
}

/// The jobs that an earlier request with the same key made, if there was one.
pub(super) async fn replay(app: &App, idempotency: Option<&Idempotency>) -> Reply<Option<Vec<Uuid>>> {
    let Some(idempotency) = idempotency else { return Ok(None) };
    app.store.earlier_submission(idempotency).await?.transpose().map_err(|refusal| explain(app, refusal))
}

pub(super) async fn submit(app: &App, submission: Submission<'_>) -> Reply<Vec<Uuid>> {
    app.store.submit(submission, app.config.queued_jobs).await?.map_err(|refusal| explain(app, refusal))
}

fn explain(app: &App, refusal: Refusal) -> Problem {
    match refusal {
        Refusal::NoSuchGame => Problem::new(Code::NotFound, "A game was deleted while its job was being submitted."),
        Refusal::KeyReused => Problem::new(
            Code::IdempotencyKeyReused,
            "This Idempotency-Key came with a different request before. Use a new key for a new request.",
        ),
        Refusal::QueueFull => Problem::new(
            Code::QueueFull,
            format!(
                "The queue would pass its limit of {} jobs (--max-queued-jobs). Try again later, or cancel some.",
                app.config.queued_jobs
            ),
        ),
    }
}
