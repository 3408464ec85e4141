//! A PostgreSQL that neither answers nor hangs up.

use serde_json::json;

use crate::harness::postgres::Postgres;
use crate::harness::proxy::Proxy;
use crate::quick_or_long;
use crate::support::{Database, TestApp, assert_near, endless, games, until};

async fn assert_outlived(url: &str, set_silent: impl Fn(bool)) {
    let url = url.to_owned();
    // Starting blocks, and a proxy needs this thread.
    let app =
        tokio::task::spawn_blocking(move || TestApp::on(&Database::at(&url), &["--workers", "2", "--threads", "1"]));
    let app = app.await.unwrap();
    let mut settings = endless();
    settings["metrics_every"] = json!(5000);
    let job = app.submit(&app.add_game(&games::scattered(20, 4, 0.9)).await, settings).await;
    app.running(&job).await;

    for _ in 0..quick_or_long(1, 3) {
        set_silent(true);
        app.get("/readyz").await.problem(503, "database_unavailable");
        app.get("/healthz").await.ok();
        // More requests than the pool has connections, so that every one is caught.
        for reply in futures_util::future::join_all([(); 12].map(|()| app.get("/v1/jobs"))).await {
            reply.problem(503, "database_unavailable");
        }
        tokio::time::sleep(std::time::Duration::from_secs(quick_or_long(0, 20))).await;
        app.get("/readyz").await.problem(503, "database_unavailable");

        set_silent(false);
        until("the server to be ready", async || app.get("/readyz").await.status == 200).await;
        let iteration = async || {
            let reply = app.get(&format!("/v1/jobs/{job}")).await;
            (reply.status == 200).then(|| reply.ok()["progress"]["iteration"].as_u64()).flatten()
        };
        let before = crate::support::eventually("the job", iteration).await;
        until("the job to go on", async || iteration().await > Some(before + 50_000)).await;
        assert_near(&app.post("/v1/solve", &games::big_match()).await.ok()["value"], 5.0, 1e-5);
    }
    app.cancel(&job).await;
    assert_eq!(app.done(&job).await["status"], "cancelled");
    until("every worker to be free", async || app.metric("saddlepoint_workers_busy").await == 0.0).await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL's server programs"]
async fn a_frozen_postgresql_is_reported_and_outlived() {
    let postgres = Postgres::start().await;
    assert_outlived(&postgres.url(), |is_silent| postgres.signal_all(if is_silent { "STOP" } else { "CONT" })).await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL's server programs"]
async fn connections_that_lose_their_packets_are_replaced() {
    let postgres = Postgres::start().await;
    let proxy = Proxy::to(postgres.port).await;
    assert_outlived(&postgres.url_at(proxy.port), |is_silent| proxy.set_cut(is_silent)).await;
}
