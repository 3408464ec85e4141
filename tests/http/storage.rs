//! Retention, disk space, backups and versions.

use serde_json::{Value, json};
use sqlx::Connection;

use crate::support::{
    Backend, Database, TestApp, assert_mentions, assert_near, command, endless, failure_of, games, on_both_databases,
    until,
};

on_both_databases!(
    retention_deletes_only_what_is_old_and_idle,
    a_game_in_chunks_reads_back_and_leaves_nothing_behind,
    a_newer_database_is_refused_untouched,
    nodes_may_start_at_once_on_an_empty_database,
);

/// It takes over 2 MB in the database.
fn large_game() -> Value {
    games::scattered(1000, 10, 0.5)
}

async fn retention_deletes_only_what_is_old_and_idle(backend: Backend) {
    let app = TestApp::start(backend).await;
    let learner = json!({"discount": 0, "actions": [2]});
    let in_use = app.add_game(&games::big_match()).await;
    let unfinished = app.submit(&in_use, endless()).await;
    app.post("/v1/solve", &games::matrix()).await.ok();
    app.post("/v1/learners", &learner).await.expect(201);
    let two_days_back = "UPDATE games SET created_at = created_at - 172800000;
        UPDATE jobs SET created_at = created_at - 172800000, finished_at = finished_at - 172800000;
        UPDATE learners SET updated_at = updated_at - 172800000";
    app.database.execute(two_days_back).await;
    let recent = app.post("/v1/solve", &games::matrix()).await.ok();
    let recent_learner = app.post("/v1/learners", &learner).await.expect(201);

    let _tidier = TestApp::on(&app.database, &["--retention", "1day"]);
    until("the old learner to go", async || app.list("/v1/learners").await.len() == 1).await;
    let ids = async |path| app.list(path).await.iter().map(|item| item["id"].clone()).collect::<Value>();
    assert_eq!(ids("/v1/jobs").await, json!([recent["job_id"], unfinished]));
    assert_eq!(ids("/v1/games").await, json!([recent["game_id"], in_use]));
    assert_eq!(ids("/v1/learners").await, json!([recent_learner["id"]]));
}

async fn a_game_in_chunks_reads_back_and_leaves_nothing_behind(backend: Backend) {
    let app = TestApp::start(backend).await;
    let path = format!("/v1/games/{}", app.add_game(&large_game()).await);
    assert!(app.database.rows(&["chunks"]).await > 1);
    let download = format!("{path}/definition?format=npz");
    assert!(app.get(&download).await.bytes == TestApp::on(&app.database, &[]).get(&download).await.bytes);

    app.delete(&path).await.expect(204);
    until("the chunks to go", async || app.database.rows(&["blobs", "chunks"]).await == 0).await;
    if backend == Backend::Sqlite {
        let files = || std::fs::read_dir(app.database.directory()).unwrap().flat_map(|file| file?.metadata());
        until("the files to shrink", async || files().map(|file| file.len()).sum::<u64>() < 600_000).await;
    }
}

#[tokio::test]
async fn space_comes_back_once_a_long_reader_has_gone() {
    let app = TestApp::start(Backend::Sqlite).await;
    let path = format!("/v1/games/{}", app.add_game(&large_game()).await);
    let mut reader = app.database.connect().await;
    sqlx::raw_sql("BEGIN; SELECT COUNT(*) FROM chunks").execute(&mut reader).await.unwrap();

    app.delete(&path).await.expect(204);
    until("the pages to be freed", async || app.database.number("PRAGMA page_count").await < 70).await;
    // Long enough for the server's first try at cutting the log to have failed.
    tokio::time::sleep(std::time::Duration::from_millis(500)).await;
    reader.close().await.unwrap();
    let files = || std::fs::read_dir(app.database.directory()).unwrap().flat_map(|file| file?.metadata());
    until("the files to shrink", async || files().map(|file| file.len()).sum::<u64>() < 600_000).await;
}

async fn a_newer_database_is_refused_untouched(backend: Backend) {
    let mut app = TestApp::start(backend).await;
    app.add_game(&games::matrix()).await;
    app.stop().await;
    app.database.execute("UPDATE _sqlx_migrations SET version = version + 1000").await;
    let bytes = || (backend == Backend::Sqlite).then(|| std::fs::read(app.database.file()).unwrap());
    let before = bytes();
    let migrations = app.database.rows(&["_sqlx_migrations"]).await;
    let failure = failure_of(command().args(["--database", app.database.url(), "--listen", "0"]));
    assert_mentions(&failure.into(), "written by a newer Saddlepoint");
    assert!(bytes() == before);
    assert_eq!(app.database.rows(&["_sqlx_migrations", "games"]).await, migrations + 1);
}

async fn nodes_may_start_at_once_on_an_empty_database(backend: Backend) {
    let database = Database::new(backend).await;
    let nodes = std::thread::scope(|scope| {
        [(); 4].map(|()| scope.spawn(|| TestApp::on(&database, &[]))).map(|start| start.join().unwrap())
    });
    for node in &nodes {
        assert_near(&node.post("/v1/solve", &games::matrix()).await.ok()["value"], 0.2, 1e-5);
    }
}

#[tokio::test]
async fn a_backup_of_a_busy_server_restores_everything() {
    let app = TestApp::start(Backend::Sqlite).await;
    let large = app.add_game(&large_game()).await;
    let result = app.post("/v1/solve", &games::big_match()).await.ok();
    let unfinished = app.submit(result["game_id"].as_str().unwrap(), endless()).await;
    app.running(&unfinished).await;
    let copy = Database::new(Backend::Sqlite).await;
    let mut backup = command();
    backup.args(["backup", "--database", app.database.url()]).arg(copy.file());
    assert!(backup.output().unwrap().status.success());
    assert_mentions(&failure_of(&mut backup).into(), "exists already");

    let restored = TestApp::on(&copy, &[]);
    assert_eq!(restored.result(result["job_id"].as_str().unwrap()).await, result);
    let download = format!("/v1/games/{large}/definition?format=npz");
    assert!(restored.get(&download).await.bytes == app.get(&download).await.bytes);
    until("the job to be taken again", async || restored.job(&unfinished).await["attempt"] == 2).await;
    assert_eq!(copy.number("SELECT auto_vacuum FROM pragma_auto_vacuum").await, 2, "it must still give space back");
}
