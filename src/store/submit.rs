//! Putting jobs on the queue: all of a submission or none, and at most once for an idempotency key.

use saddlepoint_core::{Initial, Settings, stored};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::artifacts::Kind;
use super::blobs::Packed;
use super::database::{ROWS_PER_INSERT, Transaction, bigint, json, values};
use super::pool::Target;
use super::queue::shortness;
use super::row::{FromRow, Json, row};
use super::signals::Signal;
use super::{NewGame, Result, Store};

/// A job that is ready to be queued.
pub(crate) struct NewJob {
    game_id: Uuid,
    memory: u64,
    shortness: u64,
    settings: String,
    shown_settings: String,
    warnings: String,
    input: Option<Packed>,
}

impl NewJob {
    /// The size of its opponent and starting point.
    pub fn input_bytes(&self) -> usize {
        self.input.as_ref().map_or(0, Packed::size)
    }

    /// Stores the opponent and starting point now, so that they weigh neither on memory nor on the submission's commit.
    pub async fn store_input(&mut self, store: &Store) -> Result<()> {
        if let Some(input) = &mut self.input {
            store.move_to_blob(input).await?;
        }
        Ok(())
    }
}

/// A client's key, and a digest of the request that it came with.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Idempotency {
    pub key: String,
    pub fingerprint: String,
}

#[derive(Default)]
pub(crate) struct Submission<'a> {
    /// A game to store in the same commit.
    pub game: Option<&'a NewGame>,
    pub jobs: &'a [NewJob],
    pub label: Option<&'a str>,
    pub idempotency: Option<&'a Idempotency>,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Refusal {
    QueueFull,
    /// A game was deleted after its job was checked against it.
    NoSuchGame,
    /// The idempotency key came with another request before.
    KeyReused,
}

type Accepted = std::result::Result<Vec<Uuid>, Refusal>;

row! {
    struct SubmissionRow {
        fingerprint: String,
        job_ids: Json<Vec<Uuid>>,
    }
}

row! {
    struct QueueRow {
        length: u64,
        front: u64,
        label_back: u64,
    }
}

impl Store {
    /// `shown_settings` and `warnings` are for the job's readers; `memory` is what a worker must have free.
    pub async fn stage_job(
        &self,
        game_id: Uuid,
        settings: &Settings,
        shown_settings: &(impl Serialize + Sync),
        warnings: &[String],
        memory: u64,
    ) -> Result<NewJob> {
        let input = match settings.opponent.is_some() || settings.initial != Initial::default() {
            true => Some(self.stage(stored::pack_input(settings)?).await?),
            false => None,
        };
        Ok(NewJob {
            game_id,
            memory,
            shortness: shortness(settings, memory),
            settings: json(settings)?,
            shown_settings: json(shown_settings)?,
            warnings: json(&warnings)?,
            input,
        })
    }

    /// Gives the ids of the jobs in order: new ones, or those that the idempotency key already made.
    pub async fn submit(&self, submission: Submission<'_>, queue_limit: u64) -> Result<Accepted> {
        let mut transaction = self.write().await?;
        transaction.exclude_submissions().await?;
        if let Some(idempotency) = submission.idempotency
            && let Some(earlier) = self.find_submission(&mut *transaction, idempotency).await?
        {
            return Ok(earlier);
        }
        let label = submission.label.unwrap_or_default();
        let queue = self.survey_queue(&mut transaction, label).await?;
        if queue.length + submission.jobs.len() as u64 > queue_limit {
            return Ok(Err(Refusal::QueueFull));
        }
        if let Some(game) = submission.game {
            self.insert_game(&mut transaction, game).await?;
        }
        // A label's jobs follow each other, but its first goes near the front: labels take turns.
        let first_turn = queue.front.max(queue.label_back) + 1;
        let Some(ids) = self.insert_jobs(&mut transaction, submission.jobs, label, first_turn).await? else {
            return Ok(Err(Refusal::NoSuchGame));
        };
        if let Some((Idempotency { key, fingerprint }, first)) = submission.idempotency.zip(ids.first()) {
            let insert = self.sql(
                "INSERT INTO submissions (idempotency_key, fingerprint, first_job_id, job_ids) VALUES ($1, $2, $3, $4)",
            );
            let insert = insert.bind(key).bind(fingerprint).bind(first.to_string()).bind(serde_json::to_string(&ids)?);
            insert.execute(&mut transaction).await?;
        }
        transaction.signal(Signal::Queue);
        transaction.commit().await?;
        for (job_id, job) in ids.iter().zip(submission.jobs) {
            tracing::info!(%job_id, game_id = %job.game_id, label, "job queued");
        }
        Ok(Ok(ids))
    }

    /// What became of an earlier request with this key, if there was one.
    pub async fn earlier_submission(&self, idempotency: &Idempotency) -> Result<Option<Accepted>> {
        self.find_submission(self.readers(), idempotency).await
    }

    async fn find_submission(
        &self,
        target: impl Into<Target<'_>>,
        idempotency: &Idempotency,
    ) -> Result<Option<Accepted>> {
        let select = self.sql("SELECT fingerprint, job_ids FROM submissions WHERE idempotency_key = $1");
        let Some(row) = select.bind(&idempotency.key).fetch_optional(target).await? else { return Ok(None) };
        let SubmissionRow { fingerprint, job_ids: Json(job_ids) } = SubmissionRow::from_row(&row)?;
        let same_request = fingerprint == idempotency.fingerprint;
        Ok(Some(if same_request { Ok(job_ids) } else { Err(Refusal::KeyReused) }))
    }

    async fn survey_queue(&self, transaction: &mut Transaction<'_>, label: &str) -> Result<QueueRow> {
        let survey = self.sql(
            "SELECT (SELECT COUNT(*) FROM jobs WHERE status = 'queued') AS length,
                 (SELECT COALESCE(MIN(turn), 0) FROM jobs WHERE status = 'queued') AS front,
                 (SELECT COALESCE(MAX(turn), 0) FROM jobs WHERE status = 'queued' AND label = $1) AS label_back",
        );
        QueueRow::from_row(&survey.bind(label).fetch_one(&mut **transaction).await?)
    }

    /// Gives the jobs' ids, or nothing if a game is gone.
    async fn insert_jobs(
        &self,
        transaction: &mut Transaction<'_>,
        jobs: &[NewJob],
        label: &str,
        first_turn: u64,
    ) -> Result<Option<Vec<Uuid>>> {
        let placed: Vec<_> = jobs.iter().zip(first_turn..).map(|(job, turn)| (Uuid::now_v7(), turn, job)).collect();
        for rows in placed.chunks(ROWS_PER_INSERT) {
            let mut insert = self.sql(&format!(
                "INSERT INTO jobs (id, game_id, label, turn, memory, shortness, settings, shown_settings, warnings,
                     status, created_at) VALUES {}",
                values("(?, ?, ?, ?, ?, ?, ?, ?, ?, 'queued', {now})", rows.len()),
            ));
            for &(id, turn, job) in rows {
                insert = insert.bind(id.to_string()).bind(job.game_id.to_string()).bind(label);
                insert = insert.bind(bigint(turn)).bind(bigint(job.memory)).bind(bigint(job.shortness));
                insert = insert.bind(&job.settings).bind(&job.shown_settings).bind(&job.warnings);
            }
            match insert.execute(transaction).await {
                Err(sqlx::Error::Database(error)) if error.is_foreign_key_violation() => return Ok(None),
                inserted => inserted?,
            };
        }
        let inputs = placed.iter().filter_map(|(id, _, job)| Some((*id, Kind::Input, Some(job.input.as_ref()?))));
        self.put_artifacts(transaction, inputs.collect()).await?;
        Ok(Some(placed.into_iter().map(|(id, ..)| id).collect()))
    }
}
