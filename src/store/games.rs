//! Stored games. A game never changes, so it may be cached for as long as its row exists.

use saddlepoint_core::{Game, GameSummary, stored};
use serde::{Deserialize, Serialize};
use sqlx::any::AnyRow;
use utoipa::ToSchema;
use uuid::Uuid;

use super::blobs::{PackRow, Packed};
use super::database::{Transaction, bigint, json};
use super::row::{FromRow, row};
use super::signals::Signal;
use super::{Created, Idempotency, KeyReused, Result, Store, Timestamp, Window};

/// A stored game.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = Game)]
pub(crate) struct GameRecord {
    pub id: Uuid,
    #[serde(flatten)]
    #[schema(inline)]
    pub summary: GameSummary,
    /// The game that this is a variant of. That one may since have been deleted.
    #[schema(required)]
    pub parent_id: Option<Uuid>,
    pub created_at: Timestamp,
}

/// What the column `summary` holds beside the summary's own fields, which is all that an earlier version reads.
#[derive(Serialize, Deserialize)]
struct Origin {
    #[serde(skip_serializing_if = "Option::is_none")]
    parent_id: Option<Uuid>,
}

#[derive(Serialize)]
struct StoredSummary<'a> {
    #[serde(flatten)]
    summary: &'a GameSummary,
    #[serde(flatten)]
    origin: Origin,
}

impl GameRecord {
    fn from_row(row: &AnyRow) -> Result<Self> {
        let GameRow { id, summary, created_at } = GameRow::from_row(row)?;
        let Origin { parent_id } = serde_json::from_str(&summary)?;
        Ok(Self { id, summary: GameSummary::from_json(&summary)?, parent_id, created_at })
    }
}

/// A game that is ready to be inserted, alone or with its first job.
pub(crate) struct NewGame {
    pub id: Uuid,
    pub parent_id: Option<Uuid>,
    summary: GameSummary,
    pack: Packed,
}

#[derive(Debug, PartialEq)]
pub(crate) enum GameDeletion {
    Deleted,
    Missing,
    HasJobs,
}

row! {
    struct GameRow {
        id: Uuid,
        summary: String,
        created_at: Timestamp,
    }
}

impl Store {
    pub async fn stage_game(&self, game: &Game) -> Result<NewGame> {
        let pack = self.stage(stored::pack_game(game)?).await?;
        Ok(NewGame { id: Uuid::now_v7(), parent_id: None, summary: GameSummary::of(game), pack })
    }

    pub async fn add_game(
        &self,
        game: &NewGame,
        idempotency: Option<&Idempotency>,
    ) -> Result<Result<Created<GameRecord>, KeyReused>> {
        let mut transaction = self.write().await?;
        let record = self.insert_game(&mut transaction, game).await?;
        self.commit_creation(transaction, idempotency, ("game_id", game.id), record).await
    }

    pub(super) async fn insert_game(&self, transaction: &mut Transaction<'_>, game: &NewGame) -> Result<GameRecord> {
        let insert = self.sql(
            "INSERT INTO games (id, summary, created_at, size, blob_id, bytes) VALUES ($1, $2, {now}, $3, $4, $5)
             RETURNING id, summary, created_at",
        );
        let summary = StoredSummary { summary: &game.summary, origin: Origin { parent_id: game.parent_id } };
        let insert = insert.bind(game.id.to_string()).bind(json(&summary)?);
        GameRecord::from_row(&game.pack.bind(insert, transaction).await?.fetch_one(&mut **transaction).await?)
    }

    pub async fn game(&self, id: Uuid) -> Result<Option<GameRecord>> {
        let select = self.sql("SELECT id, summary, created_at FROM games WHERE id = $1").bind(id.to_string());
        select.fetch_optional(self.readers()).await?.as_ref().map(GameRecord::from_row).transpose()
    }

    pub async fn games(&self, window: Window) -> Result<Vec<GameRecord>> {
        let select = self.sql("SELECT id, summary, created_at FROM games WHERE id < $1 ORDER BY id DESC LIMIT $2");
        let rows = select.bind(window.upper_bound()).bind(bigint(window.limit)).fetch_all(self.readers()).await?;
        rows.iter().map(GameRecord::from_row).collect()
    }

    pub async fn load_game(&self, id: Uuid) -> Result<Game> {
        let select = self.sql("SELECT size, blob_id, bytes FROM games WHERE id = $1").bind(id.to_string());
        let row = select.fetch_optional(self.readers()).await?.ok_or(super::StoreError::Gone)?;
        self.unpack(PackRow::from_row(&row)?, stored::unpack_game).await
    }

    /// With `cascade`, a game's jobs go first, a few per transaction.
    pub async fn delete_game(&self, id: Uuid, cascade: bool) -> Result<GameDeletion> {
        let id = id.to_string();
        loop {
            let mut transaction = self.write().await?;
            transaction.exclude_submissions().await?;
            let job = self.sql("SELECT id FROM jobs WHERE game_id = $1 LIMIT 1").bind(&id);
            if job.fetch_optional(&mut *transaction).await?.is_none() {
                let deleted = self.sql("DELETE FROM games WHERE id = $1").bind(&id).execute(&mut transaction).await?;
                transaction.signal(Signal::Deletion);
                transaction.commit().await?;
                return Ok(if deleted.rows_affected() == 1 { GameDeletion::Deleted } else { GameDeletion::Missing });
            }
            if !cascade {
                return Ok(GameDeletion::HasJobs);
            }
            let delete = self.sql("DELETE FROM jobs WHERE id IN (SELECT id FROM jobs WHERE game_id = $1 LIMIT 200)");
            delete.bind(&id).execute(&mut transaction).await?;
            transaction.signal(Signal::ManyJobs);
            transaction.commit().await?;
        }
    }
}
