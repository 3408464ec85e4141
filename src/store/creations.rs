//! The idempotency keys of games and learners. A key lasts as long as what it made.

use uuid::Uuid;

use super::database::Transaction;
use super::pool::Target;
use super::row::{FromRow, row};
use super::{Idempotency, Result, Store};

/// The key came with another request before.
#[derive(Debug)]
pub(crate) struct KeyReused;

pub(crate) enum Created<T> {
    New(T),
    /// An earlier request with the same key made the resource of this id.
    Before(Uuid),
}

row! {
    struct CreationRow {
        fingerprint: String,
        id: Uuid,
    }
}

impl Store {
    /// What an earlier request with this key made, if there was one.
    pub async fn earlier_creation(&self, idempotency: &Idempotency) -> Result<Option<Result<Uuid, KeyReused>>> {
        self.find_creation(self.readers().into(), idempotency).await
    }

    async fn find_creation(
        &self,
        target: Target<'_>,
        idempotency: &Idempotency,
    ) -> Result<Option<Result<Uuid, KeyReused>>> {
        let select = self
            .sql("SELECT fingerprint, COALESCE(game_id, learner_id) AS id FROM creations WHERE idempotency_key = $1");
        let Some(row) = select.bind(&idempotency.key).fetch_optional(target).await? else { return Ok(None) };
        let CreationRow { fingerprint, id } = CreationRow::from_row(&row)?;
        Ok(Some(if fingerprint == idempotency.fingerprint { Ok(id) } else { Err(KeyReused) }))
    }

    /// Commits the insertion of `record`, whose id goes in `column`, unless its key has been used meanwhile.
    pub(super) async fn commit_creation<T>(
        &self,
        mut transaction: Transaction<'_>,
        idempotency: Option<&Idempotency>,
        (column, id): (&'static str, Uuid),
        record: T,
    ) -> Result<Result<Created<T>, KeyReused>> {
        if let Some(idempotency) = idempotency {
            let insert = self.sql(&format!(
                "INSERT INTO creations (idempotency_key, fingerprint, {column}) VALUES ($1, $2, $3)
                 ON CONFLICT (idempotency_key) DO NOTHING"
            ));
            let insert = insert.bind(&idempotency.key).bind(&idempotency.fingerprint).bind(id.to_string());
            if insert.execute(&mut transaction).await?.rows_affected() == 0 {
                let earlier = self.find_creation((&mut *transaction).into(), idempotency).await?;
                return Ok(earlier.ok_or(super::StoreError::Gone)?.map(Created::Before));
            }
        }
        transaction.commit().await.map(|()| Ok(Created::New(record)))
    }
}
