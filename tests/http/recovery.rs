//! Jobs outlive their workers, and a job's failure is its own.

use serde_json::{Value, json};

use crate::support::{Backend, TestApp, assert_mentions, assert_near, endless, games, on_both_databases, until};

on_both_databases!(
    a_stopped_server_resumes_to_the_same_bits,
    a_killed_server_resumes_to_the_same_bits,
    a_checkpoint_that_cannot_be_read_restarts_the_job,
    a_job_that_cannot_be_solved_fails_alone,
);

/// The probabilities are rescaled on the way in, and must come back from the database as they were left.
fn game() -> Value {
    let mut game = games::scattered(40, 3, 0.9);
    game["states"][0]["transitions"][0][0] = json!({"1": 0.333, "2": 0.333, "3": 0.333});
    game
}

/// It never ends, and is far from converged, so every iterate is different.
fn wandering(method: &str) -> Value {
    let mut settings = endless();
    settings["method"] = json!(method);
    settings["step_size"] = json!(1e-6);
    settings["metrics_every"] = json!(100);
    settings
}

async fn iteration(app: &TestApp, job: &str) -> u64 {
    app.running(job).await["progress"]["iteration"].as_u64().unwrap()
}

/// Lets a resumed job run on, then holds it to an undisturbed job of as many iterations.
async fn assert_undisturbed(app: &TestApp, job: &str, mut settings: Value) {
    until("the job to be taken again", async || app.job(job).await["attempt"] == 2).await;
    let resumed_at = iteration(app, job).await;
    until("the job to move on", async || iteration(app, job).await > resumed_at).await;
    app.cancel(job).await;
    let resumed = app.result(job).await;
    settings["max_iterations"] = resumed["iterations"].clone();
    let twin = app.submit(resumed["game_id"].as_str().unwrap(), settings).await;
    let undisturbed = app.result(&twin).await;
    assert!(["row_policy", "column_policy"].iter().all(|policy| resumed[policy] == undisturbed[policy]));

    let curve = async |job: &str| {
        let mut items = app.list(&format!("/v1/jobs/{job}/metrics?limit=10000")).await;
        items.pop();
        items.iter().map(|item| json!([item["iteration"], item["gap"]])).collect::<Vec<_>>()
    };
    assert!(curve(job).await == curve(&twin).await, "the metrics have a hole or a repeat");
}

async fn a_stopped_server_resumes_to_the_same_bits(backend: Backend) {
    for method in ["ogda_plain", "ogda_sampled"] {
        let mut app = TestApp::start(backend).await;
        let job = app.submit(&app.add_game(&game()).await, wandering(method)).await;
        app.running(&job).await;
        let events = app.events(&job).await;
        assert!(app.stop().await.success());
        assert_eq!(events.last().await.unwrap().0, "progress");
        let released =
            "SELECT COUNT(*) FROM jobs JOIN artifacts ON job_id = id WHERE status = 'queued' AND kind = 'checkpoint'";
        assert_eq!(app.database.number(released).await, 1);
        assert_undisturbed(&TestApp::on(&app.database, &[]), &job, wandering(method)).await;
    }
}

async fn a_killed_server_resumes_to_the_same_bits(backend: Backend) {
    let mut app = TestApp::start(backend).await;
    let job = app.submit(&app.add_game(&game()).await, wandering("ogda_plain")).await;
    let checkpoints = "SELECT COUNT(*) FROM artifacts WHERE kind = 'checkpoint'";
    until("a checkpoint", async || app.database.number(checkpoints).await == 1).await;
    let saved_by = iteration(&app, &job).await;
    until("metrics beyond the checkpoint", async || iteration(&app, &job).await > saved_by).await;
    let first_metric = app.list(&format!("/v1/jobs/{job}/metrics?limit=10000")).await.swap_remove(0);
    app.kill();
    if backend == Backend::Postgres {
        app.database.execute("UPDATE jobs SET lease_until = 0").await;
    }
    let app = TestApp::on(&app.database, &[]);
    assert_undisturbed(&app, &job, wandering("ogda_plain")).await;
    // A job that had started over would have made it again, at another `elapsed_seconds`.
    assert_eq!(app.get(&format!("/v1/jobs/{job}/metrics?limit=1")).await.ok()["items"][0], first_metric);
}

async fn a_checkpoint_that_cannot_be_read_restarts_the_job(backend: Backend) {
    let mut app = TestApp::start(backend).await;
    let job = app.submit(&app.add_game(&game()).await, wandering("ogda_plain")).await;
    app.running(&job).await;
    app.stop().await;
    app.database.execute("UPDATE artifacts SET size = 20 WHERE kind = 'checkpoint'").await;
    assert_undisturbed(&TestApp::on(&app.database, &[]), &job, wandering("ogda_plain")).await;
}

/// Behind the server's back, the job is given a game that is larger than its opponent's policy.
async fn a_job_that_cannot_be_solved_fails_alone(backend: Backend) {
    let app = TestApp::with(backend, &["--workers", "0"]).await;
    let small = app.add_game(&games::matrix()).await;
    let large = app.add_game(&game()).await;
    let doomed = app.submit(&small, json!({"opponent": {"player": "column", "policy": "uniform"}})).await;
    app.database.execute(&format!("UPDATE jobs SET game_id = '{large}'")).await;
    let next = app.submit(&small, json!({})).await;

    let _worker = TestApp::worker(&app.database, &["--workers", "1"]);
    let failed = app.done(&doomed).await;
    assert_eq!(json!([failed["status"], failed["attempt"]]), json!(["failed", 1]));
    assert_mentions(&failed["error"], "2 probabilities for 120 action(s)");
    app.get(&format!("/v1/jobs/{doomed}/result")).await.problem(409, "no_result");
    assert_near(&app.result(&next).await["value"], 0.2, 1e-5);
}
