//! What holds for every route: errors, request ids, the specification and the probes.

use reqwest::Method;
use serde_json::json;

use crate::support::{Backend, Reply, TestApp, assert_mentions, command, games, on_both_databases, until};

on_both_databases!(probes_and_metrics_tell_the_state);

#[tokio::test]
async fn the_specification_in_the_repository_is_the_servers() {
    let stored = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/openapi.yaml")).unwrap();
    let printed = String::from_utf8(command().arg("openapi").output().unwrap().stdout).unwrap();
    assert!(printed == stored, "openapi.yaml has drifted: run `cargo run -- openapi > openapi.yaml`");
    assert!(TestApp::start(Backend::Sqlite).await.get("/openapi.yaml").await.text() == stored);
}

#[tokio::test]
async fn the_api_browser_comes_from_the_binary() {
    let app = TestApp::start(Backend::Sqlite).await;
    let page = app.get("/docs").await;
    assert_mentions(&page.header("content-security-policy").into(), "default-src 'self'");
    let text = page.text();
    let links: Vec<&str> = ["src=\"", "href=\""].iter().flat_map(|start| text.split(start).skip(1)).collect();
    assert!(links.len() >= 3, "{text}");
    for link in links.iter().map(|rest| rest.split('"').next().unwrap()) {
        assert_eq!(app.get(&format!("/{link}")).await.status, 200, "{link}");
    }
    app.get("/docs/nothing.js").await.problem(404, "not_found");
}

#[tokio::test]
async fn wrong_routes_methods_ids_and_parameters_are_problems() {
    let app = TestApp::start(Backend::Sqlite).await;
    let nil = uuid::Uuid::nil();
    for path in ["/nothing", "/v1/jobs/7", "/v1/jobs/%ff", "/v1/sweeps/%00"] {
        app.get(path).await.problem(404, "not_found");
    }
    for part in ["", "/result", "/metrics", "/snapshots", "/snapshots/1", "/events"] {
        app.get(&format!("/v1/jobs/{nil}{part}")).await.problem(404, "not_found");
    }
    let wrong_method = app.get("/v1/solve").await;
    wrong_method.problem(405, "method_not_allowed");
    assert_eq!(wrong_method.header("allow"), "POST");

    let misspelled = app.get("/v1/jobs?staus=queued").await.problem(422, "invalid_input");
    assert_mentions(&misspelled["detail"], "did you mean \"status\"?");
    assert_eq!(app.get(&format!("/v1/jobs/{nil}?wait=5")).await.faults(), ["wait"]);
    assert_eq!(app.get("/v1/games?limit=1&limit=2").await.faults(), ["limit"]);
}

#[tokio::test]
async fn the_first_fifty_faults_are_listed() {
    let app = TestApp::start(Backend::Sqlite).await;
    let reply = app.post("/v1/games", &json!({"payoffs": [vec![true; 60]]})).await;
    assert_eq!(reply.faults(), (0..50).map(|column| format!("payoffs[0][{column}]")).collect::<Vec<_>>());
}

#[tokio::test]
async fn each_request_has_an_id_in_its_reply_and_in_the_log() {
    let app = TestApp::start(Backend::Sqlite).await;
    app.get("/nothing").await.header("x-request-id").parse::<uuid::Uuid>().unwrap();
    let reply = Reply::to(app.request(Method::GET, "/v1/games").header("x-request-id", "mine")).await;
    assert_eq!(reply.header("x-request-id"), "mine");
    let line: serde_json::Value = serde_json::from_str(app.log().lines().last().unwrap()).unwrap();
    assert_eq!(json!([line["span"]["request_id"], line["path"], line["status"]]), json!(["mine", "/v1/games", 200]));
}

async fn probes_and_metrics_tell_the_state(backend: Backend) {
    let app = TestApp::with(backend, &["--workers", "0"]).await;
    let job = app.submit(&app.add_game(&games::matrix()).await, json!({})).await;
    assert_eq!(app.metric("saddlepoint_jobs_queued").await, 1.0);
    let submissions = r#"saddlepoint_http_requests_total{method="POST",route="/v1/jobs",status="202"}"#;
    assert_eq!(app.metric(submissions).await, 1.0);

    let worker = TestApp::worker(&app.database, &[]);
    app.done(&job).await;
    let succeeded = r#"saddlepoint_job_attempts_total{outcome="succeeded"}"#;
    until("the worker to count its job", async || worker.metric(succeeded).await == 1.0).await;
    assert_eq!(app.metric("saddlepoint_jobs_queued").await, 0.0);
    for node in [&app, &worker] {
        assert_eq!([node.get("/healthz").await.status, node.get("/readyz").await.status], [200, 200]);
    }
    worker.get("/v1/jobs").await.problem(404, "not_found");
}
