//! Housekeeping, which any number of processes may do at once: lost workers, retention, and disk space.

use std::time::{Duration, Instant};

use super::database::{Dialect, bigint};
use super::row::{FromRow, row};
use super::{Result, Store};

const LEASE_CHECK: Duration = Duration::from_secs(1);
const TIDY_EVERY: Duration = Duration::from_secs(5);
/// Freed pages are soon reused by the next checkpoint, so without a deletion shrinking can wait.
const SHRINK_EVERY: Duration = Duration::from_secs(300);
const PAGES_PER_SHRINK: u64 = 1024;
const PAGES_WORTH_SHRINKING: u64 = 32;
/// How long SQLite's log gathers commits before it is folded into the file.
const FOLD_AFTER: Duration = Duration::from_millis(100);

const EXPIRIES: [&str; 3] = [
    "DELETE FROM jobs WHERE id IN (SELECT id FROM jobs WHERE finished_at < {now} - $1 LIMIT 200)",
    "DELETE FROM games WHERE id IN (SELECT id FROM games WHERE created_at < {now} - $1
         AND NOT EXISTS (SELECT 1 FROM jobs WHERE game_id = games.id) LIMIT 200)",
    "DELETE FROM learners WHERE updated_at < {now} - $1
         AND id IN (SELECT id FROM learners WHERE updated_at < {now} - $1 LIMIT 200)",
];

row! {
    struct FreePages {
        freelist_count: u64,
    }
}

row! {
    struct LogCheckpoint {
        busy: bool,
    }
}

impl Store {
    /// Runs for ever. What is older than `retention` is deleted.
    pub async fn keep_up(&self, retention: Option<Duration>) {
        let leases = async {
            loop {
                tokio::time::sleep(LEASE_CHECK).await;
                log_failure("take back abandoned jobs", self.requeue_abandoned().await);
                log_failure("number the jobs that have ended", self.number_endings().await.map(drop));
            }
        };
        let old_data = async {
            let Some(retention) = retention else { return };
            loop {
                log_failure("delete old data", self.expire(retention).await);
                tokio::time::sleep((retention / 10).clamp(Duration::from_millis(200), Duration::from_secs(600))).await;
            }
        };
        tokio::join!(leases, old_data, self.keep_tidy(), self.keep_log_short());
    }

    /// SQLite would otherwise do this inside whichever commit filled the log, and its request would wait.
    async fn keep_log_short(&self) {
        if self.0.dialect == Dialect::Postgres {
            return;
        }
        let mut commits = self.watch_commits();
        loop {
            if commits.changed(SHRINK_EVERY).await {
                tokio::time::sleep(FOLD_AFTER).await;
                let folded = self.sql("PRAGMA wal_checkpoint(PASSIVE)").fetch_all(self.readers()).await;
                log_failure("fold the log into the database file", folded.map(drop).map_err(Into::into));
            }
        }
    }

    async fn keep_tidy(&self) {
        let mut deletions = self.watch_deletions();
        let mut shrunk = Instant::now();
        let mut log_is_long = false;
        loop {
            let deleted = deletions.changed(TIDY_EVERY).await;
            log_failure("collect unused blobs", self.collect_blobs().await);
            if deleted || shrunk.elapsed() > SHRINK_EVERY {
                log_failure("shrink the database file", self.shrink().await.map(|freed| log_is_long |= freed));
                shrunk = Instant::now();
            }
            if log_is_long {
                log_failure("cut the log", self.cut_log().await.map(|cut| log_is_long = !cut));
            }
            // A burst of deletions is tidied up as one.
            tokio::time::sleep(Duration::from_millis(250)).await;
        }
    }

    /// Deletes jobs that ended, games without jobs that were stored, and learners last updated, over `age` ago.
    pub(super) async fn expire(&self, age: Duration) -> Result<()> {
        for expiry in EXPIRIES {
            loop {
                let mut transaction = self.write().await?;
                transaction.exclude_submissions().await?;
                if self.sql(expiry).bind(bigint(age.as_millis())).execute(&mut transaction).await?.rows_affected() == 0
                {
                    break;
                }
                transaction.signal(super::signals::Signal::Deletion);
                transaction.commit().await?;
            }
        }
        Ok(())
    }

    /// Gives SQLite's free pages back to the file system. PostgreSQL's autovacuum sees to its own.
    /// Says whether there were any, since moving them fills the log.
    async fn shrink(&self) -> Result<bool> {
        if self.0.dialect == Dialect::Postgres {
            return Ok(false);
        }
        let row = self.sql("PRAGMA freelist_count").fetch_one(self.readers()).await?;
        let free = FreePages::from_row(&row)?.freelist_count;
        if free < PAGES_WORTH_SHRINKING {
            return Ok(false);
        }
        for _ in 0..free.div_ceil(PAGES_PER_SHRINK) {
            let mut transaction = self.write_lightly().await?;
            self.sql(&format!("PRAGMA incremental_vacuum({PAGES_PER_SHRINK})")).execute(&mut transaction).await?;
            transaction.commit().await?;
        }
        Ok(true)
    }

    /// Says whether it could. A long reader, such as a backup, or another checkpoint must not hold up the writer.
    async fn cut_log(&self) -> Result<bool> {
        let mut session = self.0.writers.session().await?;
        session.run("PRAGMA busy_timeout = 100").await?;
        let cut = self.sql("PRAGMA wal_checkpoint(TRUNCATE)").fetch_one(&mut session).await;
        session.run("PRAGMA busy_timeout = 5000").await?;
        Ok(!LogCheckpoint::from_row(&cut?)?.busy)
    }
}

fn log_failure(task: &str, outcome: Result<()>) {
    if let Err(error) = outcome {
        tracing::warn!(%error, "could not {task}; will try again");
    }
}
