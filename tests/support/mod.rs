//! What the tests of the service share: the real binary, on a real database, spoken to over HTTP.
#![allow(dead_code, unused_imports, unused_macros, reason = "each test binary uses a part of this")]

mod app;
mod database;
pub mod games;
mod reply;

use std::time::{Duration, Instant};

pub use app::{TestApp, command, endless, failure_of, id_of};
pub(crate) use database::on_both_databases;
pub use database::{Backend, Database};
pub use reply::{Events, Reply};

/// Generous, so that only a fault runs into it, and never a busy machine.
pub const PATIENCE: Duration = Duration::from_secs(120);

/// Asks until `probe` gives something.
pub async fn eventually<T>(what: &str, mut probe: impl AsyncFnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = probe().await {
            return found;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        tokio::time::sleep(Duration::from_millis(25)).await;
    }
}

/// Asks until `probe` says yes.
pub async fn until(what: &str, mut probe: impl AsyncFnMut() -> bool) {
    eventually(what, async || probe().await.then_some(())).await;
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    std::io::Write::write_all(&mut encoder, bytes).unwrap();
    encoder.finish().unwrap()
}

#[track_caller]
pub fn assert_near(actual: &serde_json::Value, expected: f64, tolerance: f64) {
    let near = actual.as_f64().is_some_and(|actual| (actual - expected).abs() <= tolerance);
    assert!(near, "expected {expected} within {tolerance}, not {actual}");
}

#[track_caller]
pub fn assert_mentions(text: &serde_json::Value, part: &str) {
    let text = text.as_str().map_or_else(|| text.to_string(), str::to_owned);
    assert!(text.contains(part), "expected {part:?} in {text}");
}
