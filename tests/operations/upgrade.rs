//! Every database in `fixtures/` was written by a released version, and must open in all later ones.

use std::path::Path;

use serde_json::{Value, json};

use crate::harness::process::assert_sqlite_is_sound;
use crate::support::{Backend, Database, TestApp, assert_near, id_of, on_both_databases};

const DISCOUNT_OF_UNFINISHED: f64 = 0.999_999_9;

on_both_databases!(databases_of_earlier_versions_open_and_go_on);

/// Leaves PostgreSQL with the schema of release 1, whose rows are the same on both databases.
const BACK_TO_RELEASE_1: &str = "DROP TABLE counters, creations; ALTER TABLE learners DROP last_step;
    ALTER TABLE jobs DROP shortness, DROP left_by, DROP end_number; DELETE FROM _sqlx_migrations WHERE version > 1";

async fn restore(fixture: &Path, backend: Backend) -> Database {
    let file = Database::new(Backend::Sqlite).await;
    std::fs::copy(fixture, file.file()).unwrap();
    if backend == Backend::Sqlite {
        return file;
    }
    let database = Database::new(backend).await;
    crate::copying::copy(&file, &database);
    assert_eq!(file.number("SELECT MAX(version) FROM _sqlx_migrations").await, 1, "the copy changed its source");
    database.execute(BACK_TO_RELEASE_1).await;
    database
}

async fn databases_of_earlier_versions_open_and_go_on(backend: Backend) {
    let fixtures = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/operations/fixtures")).unwrap();
    let paths = fixtures.map(|entry| entry.unwrap().path());
    let databases = Vec::from_iter(paths.filter(|path| path.extension().is_some_and(|kind| kind == "sqlite")));
    assert!(!databases.is_empty());
    for fixture in databases {
        let database = restore(&fixture, backend).await;
        let replies: Value = serde_json::from_slice(&std::fs::read(fixture.with_extension("json")).unwrap()).unwrap();

        let mut reader = TestApp::on(&database, &["--workers", "0"]);
        for (path, then) in replies.as_object().unwrap() {
            assert_kept(then, &reader.get(path).await.ok(), path);
        }
        let unfinished = reader.list("/v1/jobs?status=queued").await.remove(0);
        let first_item = reader.list(&format!("/v1/jobs/{}/metrics", id_of(&unfinished))).await.remove(0);
        reader.stop().await;

        let mut app = TestApp::on(&database, &[]);
        assert_resumes(&app, &unfinished, &first_item).await;
        assert_learns(&app).await;
        app.stop().await;
        if backend == Backend::Sqlite {
            assert_sqlite_is_sound(&database).await;
        }
    }
}

/// Release 1 was stopped while it ran a job of each iterative method. It was then killed while it ran another, with
/// more in the queue.
#[tokio::test]
async fn jobs_that_release_1_left_unfinished_finish() {
    let database = Database::new(Backend::Sqlite).await;
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/operations/fixtures/0.1.0-unfinished.sqlite3");
    std::fs::copy(fixture, database.file()).unwrap();
    let mut reader = TestApp::on(&database, &["--workers", "0"]);
    let mut histories = Vec::new();
    for job in reader.list("/v1/jobs").await {
        assert_eq!(job["done"], false);
        histories.push((reader.list(&format!("/v1/jobs/{}/metrics", id_of(&job))).await, job));
    }
    reader.stop().await;
    assert_eq!(histories.iter().filter(|(history, _)| !history.is_empty()).count(), 5);
    assert_eq!(histories.len(), 8);

    let app = TestApp::on(&database, &["--workers", "2", "--threads", "1"]);
    for (history, job) in histories {
        let result = app.result(&id_of(&job)).await;
        if history.is_empty() {
            assert_eq!(result["converged"], true, "{job}");
        } else {
            let now = app.list(&format!("/v1/jobs/{}/metrics", id_of(&job))).await;
            assert_eq!(now[0], history[0], "{job} began again, not at its checkpoint");
            assert_eq!(result["termination"], "time_limit");
        }
        // The Big Match is worth half its horizon, and a uniform opponent concedes just that.
        let horizon = 1.0 / (1.0 - DISCOUNT_OF_UNFINISHED);
        let [lower, upper] = ["lower", "upper"].map(|bound| result[bound][0].as_f64().unwrap() / horizon);
        assert!(lower <= 0.5 + 1e-9 && 0.5 - 1e-9 <= upper, "{result}");
    }
}

/// A later version may add fields, but not drop or change any.
fn assert_kept(then: &Value, now: &Value, at: &str) {
    match (then, now) {
        (Value::Object(fields), Value::Object(_)) => {
            fields.iter().for_each(|(name, then)| assert_kept(then, &now[name], &format!("{at}.{name}")));
        }
        (Value::Array(then), Value::Array(now)) if then.len() == now.len() => {
            then.iter().zip(now).for_each(|(then, now)| assert_kept(then, now, &format!("{at}[]")));
        }
        _ => assert_eq!(then, now, "{at}"),
    }
}

async fn assert_resumes(app: &TestApp, job: &Value, first_item: &Value) {
    let result = app.result(&id_of(job)).await;
    let history = app.list(&format!("/v1/jobs/{}/metrics", id_of(job))).await;
    assert_eq!(&history[0], first_item, "the job began again, not at its checkpoint");
    let settings = ["method", "tolerance", "max_iterations", "step_size"].map(|name| (name, &job["settings"][name]));
    let settings = Value::from_iter(settings.map(|(name, value)| (name, value.clone())));
    let afresh = app.result(&app.submit(job["game_id"].as_str().unwrap(), settings).await).await;
    assert_eq!(result["iterations"], afresh["iterations"]);
    // Another processor may round otherwise than the one that wrote the checkpoint.
    for place in ["/gap", "/value", "/row_policy/0/0", "/column_policy/0/0"] {
        assert_near(result.pointer(place).unwrap(), afresh.pointer(place).unwrap().as_f64().unwrap(), 1e-9);
    }
}

async fn assert_learns(app: &TestApp) {
    let path = format!("/v1/learners/{}", id_of(&app.list("/v1/learners").await[0]));
    let before = app.get(&path).await.ok();
    let observe = |action, payoff| json!({"state": "play", "action": action, "payoff": payoff, "next_state": null});
    let batch = json!({"iteration": before["iteration"], "observations": [observe("stop", 1), observe("go on", 0)]});
    let after = app.post(&format!("{path}/steps"), &batch).await.ok();
    assert!(after["policy"][0][0].as_f64() > before["policy"][0][0].as_f64(), "the action that paid did not gain");
}
