//! `saddlepoint copy`.

use serde_json::{Value, json};

use crate::harness::clients::trace;
use crate::support::{Backend, Database, TestApp, command, failure_of, games, id_of, on_both_databases};

on_both_databases!(everything_is_copied_there_and_back_and_nothing_is_overwritten);

pub fn copy(from: &Database, to: &Database) {
    let output = command().args(["copy", from.url(), to.url()]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

async fn everything_is_copied_there_and_back_and_nothing_is_overwritten(backend: Backend) {
    let mut app = TestApp::start(Backend::Sqlite).await;
    let large = json!({"name": "大きい 🎲", "states": [{"payoffs": vec![Vec::from_iter(0..400); 400]}]});
    let game = app.add_game(&large).await;
    let job = app.submit(&game, json!({})).await;
    let learner = id_of(&app.post("/v1/learners", &json!({"discount": 0.5, "actions": [2, 3]})).await.expect(201));
    let contents = async |app: &TestApp| {
        let mut all = vec![trace(app, &job).await];
        for path in ["/v1/games".into(), format!("/v1/games/{game}/definition"), format!("/v1/learners/{learner}")] {
            all.push(app.get(&path).await.ok());
        }
        Value::from(all)
    };
    app.done(&job).await;
    app.stop().await;
    let mut idle = TestApp::on(&app.database, &["--workers", "0"]);
    let queued = idle.submit(&idle.add_game(&games::big_match()).await, json!({})).await;
    let original = contents(&idle).await;
    idle.stop().await;

    let [there, back] = [Database::new(backend).await, Database::new(Backend::Sqlite).await];
    copy(&app.database, &there);
    copy(&there, &back);
    assert!(failure_of(command().args(["copy", back.url(), there.url()])).contains("the target already has"));
    for database in [&there, &back] {
        let copied = TestApp::on(database, &[]);
        assert!(contents(&copied).await == original);
        assert_eq!(copied.result(&queued).await["converged"], true);
    }
    let missing = Database::new(Backend::Sqlite).await;
    assert!(failure_of(command().args(["copy", missing.url(), back.url()])).contains("no Saddlepoint database"));
    assert!(!missing.file().exists());
}
