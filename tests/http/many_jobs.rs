//! Whole sweeps, the stream of all jobs, and requests that are safe to repeat.

use std::collections::BTreeSet;

use futures_util::future::join_all;
use reqwest::Method;
use serde_json::{Value, json};

use crate::support::{Backend, Events, Reply, TestApp, assert_near, endless, games, id_of, on_both_databases};

on_both_databases!(
    a_sweep_is_awaited_read_whole_and_deleted,
    a_stream_that_is_resumed_has_each_end_once,
    a_repeated_request_stores_nothing_more,
    large_opponents_reach_their_jobs,
);

async fn sweep(app: &TestApp, label: &str, game: &str, settings: &[Value]) -> Vec<String> {
    let jobs = Vec::from_iter(settings.iter().map(|settings| json!({"game_id": game, "settings": settings})));
    let reply = app.post("/v1/sweeps", &json!({"label": label, "jobs": jobs})).await.expect(202);
    serde_json::from_value(reply["job_ids"].clone()).unwrap()
}

async fn wait(app: &TestApp, label: &str, seconds: f64) -> Value {
    let request = app.request(Method::GET, &format!("/v1/sweeps/{label}"));
    Reply::to(request.header("prefer", format!("wait={seconds}"))).await.ok()
}

async fn a_sweep_is_awaited_read_whole_and_deleted(backend: Backend) {
    let app = TestApp::start(backend).await;
    let game = app.add_game(&games::big_match()).await;
    let plain =
        json!({"method": "ogda_plain", "tolerance": 0, "max_iterations": 9000, "metrics_every": 1, "step_size": 1e-4});
    let ids = sweep(&app, "b", &game, &[json!({}), plain]).await;
    sweep(&app, "a", &game, &[endless()]).await;
    assert_eq!(wait(&app, "b", 60.0).await["done"], true);
    assert_eq!(wait(&app, "a", 0.1).await["done"], false);
    let listed = app.list("/v1/sweeps?limit=1").await;
    assert_eq!(
        Vec::from_iter(listed.iter().map(|sweep| (&sweep["label"], &sweep["job_count"]))),
        [(&json!("a"), &json!(1)), (&json!("b"), &json!(2))]
    );

    let items = app.list("/v1/sweeps/b/results").await;
    let mut metrics = Vec::new();
    for (item, id) in items.iter().zip(&ids) {
        let result = app.result(id).await;
        for field in ["job_id", "converged", "value", "gap", "iterations"] {
            assert_eq!(item[field], result[field], "{field}");
        }
        metrics.extend(app.list(&format!("/v1/jobs/{id}/metrics?limit=10000")).await.into_iter().map(|mut item| {
            item["job_id"] = json!(id);
            item
        }));
    }
    assert_eq!(app.list("/v1/sweeps/a/results").await[0]["value"], Value::Null);
    assert!(app.list("/v1/sweeps/b/metrics").await == metrics);
    assert_eq!(app.get("/v1/sweeps/b/metrics?format=csv").await.text().lines().count(), 1 + metrics.len());
    let table = app.get("/v1/sweeps/b/results?format=csv").await.text();
    let lines = Vec::from_iter(table.lines().map(|line| Vec::from_iter(line.split(','))));
    let method = lines[0].iter().position(|&heading| heading == "method").unwrap();
    assert_eq!(
        Vec::from_iter(lines[1..].iter().map(|line| (line[3], line[method]))),
        [("true", "ogda"), ("false", "ogda_plain")]
    );

    assert_eq!(app.delete("/v1/sweeps/a").await.status, 204);
    app.delete("/v1/sweeps/a").await.problem(404, "not_found");
    assert_eq!(app.list("/v1/jobs").await.len(), 2);
}

async fn a_stream_that_is_resumed_has_each_end_once(backend: Backend) {
    let app = TestApp::with(backend, &["--workers", "4"]).await;
    let game = app.add_game(&games::matrix()).await;
    let open =
        async |path: &str, last: &str| Events::open(app.request(Method::GET, path).header("last-event-id", last)).await;
    let before = app.submit(&game, json!({})).await;
    app.done(&before).await;
    let mut events = Events::open(app.request(Method::GET, "/v1/events")).await;
    let mut expected = BTreeSet::from_iter(sweep(&app, "many", &game, &vec![json!({}); 120]).await);
    let cancelled = sweep(&app, "one", &game, &[endless()]).await.remove(0);
    app.cancel(&cancelled).await;
    expected.insert(cancelled.clone());

    while !expected.is_empty() {
        let (name, job) = events.next().await.unwrap();
        assert!(name == "done" && job["done"] == true && expected.remove(&id_of(&job)), "{job}");
        if expected.len() % 7 == 0 {
            events = open("/v1/events", &events.last_id).await;
        }
    }
    assert_eq!(id_of(&open("/v1/events", "0").await.next().await.unwrap().1), before);
    assert_eq!(id_of(&open("/v1/events?label=one", "0").await.next().await.unwrap().1), cancelled);
    let foreign = Reply::to(app.request(Method::GET, "/v1/events").header("last-event-id", "999")).await;
    assert_eq!(foreign.faults(), ["Last-Event-ID"]);
}

async fn a_repeated_request_stores_nothing_more(backend: Backend) {
    let app = TestApp::start(backend).await;
    let post = async |path: &str, key: &str, body: &Value| {
        Reply::to(app.request(Method::POST, path).header("idempotency-key", key).json(body)).await
    };
    let four_times = async |path: &str, key: &str, body: Value, status: u16| {
        let replies = join_all([(); 3].map(|()| post(path, key, &body))).await;
        let later = post(path, key, &body).await.expect(status);
        replies.iter().for_each(|reply| assert_eq!(reply.expect(status), later));
        id_of(&later)
    };
    let game = four_times("/v1/games", "a", games::big_match(), 201).await;
    four_times(&format!("/v1/games/{game}/variants"), "b", json!({"discount": 0.5}), 201).await;
    let learner = four_times("/v1/learners", "c", json!({"discount": 0.5, "actions": [2]}), 201).await;
    let steps = format!("/v1/learners/{learner}/steps");
    let batch = |payoff| json!({"iteration": 0, "observations": [{"state": 0, "action": 0, "payoff": payoff, "next_state": 0}]});
    four_times(&steps, "d", batch(1), 200).await;
    assert_eq!(app.database.rows(&["games", "learners"]).await, 3);

    post("/v1/games", "a", &games::matrix()).await.problem(422, "idempotency_key_reused");
    post(&steps, "d", &batch(2)).await.problem(422, "idempotency_key_reused");
    post(&steps, "e", &batch(1)).await.problem(409, "stale_iteration");
}

/// Together they are too large for the submission's own commit. Against column `n` the best row earns `n`.
async fn large_opponents_reach_their_jobs(backend: Backend) {
    let app = TestApp::start(backend).await;
    let game = app.add_game(&json!([Vec::from_iter(0..100_000), vec![0; 100_000]])).await;
    let against = |column: u32| json!({"opponent": {"player": "column", "policy": {"0": {column.to_string(): 1}}}});
    for (column, id) in (1..).zip(sweep(&app, "wide", &game, &Vec::from_iter((1..=8).map(against))).await) {
        assert_near(&app.result(&id).await["value"], f64::from(column), 1e-4);
    }
    assert!(app.database.rows(&["blobs"]).await > 1);
}
