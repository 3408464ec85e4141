//! Database operations that outlast a database which is away for a while.

use std::time::Duration;

use super::control::Control;
use crate::store::StoreError;

/// Repeats an operation while the database is full, locked or away. A stopped job gets only a few tries.
pub(super) async fn retry<T, F>(control: &Control, mut operation: impl FnMut() -> F) -> Result<T, StoreError>
where
    F: Future<Output = Result<T, StoreError>>,
{
    let mut pause = Duration::from_millis(100);
    let mut tries_left = 2;
    loop {
        match operation().await {
            Err(error) if error.is_transient() && tries_left > 0 => tracing::warn!(%error, "will try again"),
            outcome => return outcome,
        }
        if control.stopped.run_until_cancelled(tokio::time::sleep(pause)).await.is_none() {
            tries_left -= 1;
        }
        pause = (2 * pause).min(Duration::from_secs(5));
    }
}
