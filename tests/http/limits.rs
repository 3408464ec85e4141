//! Each limit refuses with a message that names its flag, and the server goes on.

use reqwest::Method;
use serde_json::json;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use crate::support::{Backend, Reply, TestApp, assert_mentions, endless, games, gzip, on_both_databases, until};

on_both_databases!(a_full_queue_refuses_jobs_but_not_cancel_or_delete);

async fn send(app: &TestApp, start: &str) -> TcpStream {
    let mut stream = TcpStream::connect(app.address()).await.unwrap();
    stream.write_all(start.as_bytes()).await.unwrap();
    stream
}

/// All that the server says before it hangs up.
async fn answer(mut stream: TcpStream) -> String {
    let mut text = String::new();
    stream.read_to_string(&mut text).await.unwrap();
    text
}

fn upload_head(length: u64) -> String {
    format!("POST /v1/games HTTP/1.1\r\nHost: localhost\r\nContent-Length: {length}\r\n\r\n")
}

#[tokio::test]
async fn a_game_is_held_to_each_size() {
    for (flag, most) in [("--max-states", 3), ("--max-cells", 12), ("--max-entries", 12)] {
        let app = TestApp::with(Backend::Sqlite, &[flag, &most.to_string()]).await;
        app.add_game(&games::scattered(3, 2, 0.9)).await;
        let refusal = app.post("/v1/games", &games::scattered(4, 2, 0.9)).await.problem(413, "too_large");
        assert_mentions(&refusal["detail"], flag);
    }
}

#[tokio::test]
async fn a_body_is_held_to_its_size_as_claimed_sent_and_unpacked() {
    let app = TestApp::with(Backend::Sqlite, &["--max-game-bytes", "10000", "--max-request-bytes", "10000"]).await;
    let padded = format!("[[1]]{}", " ".repeat(1 << 20)).into_bytes();
    for (path, flag) in [("/v1/games", "--max-game-bytes"), ("/v1/jobs", "--max-request-bytes")] {
        for body in [padded.clone(), gzip(&padded)] {
            assert_mentions(&app.post_bytes(path, body).await.problem(413, "too_large")["detail"], flag);
        }
    }
    let chunked = "POST /v1/games HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n4000\r\n";
    for unfinished in [upload_head(1 << 40), chunked.to_owned() + &" ".repeat(0x4000)] {
        let refusal = answer(send(&app, &unfinished).await).await.into();
        assert_mentions(&refusal, "413 Payload Too Large");
        assert_mentions(&refusal, "connection: close");
    }
}

#[tokio::test]
async fn deep_nesting_is_refused_everywhere() {
    let app = TestApp::start(Backend::Sqlite).await;
    let deep = "[".repeat(200_000) + &"]".repeat(200_000);
    for path in ["/v1/games", "/v1/jobs", "/v1/sweeps", "/v1/learners"] {
        app.post_bytes(path, deep.clone()).await.problem(422, "invalid_input");
    }
}

#[tokio::test]
async fn settings_are_held_to_the_ceilings() {
    let app = TestApp::with(Backend::Sqlite, &["--max-job-iterations", "10", "--max-job-seconds", "100"]).await;
    let refusal = app.post("/v1/solve?max_iterations=11&time_limit_seconds=101", &games::matrix()).await;
    for flag in ["--max-job-iterations", "--max-job-seconds"] {
        assert_mentions(&refusal.problem(422, "invalid_input")["errors"], flag);
    }
    let job = app.submit(&app.add_game(&games::matrix()).await, json!({})).await;
    let settings = &app.job(&job).await["settings"];
    assert_eq!(json!([settings["max_iterations"], settings["time_limit_seconds"]]), json!([10, 100.0]));
}

async fn a_full_queue_refuses_jobs_but_not_cancel_or_delete(backend: Backend) {
    let app = TestApp::with(backend, &["--workers", "0", "--max-queued-jobs", "2"]).await;
    let game = app.add_game(&games::matrix()).await;
    let first = app.submit(&game, json!({})).await;
    let job = json!({"game_id": game});
    let pair = json!({"label": "pair", "jobs": [job, job]});
    app.post("/v1/sweeps", &pair).await.problem(429, "queue_full");
    let second = app.submit(&game, json!({})).await;
    assert_mentions(&app.post("/v1/jobs", &job).await.problem(429, "queue_full")["detail"], "--max-queued-jobs");
    app.post("/v1/solve", &games::matrix()).await.problem(429, "queue_full");
    assert_eq!(app.database.rows(&["games"]).await, 1);

    app.cancel(&first).await;
    app.delete(&format!("/v1/jobs/{second}")).await.expect(204);
    app.post("/v1/sweeps", &pair).await.expect(202);
}

#[tokio::test]
async fn a_job_waits_for_memory_and_one_that_can_never_fit_is_refused() {
    let app = TestApp::with(Backend::Sqlite, &["--workers", "0"]).await;
    let game = app.add_game(&games::scattered(100, 3, 0.9)).await;
    let first = app.submit(&game, endless()).await;
    let second = app.submit(&game, endless()).await;
    let needed = app.database.number("SELECT MAX(memory) FROM jobs").await;

    let small = TestApp::on(&app.database, &["--memory-budget", &(needed - 1).to_string()]);
    let refusal = small.post("/v1/jobs", &json!({"game_id": game, "settings": endless()})).await;
    assert_mentions(&refusal.problem(422, "job_too_large")["detail"], "--memory-budget");

    let _worker = TestApp::worker(&app.database, &["--workers", "2", "--memory-budget", &(2 * needed - 1).to_string()]);
    app.running(&first).await;
    assert_eq!(app.job(&second).await["status"], "queued");
    app.cancel(&first).await;
    app.running(&second).await;
}

#[tokio::test]
async fn streams_are_limited_but_polling_is_not() {
    let app = TestApp::with(Backend::Sqlite, &["--workers", "0", "--max-streams", "1"]).await;
    let job = app.submit(&app.add_game(&games::matrix()).await, json!({})).await;
    let wait = || Reply::to(app.request(Method::GET, &format!("/v1/jobs/{job}")).header("prefer", "wait=0.01"));
    let open = app.events(&job).await;
    assert_mentions(&app.get(&format!("/v1/jobs/{job}/events")).await.problem(429, "busy")["detail"], "--max-streams");
    wait().await.problem(429, "busy");
    app.job(&job).await;
    drop(open);
    until("the stream's place to be free", async || wait().await.status == 200).await;
}

#[tokio::test]
async fn large_uploads_are_limited_but_small_ones_are_not() {
    let app = TestApp::with(Backend::Sqlite, &["--max-uploads", "1", "--client-timeout", "5min"]).await;
    let large = format!("[[1]]{}", " ".repeat(1 << 19));
    let stalled = send(&app, &(upload_head(1 << 20) + &large)).await;
    until("the upload to hold its place", async || app.post_bytes("/v1/games", large.clone()).await.status != 201)
        .await;
    assert_mentions(&app.post_bytes("/v1/games", large.clone()).await.problem(429, "busy")["detail"], "--max-uploads");
    app.add_game(&games::matrix()).await;
    drop(stalled);
    until("the place to be free", async || app.post_bytes("/v1/games", large.clone()).await.status == 201).await;
}

#[tokio::test]
async fn connections_are_limited() {
    let app = TestApp::with(Backend::Sqlite, &["--max-connections", "2", "--client-timeout", "5min"]).await;
    let idle = [send(&app, "").await, send(&app, "").await];
    assert_mentions(&app.get("/v1/jobs").await.problem(429, "busy")["detail"], "--max-connections");
    for probe in ["/healthz", "/readyz", "/metrics"] {
        assert_eq!(app.get(probe).await.status, 200);
    }
    drop(idle);
    until("a connection to be free", async || app.get("/v1/jobs").await.status == 200).await;
}

#[tokio::test]
async fn silent_connections_beyond_the_limit_make_way_for_a_probe() {
    let app = TestApp::with(Backend::Sqlite, &["--max-connections", "1", "--client-timeout", "5min"]).await;
    let mut silent = Vec::new();
    for _ in 0..100 {
        silent.push(send(&app, "").await);
    }
    assert_eq!(app.get("/healthz").await.status, 200);
    // An early one was closed outright. One that had merely timed out would still be read from for a while.
    let mut early = silent.swap_remove(5);
    let mut is_reset = false;
    for _ in 0..20 {
        is_reset |= tokio::io::AsyncWriteExt::write_all(&mut early, b" ").await.is_err();
        tokio::time::sleep(std::time::Duration::from_millis(10)).await;
    }
    assert!(is_reset);
}

#[tokio::test]
async fn slow_clients_are_sent_away() {
    let app = TestApp::with(Backend::Sqlite, &["--client-timeout", "1s"]).await;
    let in_head = send(&app, "GET /healthz HT").await;
    let in_body = send(&app, &(upload_head(100) + "[[1")).await;
    assert_mentions(&answer(in_body).await.into(), "--client-timeout");
    assert!(!answer(in_head).await.contains("200 OK"));
}

/// The reply, a learner's two policies, is larger than what the sockets can hold.
#[tokio::test]
async fn a_client_that_stops_reading_loses_its_connection() {
    let app = TestApp::with(Backend::Sqlite, &["--client-timeout", "1s", "--max-connections", "1"]).await;
    let design = r#"{"discount": 0, "actions": [999999]}"#;
    let stalled = send(&app, &(upload_head(design.len() as u64).replace("games", "learners") + design)).await;
    until("its place to be free", async || app.get("/v1/jobs").await.status == 200).await;
    let received = answer(stalled).await;
    assert!(received.starts_with("HTTP/1.1 201") && !received.contains("critic"));
}

#[tokio::test]
async fn replies_on_disk_are_limited_alone_and_together() {
    let app = TestApp::with(Backend::Sqlite, &["--max-spool-bytes", "50MB", "--client-timeout", "5min"]).await;
    let definition = async |side: usize| {
        let names = Vec::from_iter((0..side).map(|action| format!("{action:x<1000}")));
        let state = json!({"row_actions": names, "column_actions": names, "payoffs": vec![vec![1; side]; side]});
        format!("/v1/games/{}/definition?format=csv", app.add_game(&json!({"states": [state]})).await)
    };
    let [fits, too_large] = [definition(140).await, definition(200).await];
    assert_mentions(&app.get(&too_large).await.problem(413, "too_large")["detail"], "--max-spool-bytes");

    let unread = app.request(reqwest::Method::GET, &fits).send().await.unwrap();
    assert_mentions(&app.get(&fits).await.problem(429, "busy")["detail"], "--max-spool-bytes");
    drop(unread);
    until("the space to be free", async || app.metric("saddlepoint_spool_bytes").await == 0.0).await;
    assert_eq!(app.get(&fits).await.status, 200);
}
