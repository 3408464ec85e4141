//! `/v1/sweeps`.

use reqwest::Method;
use serde_json::{Value, json};

use crate::support::{Backend, Reply, TestApp, endless, games, id_of, on_both_databases, until};

on_both_databases!(
    a_sweep_is_listed_counted_and_finished,
    one_bad_job_refuses_them_all,
    cancel_ends_the_sweep_and_nothing_else,
    a_later_job_does_not_wait_for_the_whole_sweep,
);

fn sweep(label: &str, game: &str, settings: impl IntoIterator<Item = Value>) -> Value {
    let jobs = settings.into_iter().map(|settings| json!({"game_id": game, "settings": settings}));
    json!({"label": label, "jobs": jobs.collect::<Vec<_>>()})
}

async fn finished(app: &TestApp, label: &str) -> Value {
    let path = format!("/v1/sweeps/{label}");
    until("the sweep to end", async || app.get(&path).await.ok()["done"] == true).await;
    app.get(&path).await.ok()
}

async fn a_sweep_is_listed_counted_and_finished(backend: Backend) {
    let app = TestApp::start(backend).await;
    let game = app.add_game(&games::big_match()).await;
    app.submit(&game, json!({})).await;
    let request = sweep("limits", &game, (1..=130).map(|limit| json!({"max_iterations": limit})));
    let submit = || Reply::to(app.request(Method::POST, "/v1/sweeps").header("idempotency-key", "k").json(&request));
    let first = submit().await;
    let retry = submit().await;
    assert_eq!(first.header("location"), "/v1/sweeps/limits");
    assert_eq!(first.expect(202)["job_ids"], retry.expect(202)["job_ids"]);

    let counts = json!({"queued": 0, "running": 0, "succeeded": 130, "failed": 0, "cancelled": 0});
    assert_eq!(finished(&app, "limits").await["counts"], counts);
    let jobs = app.list("/v1/jobs?label=limits").await;
    assert_eq!(json!(jobs.iter().rev().map(id_of).collect::<Vec<_>>()), first.expect(202)["job_ids"]);
    for (job, limit) in jobs.iter().rev().zip(1..) {
        assert_eq!(json!([job["settings"]["max_iterations"], job["attempt"]]), json!([limit, 1]));
    }
}

async fn one_bad_job_refuses_them_all(backend: Backend) {
    let app = TestApp::with(backend, &["--workers", "0"]).await;
    let game = app.add_game(&games::matrix()).await;
    let mut request = sweep("no spaces", &game, [json!({}), json!({"tolerance": "low"})]);
    assert_eq!(app.post("/v1/sweeps", &request).await.faults(), ["label", "jobs[1].settings.tolerance"]);
    request["label"] = json!("fine");
    request["jobs"][1] = json!({"game_id": uuid::Uuid::nil()});
    assert_eq!(app.post("/v1/sweeps", &request).await.faults(), ["jobs[1].game_id"]);
    assert_eq!(app.post("/v1/sweeps", &sweep("fine", &game, [])).await.faults(), ["jobs"]);
    app.get("/v1/sweeps/fine").await.problem(404, "not_found");
    assert_eq!(app.database.rows(&["jobs"]).await, 0);
}

async fn cancel_ends_the_sweep_and_nothing_else(backend: Backend) {
    let app = TestApp::with(backend, &["--workers", "2"]).await;
    let game = app.add_game(&games::big_match()).await;
    let bystander = app.submit(&game, endless()).await;
    let submitted = app.post("/v1/sweeps", &sweep("long", &game, vec![endless(); 5])).await.expect(202);
    let first = submitted["job_ids"][0].as_str().unwrap();
    app.running(first).await;
    app.post_bytes("/v1/sweeps/long/cancel", "").await.ok();
    assert_eq!(finished(&app, "long").await["counts"]["cancelled"], 5);
    assert_eq!(app.result(first).await["termination"], "cancelled");
    assert_eq!(app.job(&bystander).await["status"], "running");
}

/// The sweep's third job never ends, so the one worker must take the single job before it.
async fn a_later_job_does_not_wait_for_the_whole_sweep(backend: Backend) {
    let app = TestApp::with(backend, &["--workers", "0"]).await;
    let game = app.add_game(&games::big_match()).await;
    let settings = [json!({}), json!({})].into_iter().chain(vec![endless(); 50]);
    app.post("/v1/sweeps", &sweep("big", &game, settings)).await.expect(202);
    let single = app.submit(&game, json!({})).await;
    let _worker = TestApp::worker(&app.database, &["--workers", "1"]);
    assert_eq!(app.done(&single).await["status"], "succeeded");
}
