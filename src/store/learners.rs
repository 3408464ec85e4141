//! Stored learners. An update names the iteration that it follows, so none is applied twice.

use saddlepoint_core::{Learner, Objective, StepSize, Unvisited, stored};
use serde::{Deserialize, Serialize};
use sqlx::any::AnyRow;
use utoipa::ToSchema;
use uuid::Uuid;

use super::blobs::PackRow;
use super::database::bigint;
use super::row::{FromRow, Json, row};
use super::signals::Signal;
use super::{Created, Idempotency, KeyReused, Result, Store, Timestamp, Window};

const COLUMNS: &str = "id, iteration, summary, created_at, updated_at, last_step";

/// A constant, or the name of a rule.
#[derive(Serialize, ToSchema)]
#[serde(untagged)]
#[expect(dead_code, reason = "it describes how a step size is serialized")]
enum NumberOrWord {
    Number(f64),
    Word(String),
}

#[derive(Debug, Serialize, Deserialize, ToSchema)]
struct Summary {
    #[schema(example = 0.9)]
    discount: f64,
    objective: Objective,
    #[schema(value_type = NumberOrWord)]
    step_size: StepSize,
    exploration: f64,
    unvisited: Unvisited,
    state_count: usize,
    /// Over all states.
    action_count: usize,
}

/// A learner, without its policies.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = LearnerSummary)]
pub(crate) struct LearnerRecord {
    pub id: Uuid,
    /// The updates made so far. The next batch must name this number.
    pub iteration: u64,
    #[serde(flatten)]
    #[schema(inline)]
    summary: Summary,
    created_at: Timestamp,
    updated_at: Timestamp,
    #[serde(skip)]
    pub last_step: Option<LastStep>,
}

/// What is needed to answer a retry of a learner's latest step.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct LastStep {
    pub idempotency: Idempotency,
    pub coverage: serde_json::Value,
}

impl LearnerRecord {
    pub fn action_count(&self) -> usize {
        self.summary.action_count
    }

    fn from_row(row: &AnyRow) -> Result<Self> {
        let LearnerRow { id, iteration, summary: Json(summary), created_at, updated_at, last_step: Json(last_step) } =
            LearnerRow::from_row(row)?;
        Ok(Self { id, iteration, summary, created_at, updated_at, last_step })
    }
}

row! {
    struct LearnerRow {
        id: Uuid,
        iteration: u64,
        summary: Json<Summary>,
        created_at: Timestamp,
        updated_at: Timestamp,
        last_step: Json<Option<LastStep>>,
    }
}

impl Store {
    pub async fn add_learner(
        &self,
        learner: &Learner,
        idempotency: Option<&Idempotency>,
    ) -> Result<Result<Created<LearnerRecord>, KeyReused>> {
        let settings = learner.settings();
        let summary = Summary {
            discount: settings.discount,
            objective: settings.objective,
            step_size: settings.step_size,
            exploration: settings.exploration,
            unvisited: settings.unvisited,
            state_count: learner.state_count(),
            action_count: learner.policy().len(),
        };
        let pack = self.stage(stored::pack_learner(learner)?).await?;
        let insert = self.sql(&format!(
            "INSERT INTO learners ({COLUMNS}, size, blob_id, bytes) VALUES ($1, 0, $2, {{now}}, {{now}}, NULL, $3, $4, $5)
             RETURNING {COLUMNS}"
        ));
        let insert = insert.bind(Uuid::now_v7().to_string()).bind(serde_json::to_string(&summary)?);
        let mut transaction = self.write().await?;
        let row = pack.bind(insert, &mut transaction).await?.fetch_one(&mut *transaction).await?;
        let record = LearnerRecord::from_row(&row)?;
        self.commit_creation(transaction, idempotency, ("learner_id", record.id), record).await
    }

    /// Stores a learner that has made one update. Gives nothing if another update, or a deletion, came first.
    pub async fn advance_learner(
        &self,
        id: Uuid,
        learner: &Learner,
        step: Option<&LastStep>,
    ) -> Result<Option<LearnerRecord>> {
        let pack = self.stage(stored::pack_learner(learner)?).await?;
        let update = self.sql(&format!(
            "UPDATE learners SET iteration = $2, updated_at = {{now}}, last_step = $3, size = $4, blob_id = $5, bytes = $6
             WHERE id = $1 AND iteration = $2 - 1 RETURNING {COLUMNS}"
        ));
        let update = update.bind(id.to_string()).bind(bigint(learner.iteration())).bind(serde_json::to_string(&step)?);
        let mut transaction = self.write().await?;
        let row = pack.bind(update, &mut transaction).await?.fetch_optional(&mut *transaction).await?;
        transaction.commit().await?;
        row.as_ref().map(LearnerRecord::from_row).transpose()
    }

    pub async fn learner(&self, id: Uuid) -> Result<Option<(LearnerRecord, Learner)>> {
        loop {
            let select = self.sql(&format!("SELECT {COLUMNS}, size, blob_id, bytes FROM learners WHERE id = $1"));
            let Some(row) = select.bind(id.to_string()).fetch_optional(self.readers()).await? else { return Ok(None) };
            let record = LearnerRecord::from_row(&row)?;
            let replaced = |now: LearnerRecord| now.iteration != record.iteration;
            match self.unpack(PackRow::from_row(&row)?, stored::unpack_learner).await {
                // An update replaced the blob while it was being read.
                Err(super::StoreError::Gone) if self.learner_record(id).await?.is_none_or(replaced) => {}
                learner => return Ok(Some((record, learner?))),
            }
        }
    }

    pub async fn learner_record(&self, id: Uuid) -> Result<Option<LearnerRecord>> {
        let select = self.sql(&format!("SELECT {COLUMNS} FROM learners WHERE id = $1")).bind(id.to_string());
        select.fetch_optional(self.readers()).await?.as_ref().map(LearnerRecord::from_row).transpose()
    }

    pub async fn learners(&self, window: Window) -> Result<Vec<LearnerRecord>> {
        let select = self.sql(&format!("SELECT {COLUMNS} FROM learners WHERE id < $1 ORDER BY id DESC LIMIT $2"));
        let rows = select.bind(window.upper_bound()).bind(bigint(window.limit)).fetch_all(self.readers()).await?;
        rows.iter().map(LearnerRecord::from_row).collect()
    }

    /// Says whether there was such a learner.
    pub async fn delete_learner(&self, id: Uuid) -> Result<bool> {
        let mut transaction = self.write().await?;
        let delete = self.sql("DELETE FROM learners WHERE id = $1").bind(id.to_string());
        let deleted = delete.execute(&mut transaction).await?.rows_affected();
        transaction.signal(Signal::Deletion);
        transaction.commit().await.map(|()| deleted == 1)
    }
}
