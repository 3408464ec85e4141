//! `/v1/solve`.

use reqwest::Method;
use serde_json::json;

use crate::support::{Backend, Reply, TestApp, assert_mentions, assert_near, games, id_of, on_both_databases};

on_both_databases!(
    solves_a_matrix_and_keeps_its_job,
    solves_a_markov_game_within_its_bounds,
    answers_with_the_job_when_it_is_not_done_in_time,
    refuses_bad_settings_and_stores_nothing,
    a_retry_with_the_same_key_solves_once,
);

async fn solves_a_matrix_and_keeps_its_job(backend: Backend) {
    let app = TestApp::start(backend).await;
    let reply = app.post("/v1/solve?tolerance=1e-10", &games::matrix()).await;
    let result = reply.ok();
    assert_eq!((&result["converged"], &result["termination"]), (&json!(true), &json!("converged")));
    assert_near(&result["value"], 0.2, 1e-10);
    assert_near(&result["row_policy"][0][0], 0.4, 1e-9);
    assert_near(&result["column_policy"][0][1], 0.6, 1e-9);

    let job = app.get(reply.header("location")).await.ok();
    assert_eq!((&job["id"], &job["game_id"]), (&result["job_id"], &result["game_id"]));
    assert_eq!((&job["status"], &job["attempt"]), (&json!("succeeded"), &json!(1)));
    assert_eq!(app.result(&id_of(&job)).await, result);
}

async fn solves_a_markov_game_within_its_bounds(backend: Backend) {
    let app = TestApp::start(backend).await;
    for method in ["ogda", "policy_iteration", "value_iteration"] {
        let path = format!("/v1/solve?tolerance=1e-8&labels=true&method={method}");
        let result = app.post(&path, &games::big_match()).await.ok();
        assert_near(&result["gap"], 0.0, 1e-8);
        assert_near(&result["row_policy"]["play"]["stop"], 1.0 / 11.0, 1e-6);
        for (state, value) in [("play", 5.0), ("won", 10.0)] {
            let bound = |name: &str| result[name][state].as_f64().unwrap();
            assert!(bound("lower") <= value + 1e-14 && value - 1e-14 <= bound("upper"), "{result}");
        }
    }
}

async fn answers_with_the_job_when_it_is_not_done_in_time(backend: Backend) {
    let app = TestApp::with(backend, &["--workers", "0"]).await;
    let request = app.request(Method::POST, "/v1/solve").header("prefer", "wait=0").json(&games::matrix());
    let reply = Reply::to(request).await;
    let job = reply.expect(202);
    assert_eq!((&job["status"], &job["done"]), (&json!("queued"), &json!(false)));
    assert_eq!(reply.header("location"), format!("/v1/jobs/{}", id_of(&job)));
}

async fn refuses_bad_settings_and_stores_nothing(backend: Backend) {
    let app = TestApp::start(backend).await;
    let reply = app.post("/v1/solve?tolerence=1&max_iterations=0&seed=3&discount=2", &games::matrix()).await;
    let mut faults = reply.faults();
    faults.sort();
    assert_eq!(faults, ["discount", "max_iterations", "seed", "tolerence"]);
    assert_mentions(&reply.expect(422)["errors"][0]["message"], "did you mean \"tolerance\"?");
    assert_eq!(app.database.rows(&["games", "jobs"]).await, 0);
}

async fn a_retry_with_the_same_key_solves_once(backend: Backend) {
    let app = TestApp::start(backend).await;
    let solve = |path| Reply::to(app.request(Method::POST, path).header("idempotency-key", "k").json(&games::matrix()));
    let (first, second) = tokio::join!(solve("/v1/solve"), solve("/v1/solve"));
    assert_eq!(first.ok(), second.ok());
    solve("/v1/solve?tolerance=0.1").await.problem(422, "idempotency_key_reused");
    assert_eq!((app.database.rows(&["games"]).await, app.database.rows(&["jobs"]).await), (1, 1));
}
