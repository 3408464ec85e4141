//! Listing and claiming take no more work with 100,000 stored jobs than with 1,000. Work is counted, not timed:
//! the pages that a new server reads from SQLite's file, or the rows that PostgreSQL visits.

use serde_json::json;

use crate::harness::process::bytes_read;
use crate::support::{Backend, Database, TestApp, games, on_both_databases, until};

on_both_databases!(listing_and_claiming_do_not_grow_with_the_stored_jobs);

async fn listing_and_claiming_do_not_grow_with_the_stored_jobs(backend: Backend) {
    let database = Database::new(backend).await;
    let mut app = TestApp::on(&database, &[]);
    let busy_game = app.add_game(&games::matrix()).await;
    let quiet_game = app.add_game(&games::matrix()).await;
    let original = app.submit(&busy_game, json!({})).await;
    app.done(&original).await;
    app.stop().await;
    let lists = [
        String::new(),
        "cursor=00000000-0000-7000-8000-100000000500".into(),
        "status=succeeded".into(),
        "status=queued".into(),
        "status=failed".into(),
        format!("game_id={busy_game}"),
        format!("game_id={quiet_game}"),
        format!("game_id={busy_game}&status=failed"),
        format!("game_id={quiet_game}&status=succeeded"),
        "label=old".into(),
        "label=none".into(),
        "label=old&status=failed".into(),
        "label=none&status=succeeded".into(),
    ];

    let mut work = Vec::new();
    for numbers in [0..1000, 1000..100_000] {
        copy_job(&database, &original, numbers).await;
        let mut counts = Vec::new();
        for query in &lists {
            let list = async |app: &TestApp| drop(app.get(&format!("/v1/jobs?{query}")).await.ok());
            counts.push((format!("/v1/jobs?{query}"), count_work(backend, &database, "0", list).await));
        }
        let scrape = async |app: &TestApp| assert_eq!(app.metric("saddlepoint_jobs_queued").await, 0.0);
        counts.push(("/metrics".into(), count_work(backend, &database, "0", scrape).await));
        let run = async |app: &TestApp| drop(app.result(&app.submit(&busy_game, json!({})).await).await);
        counts.push(("a job, submitted, claimed and read".into(), count_work(backend, &database, "1", run).await));
        work.push(counts);
    }

    let pairs = Vec::from_iter(work[0].iter().zip(&work[1]).map(|((what, few), (_, many))| (what, *few, *many)));
    pairs.iter().for_each(|(what, few, many)| println!("{few:6} then {many:6}: {what}"));
    assert!(pairs[0].1 > 0, "the work is not being counted");
    // Trees get a level or two deeper. A scan, even of an index alone, would add over a thousand.
    assert_eq!(pairs.iter().find(|(_, few, many)| *many > few + 100), None);
}

/// Stores finished jobs, all older than the original.
async fn copy_job(database: &Database, original: &str, numbers: std::ops::Range<u32>) {
    let columns = "game_id, status, turn, memory, attempt, created_at, started_at, finished_at, termination, \
                   progress, settings, shown_settings, warnings";
    let copy = format!(
        "WITH RECURSIVE numbers (n) AS (SELECT {} UNION ALL SELECT n + 1 FROM numbers WHERE n + 1 < {})
         INSERT INTO jobs (id, label, end_number, {columns})
         SELECT '00000000-0000-7000-8000-' || CAST(100000000000 + n AS TEXT), 'old', 0, {columns}
         FROM numbers, jobs WHERE id = '{original}'",
        numbers.start, numbers.end
    );
    database.execute(&copy).await;
    // Autovacuum would do this within a minute. Nothing does it for SQLite.
    if database.url().starts_with("postgres") {
        database.execute("ANALYZE").await;
    }
}

/// The work of a server from its start until it has done `act`.
async fn count_work(backend: Backend, database: &Database, workers: &str, act: impl AsyncFnOnce(&TestApp)) -> u64 {
    let before = if backend == Backend::Postgres { rows_visited(database).await } else { 0 };
    let mut app = TestApp::on(database, &["--workers", workers]);
    act(&app).await;
    let pages = bytes_read(&app) / 4096;
    app.stop().await;
    if backend == Backend::Postgres { rows_visited(database).await - before } else { pages }
}

async fn rows_visited(database: &Database) -> u64 {
    // A session hands in its counts when it ends.
    let sessions = "SELECT COUNT(*) FROM pg_stat_activity WHERE datname = current_database()";
    until("the server's sessions to end", async || database.number(sessions).await == 1).await;
    let visited = "SELECT CAST((SELECT SUM(seq_tup_read) FROM pg_stat_user_tables)
                             + (SELECT SUM(idx_tup_read) FROM pg_stat_user_indexes) AS BIGINT)";
    database.number(visited).await as u64
}
