//! Many small jobs from many clients at once.

use std::collections::BTreeSet;

use futures_util::future::join_all;
use serde_json::json;

use crate::harness::process::{heap_bytes, successes};
use crate::quick_or_long;
use crate::support::{Backend, TestApp, assert_near, on_both_databases, until};

const CLIENTS: usize = 64;
const WAVES: usize = 10;

on_both_databases!(each_job_is_done_once_with_no_error_and_flat_memory);

async fn each_job_is_done_once_with_no_error_and_flat_memory(backend: Backend) {
    let app = &TestApp::start(backend).await;
    let per_wave = quick_or_long(CLIENTS, 1000);
    let mut submitted = BTreeSet::new();
    let mut heap = Vec::new();
    for wave in 0..WAVES {
        let client = async |first: usize| {
            let mut ids = Vec::new();
            for number in (first..per_wave).step_by(CLIENTS) {
                ids.push(solve(app, wave * per_wave + number).await);
            }
            ids
        };
        submitted.extend(join_all((0..CLIENTS).map(client)).await.into_iter().flatten());
        heap.push(heap_bytes(app));
    }

    println!("{} jobs; MiB after each tenth: {:.1?}", submitted.len(), Vec::from_iter(heap.iter().map(mebibytes)));
    // In the quick form SQLite's five page caches, of 2 MB each, are still filling.
    assert!(heap[WAVES - 1] < heap[1] + quick_or_long(12 << 20, 4 << 20));
    assert_eq!(submitted.len(), WAVES * per_wave);
    let jobs = app.list("/v1/jobs?limit=1000").await;
    assert_eq!(jobs.len(), submitted.len());
    assert_eq!(jobs.iter().find(|job| job["status"] != "succeeded" || job["attempt"] != 1), None);
    until("the last job's log line", async || successes(&app.log()).len() >= submitted.len()).await;
    let mut logged = successes(&app.log());
    logged.sort();
    assert!(logged.iter().eq(&submitted));
    assert!(!app.get("/metrics").await.text().contains(r#"status="5"#));
    if backend == Backend::Postgres {
        let sessions = app.database.number("SELECT sessions FROM pg_stat_database WHERE datname = current_database()");
        assert!(sessions.await < 16, "the pool of 8 does not keep its connections");
    }
}

/// Each job has a game of its own, so that an answer cannot pass for another's. Gives the job's id.
async fn solve(app: &TestApp, number: usize) -> String {
    let prize = number as f64 + 1.0;
    let game = json!([[prize, 0], [0, 1]]);
    let result = match number % 2 {
        0 => app.post("/v1/solve?tolerance=1e-10", &game).await.ok(),
        _ => app.result(&app.submit(&app.add_game(&game).await, json!({"tolerance": 1e-10})).await).await,
    };
    // The value of a diagonal game is the reciprocal of the sum of its entries' reciprocals.
    assert_near(&result["value"], prize / (prize + 1.0), 1e-10);
    result["job_id"].as_str().unwrap().to_owned()
}

fn mebibytes(bytes: &u64) -> f64 {
    *bytes as f64 / f64::from(1 << 20)
}
