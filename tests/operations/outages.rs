//! Storage that fails for a while: the errors are clear, and the same process goes on afterwards.

use std::io::ErrorKind;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use serde_json::{Value, json};

use crate::harness::process::assert_sqlite_is_sound;
use crate::quick_or_long;
use crate::support::{
    Backend, Database, TestApp, assert_mentions, assert_near, endless, games, gzip, on_both_databases, until,
};

const DISK_BYTES: usize = 16 << 20;

on_both_databases!(a_locked_database_is_reported_and_outlived);

/// The long form outlasts a lease.
async fn outage() {
    tokio::time::sleep(Duration::from_secs(quick_or_long(0, 20))).await;
}

/// A job that writes all the time, and a result to read.
async fn start_work(app: &TestApp) -> (String, Value) {
    let result = app.post("/v1/solve", &games::matrix()).await.ok();
    let mut settings = endless();
    settings["metrics_every"] = json!(5000);
    let job = app.submit(&app.add_game(&games::scattered(20, 4, 0.9)).await, settings).await;
    app.running(&job).await;
    (job, result)
}

async fn assert_readable(app: &TestApp, result: &Value) {
    app.get("/healthz").await.ok();
    assert_eq!(&app.result(result["job_id"].as_str().unwrap()).await, result);
}

async fn assert_recovered(app: &TestApp, job: &str) {
    assert_near(&app.post("/v1/solve", &games::big_match()).await.ok()["value"], 5.0, 1e-5);
    let iteration = async || app.running(job).await["progress"]["iteration"].as_u64();
    let before = iteration().await;
    until("the job to go on", async || iteration().await > before).await;
    app.cancel(job).await;
    assert_eq!(app.result(job).await["termination"], "cancelled");
    let metrics = app.list(&format!("/v1/jobs/{job}/metrics")).await;
    let iterations = Vec::from_iter(metrics.iter().map(|item| item["iteration"].as_u64().unwrap()));
    assert!(iterations.is_sorted_by(|a, b| a < b && b - a <= 5000), "a hole or a repeat in {iterations:?}");
}

async fn a_locked_database_is_reported_and_outlived(backend: Backend) {
    let app = TestApp::start(backend).await;
    let (job, result) = start_work(&app).await;
    let lock = match backend {
        Backend::Sqlite => "BEGIN IMMEDIATE",
        Backend::Postgres => "BEGIN; LOCK TABLE jobs IN EXCLUSIVE MODE; LOCK TABLE games IN EXCLUSIVE MODE",
    };
    let mut intruder = app.database.connect().await;
    sqlx::raw_sql(lock).execute(&mut intruder).await.unwrap();

    let problem = app.post("/v1/games", &games::matrix()).await.problem(503, "database_unavailable");
    assert_mentions(&problem["detail"], "locked");
    outage().await;
    assert_readable(&app, &result).await;

    sqlx::raw_sql("ROLLBACK").execute(&mut intruder).await.unwrap();
    assert_eq!(app.list("/v1/games").await.len(), 2, "the refused game was stored after all");
    assert_recovered(&app, &job).await;
}

#[tokio::test]
#[ignore = "needs leave to make user and mount namespaces, with util-linux's unshare"]
async fn a_full_disk_is_reported_and_outlived() {
    let database = Database::new(Backend::Sqlite).await;
    // The small disk exists for the server alone, and goes with it.
    let mount = format!("mount -t tmpfs -o size={DISK_BYTES} small \"$0\" && exec \"$1\" serve --max-game-bytes 32MiB");
    let mut server = Command::new("unshare");
    server.args(["--map-root-user", "--mount", "sh", "-c", &mount]).arg(database.directory());
    let app = TestApp::spawn(server.arg(env!("CARGO_BIN_EXE_saddlepoint")), &database);
    let disk = PathBuf::from(format!("/proc/{}/root{}", app.pid(), database.directory().display()));
    let (job, result) = start_work(&app).await;

    let filled = std::fs::write(disk.join("ballast"), vec![1; DISK_BYTES]);
    assert_eq!(filled.unwrap_err().kind(), ErrorKind::StorageFull);
    // The database's log may have room left within itself.
    let mut stored = 2;
    let refusal = loop {
        match app.post("/v1/games", &json!(vec![vec![1; 100]; 100])).await {
            reply if reply.status == 201 && stored < 200 => stored += 1,
            reply => break reply.problem(507, "storage_full"),
        }
    };
    assert_mentions(&refusal["detail"], "disk is full");
    let too_long_for_memory = json!(vec![vec![1; 500]; 500]);
    let refusal = app.post("/v1/games", &too_long_for_memory).await.problem(507, "storage_full");
    assert_mentions(&refusal["detail"], "--spool-dir");
    let padded = gzip(format!("[[1, 2], {} [3, 4]]", " ".repeat(5 << 20)).as_bytes());
    app.post_bytes("/v1/games", padded.clone()).await.problem(507, "storage_full");
    // A bomb is refused without the disk.
    app.post_bytes("/v1/games", gzip(&[b' '; 1 << 16]).repeat(600)).await.problem(413, "too_large");
    until("the worker to run out of room", async || app.log().lines().any(is_workers_full_disk)).await;
    outage().await;
    assert_readable(&app, &result).await;

    std::fs::remove_file(disk.join("ballast")).unwrap();
    assert_eq!(app.list("/v1/games?limit=1000").await.len(), stored);
    assert_eq!(app.post_bytes("/v1/games?validate_only=true", padded).await.ok()["cell_count"], 4);
    app.add_game(&too_long_for_memory).await;
    assert_recovered(&app, &job).await;

    app.signal("STOP");
    for file in ["test.db", "test.db-wal"] {
        std::fs::copy(disk.join(file), database.directory().join(file)).unwrap();
    }
    assert_sqlite_is_sound(&database).await;
}

fn is_workers_full_disk(line: &str) -> bool {
    line.contains("disk is full") && line.contains(r#""name":"job""#)
}
