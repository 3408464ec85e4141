//! From a request for jobs to the queue: the steps that `/v1/jobs`, `/v1/sweeps` and `/v1/solve` share.

use saddlepoint_core::json::{Node, ParsedSettings, PolicyReader};
use saddlepoint_core::parameters::quoted;
use saddlepoint_core::{Faults, GameSummary, Initial, Settings};
use utoipa::ToSchema;
use uuid::Uuid;

use super::http::capacity::Permit;
use super::http::config::JobLimits;
use super::http::problem::{Code, Problem};
use super::http::request::read_id;
use super::http::{App, Reply};
use super::policies::{RequestReader, result_for};
use super::results::result_bytes;
use super::settings::{Echo, hold_to_limits};
use crate::store::{GameRecord, Idempotency, KeyReused, NewJob, Refusal, Submission};

const LONGEST_LABEL: usize = 100;

/// The name of a sweep.
#[derive(ToSchema)]
#[schema(pattern = "^[A-Za-z0-9][A-Za-z0-9._=:-]{0,99}$", examples("step-sizes"))]
pub(super) struct Label(pub String);

impl Label {
    /// A label goes in paths as it is, so its characters are few.
    pub fn parse(text: &str) -> Result<Self, String> {
        let plain = text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-=:".contains(&byte));
        if plain && text.len() <= LONGEST_LABEL && text.starts_with(|first: char| first.is_ascii_alphanumeric()) {
            return Ok(Self(text.to_owned()));
        }
        let most = LONGEST_LABEL - 1;
        Err(format!(
            "a label is a letter or digit, then up to {most} more or any of . _ - = : and not {}",
            quoted(text)
        ))
    }

    pub fn read(node: Node, faults: &mut Faults) -> Option<Self> {
        Self::parse(&node.text(faults)?).map_err(|message| faults.add(node, message)).ok()
    }
}

/// The settings of a job in a request's body.
pub(super) struct JobSettings {
    parsed: ParsedSettings,
    initial_job: Option<Uuid>,
}

impl JobSettings {
    pub fn read(node: Node, limits: &JobLimits, faults: &mut Faults) -> Option<Self> {
        Some(Self::within(ParsedSettings::from_json(node, faults), limits, &format!("{node}."), faults))
    }

    /// `prefix` starts the place of each fault.
    pub fn within(mut parsed: ParsedSettings, limits: &JobLimits, prefix: &str, faults: &mut Faults) -> Self {
        hold_to_limits(&mut parsed, limits, prefix, faults);
        let initial_job = parsed.initial_job().and_then(|id| read_id(id, faults));
        Self { parsed, initial_job }
    }

    fn default_within(limits: &JobLimits) -> Self {
        Self::within(ParsedSettings::default(), limits, "", &mut Faults::default())
    }
}

/// Checks a job's settings against its game. The inner error is the request's own fault.
pub(super) async fn prepare(
    app: &App,
    permit: &Permit,
    game: &GameRecord,
    settings: Option<JobSettings>,
) -> Reply<Result<NewJob, Faults>> {
    let JobSettings { parsed, initial_job } =
        settings.unwrap_or_else(|| JobSettings::default_within(&app.config.job_limits));
    let job_path = parsed.initial_job().map(|id| id.to_string()).unwrap_or_default();
    let without_game = parsed.for_summary(&game.summary);
    // The game, and the policies as they are read, checked and packed.
    let has_policies = without_game.is_none() || initial_job.is_some();
    let bytes = if has_policies { game.summary.bytes + 3 * result_bytes(&game.summary) } else { 0 };
    let _reservation = app.capacity.reserve(bytes).await?;
    let (settings, warnings) = match without_game {
        Some(settings) => (Ok(settings), Vec::new()),
        None => {
            let reader = RequestReader::new(app, app.memory.game(&app.store, game.id).await?);
            let mut warnings = Vec::new();
            let read = move |reader: PolicyReader| Ok((parsed.with_policies(reader, &mut warnings), warnings));
            permit.run(move |_| reader.read(read)).await?
        }
    };
    let mut settings = match settings {
        Ok(settings) => settings,
        Err(faults) => return Ok(Err(faults)),
    };
    if let Some(job_id) = initial_job {
        match warm_start(app, job_id, game.id).await? {
            Ok(initial) => settings.initial = initial,
            Err(cause) => return Ok(Err(Faults::one(job_path, cause))),
        }
    }
    let memory = memory_within_budget(app, &game.summary, &settings)?;
    let echo = Echo { settings: &settings, initial_job };
    Ok(Ok(app.store.stage_job(game.id, &settings, &echo, &warnings, memory).await?))
}

/// The result is copied into the new job, which therefore outlives the old one.
async fn warm_start(app: &App, job_id: Uuid, game_id: Uuid) -> Reply<Result<Initial, String>> {
    let game = app.memory.game(&app.store, game_id).await?;
    Ok(result_for(app, job_id, &game).await?.map(Initial::from))
}

/// The memory that a job needs, unless no worker could ever have that much.
pub(super) fn memory_within_budget(app: &App, game: &GameSummary, settings: &Settings) -> Reply<u64> {
    let needed = game.memory_to_solve(settings);
    let budget = app.memory.budget();
    let detail =
        || format!("The job needs about {needed} bytes of memory, over the limit of {budget} (--memory-budget).");
    if needed <= budget { Ok(needed) } else { Err(Problem::new(Code::JobTooLarge, detail())) }
}

/// The jobs that an earlier request with the same key made, if there was one.
pub(super) async fn replay(app: &App, idempotency: Option<&Idempotency>) -> Reply<Option<Vec<Uuid>>> {
    let Some(idempotency) = idempotency else { return Ok(None) };
    app.store.earlier_submission(idempotency).await?.transpose().map_err(|refusal| explain(app, refusal))
}

/// Spares preparing many jobs that the queue would then refuse.
pub(super) async fn check_room(app: &App, jobs: usize) -> Reply<()> {
    let length = app.store.count_unfinished().await?.queued + jobs as u64;
    if length <= app.config.queued_jobs { Ok(()) } else { Err(explain(app, Refusal::QueueFull)) }
}

pub(super) async fn submit(app: &App, submission: Submission<'_>) -> Reply<Vec<Uuid>> {
    app.store.submit(submission, app.config.queued_jobs).await?.map_err(|refusal| explain(app, refusal))
}

fn explain(app: &App, refusal: Refusal) -> Problem {
    match refusal {
        Refusal::NoSuchGame => Problem::new(Code::NotFound, "A game was deleted while its job was being submitted."),
        Refusal::KeyReused => KeyReused.into(),
        Refusal::QueueFull => Problem::new(
            Code::QueueFull,
            format!(
                "The queue would pass its limit of {} jobs (--max-queued-jobs). Try again later, or cancel some.",
                app.config.queued_jobs
            ),
        ),
    }
}
