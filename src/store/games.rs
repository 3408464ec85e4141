//! Stored games. A game never changes, so it may be cached for as long as its row exists.

use serde::{Deserialize, Serialize};
use sqlx::any::AnyRow;
use utoipa::ToSchema;
use uuid::Uuid;

use super::blobs::Packed;
use super::database::{Columns, Transaction, bigint};
use super::signals::Signal;
use super::{Result, Store, Timestamp, Window, codec};
use crate::game::{Game, Objective, Player, Players, bare_description};

/// What is known of a game without reading its arrays.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub(crate) struct GameSummary {
    #[schema(required, example = "Big Match")]
    pub name: Option<String>,
    #[schema(example = 0.9)]
    pub discount: f64,
    pub objective: Objective,
    #[serde(default)]
    #[schema(required)]
    pub players: Players,
    /// The index of the start state; of the likeliest, if play starts at random.
    pub start: usize,
    #[schema(example = 2)]
    pub state_count: usize,
    /// The number of (state, row action, column action) triples.
    #[schema(example = 5)]
    pub cell_count: usize,
    /// The number of non-zero transition probabilities.
    #[schema(example = 4)]
    pub entry_count: usize,
    /// The actions of both players, over all states.
    #[schema(example = 6)]
    pub action_count: usize,
    /// How many of them are forbidden by infinite payoffs.
    #[serde(default)]
    #[schema(required, example = 0)]
    pub forbidden_count: usize,
    /// The cells of the state that has the most.
    #[schema(example = 4)]
    pub largest_stage: usize,
    /// The payoff range, of which the default tolerance is a millionth. If all payoffs are equal, their size, or 1.
    #[schema(example = 1.0)]
    pub payoff_scale: f64,
    /// The memory that the game takes.
    pub bytes: u64,
    /// How the game was read.
    #[serde(default)]
    #[schema(required, example = "A long table of 3 states; Defender (row) minimizes Loss; discount 0.9")]
    pub read_as: String,
    /// What was adjusted or assumed while the game was read.
    pub warnings: Vec<String>,
}

impl GameSummary {
    pub fn of(game: &Game) -> Self {
        Self {
            name: game.name().map(str::to_owned),
            discount: game.discount(),
            objective: game.objective(),
            players: game.players().clone(),
            start: game.start().likeliest(),
            state_count: game.state_count(),
            cell_count: game.cell_count(),
            entry_count: game.entry_count(),
            action_count: game.layout(Player::Row).action_count() + game.layout(Player::Column).action_count(),
            forbidden_count: game.forbidden_count(),
            largest_stage: (0..game.state_count()).map(|state| game.cells(state).len()).max().unwrap_or(0),
            payoff_scale: game.payoff_scale(),
            bytes: game.bytes() as u64,
            read_as: game.read_as().to_owned(),
            warnings: game.warnings().to_vec(),
        }
    }
}

/// A stored game.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = Game)]
pub(crate) struct GameRecord {
    pub id: Uuid,
    #[serde(flatten)]
    #[schema(inline)]
    pub summary: GameSummary,
    pub created_at: Timestamp,
}

impl GameRecord {
    fn from_row(row: &AnyRow) -> Result<Self> {
        let mut summary: GameSummary = row.json("summary")?;
        if summary.read_as.is_empty() {
            let GameSummary { state_count, objective, discount, entry_count, .. } = summary;
            summary.read_as = bare_description(state_count, objective, discount, entry_count);
        }
        Ok(Self { id: row.id("id")?, summary, created_at: row.time("created_at")? })
    }
}

/// A game that is ready to be inserted, alone or with its first job.
pub(crate) struct NewGame {
    pub id: Uuid,
    summary: GameSummary,
    pack: Packed,
}

#[derive(Debug, PartialEq)]
pub(crate) enum GameDeletion {
    Deleted,
    Missing,
    HasJobs,
}

impl Store {
    pub async fn stage_game(&self, game: &Game) -> Result<NewGame> {
        let pack = self.stage(codec::pack_game(game)?).await?;
        Ok(NewGame { id: Uuid::now_v7(), summary: GameSummary::of(game), pack })
    }

    pub async fn add_game(&self, game: &NewGame) -> Result<GameRecord> {
        let mut transaction = self.write().await?;
        let record = self.insert_game(&mut transaction, game).await?;
        transaction.commit().await.map(|()| record)
    }

    pub(super) async fn insert_game(&self, transaction: &mut Transaction<'_>, game: &NewGame) -> Result<GameRecord> {
        let insert = self.sql(
            "INSERT INTO games (id, summary, created_at, size, blob_id, bytes) VALUES ($1, $2, {now}, $3, $4, $5)
             RETURNING id, summary, created_at",
        );
        let insert = insert.bind(game.id.to_string()).bind(serde_json::to_string(&game.summary)?);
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
        self.unpack(&row, codec::unpack_game).await
    }

    /// With `cascade`, a game's jobs go first, a few per transaction.
    pub async fn delete_game(&self, id: Uuid, cascade: bool) -> Result<GameDeletion> {
        let id = id.to_string();
        loop {
            let mut transaction = self.write().await?;
            transaction.exclude_submissions().await?;
            let job = self.sql("SELECT id FROM jobs WHERE game_id = $1 LIMIT 1").bind(&id);
            if job.fetch_optional(&mut *transaction).await?.is_none() {
                let deleted = self.sql("DELETE FROM games WHERE id = $1").bind(&id).execute(&mut *transaction).await?;
                transaction.signal(Signal::Deletion);
                transaction.commit().await?;
                return Ok(if deleted.rows_affected() == 1 { GameDeletion::Deleted } else { GameDeletion::Missing });
            }
            if !cascade {
                return Ok(GameDeletion::HasJobs);
            }
            let delete = self.sql("DELETE FROM jobs WHERE id IN (SELECT id FROM jobs WHERE game_id = $1 LIMIT 200)");
            delete.bind(&id).execute(&mut *transaction).await?;
            transaction.signal(Signal::ManyJobs);
            transaction.commit().await?;
        }
    }
}
