//! Database failures, sorted by what can be done about them.

#[derive(Debug, thiserror::Error)]
pub(crate) enum StoreError {
    #[error("the database's disk is full")]
    Full,
    #[error("the database is locked or overloaded")]
    Busy,
    #[error("the database is unavailable: {0}")]
    Unavailable(sqlx::Error),
    #[error("the data was deleted or replaced while it was in use")]
    Gone,
    #[error("the job is no longer this worker's")]
    LeaseLost,
    #[error("stored data is damaged: {0}")]
    Damaged(String),
    #[error("a newer Saddlepoint stored it: {0}")]
    Newer(String),
    #[error("the database refused a statement: {0}")]
    Refused(sqlx::Error),
}

impl StoreError {
    /// Whether the same operation may succeed later.
    pub fn is_transient(&self) -> bool {
        matches!(self, Self::Full | Self::Busy | Self::Unavailable(_))
    }

    /// A name that is well formed but unknown, such as a method's, is a later version's and no damage.
    pub(super) fn damaged(cause: impl ToString) -> Self {
        let cause = cause.to_string();
        if cause.contains("unknown variant") { Self::Newer(cause) } else { Self::Damaged(cause) }
    }
}

impl From<sqlx::Error> for StoreError {
    fn from(error: sqlx::Error) -> Self {
        use sqlx::Error::{Database, Io, PoolClosed, PoolTimedOut, Protocol, Tls, WorkerCrashed};
        match &error {
            PoolTimedOut => Self::Busy,
            Io(_) | Tls(_) | Protocol(_) | PoolClosed | WorkerCrashed => Self::Unavailable(error),
            Database(cause) => {
                let code = cause.code().unwrap_or_default().into_owned();
                match cause.try_downcast_ref::<sqlx::sqlite::SqliteError>() {
                    Some(_) => from_sqlite(code.parse().unwrap_or(0), error),
                    None => from_postgres(&code, error),
                }
            }
            _ => Self::Refused(error),
        }
    }
}

/// The codes are those of <https://sqlite.org/rescode.html>.
fn from_sqlite(extended_code: u32, error: sqlx::Error) -> StoreError {
    match extended_code & 0xff {
        5 | 6 | 15 => StoreError::Busy,
        13 => StoreError::Full,
        7 | 8 | 10 | 14 => StoreError::Unavailable(error),
        11 | 26 => StoreError::damaged(error),
        _ => StoreError::Refused(error),
    }
}

fn from_postgres(sqlstate: &str, error: sqlx::Error) -> StoreError {
    match sqlstate {
        "53100" => StoreError::Full,
        "55P03" | "40001" | "40P01" | "53300" | "57014" => StoreError::Busy,
        "25006" | "25P03" => StoreError::Unavailable(error),
        _ if ["08", "53", "57", "58"].iter().any(|class| sqlstate.starts_with(class)) => StoreError::Unavailable(error),
        _ => StoreError::Refused(error),
    }
}

impl From<serde_json::Error> for StoreError {
    fn from(error: serde_json::Error) -> Self {
        Self::damaged(error)
    }
}

/// Reading or writing a pack fails with the store's own error, if a chunk could not be fetched, or else by damage.
impl From<std::io::Error> for StoreError {
    fn from(error: std::io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::damaged)
    }
}
