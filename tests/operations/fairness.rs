//! No job waits unseen: not behind long ones, nor for memory, nor for a version that can run it.

use serde_json::{Value, json};

use crate::support::{
    Backend, Database, TestApp, assert_mentions, assert_near, endless, games, on_both_databases, until,
};

on_both_databases!(
    a_short_job_passes_long_ones_and_a_slow_one_goes_back,
    a_newer_versions_jobs_are_listed_and_left_alone
);

async fn a_short_job_passes_long_ones_and_a_slow_one_goes_back(backend: Backend) {
    let app = TestApp::with(backend, &["--workers", "1", "--threads", "1"]).await;
    let game = app.add_game(&games::big_match()).await;
    let long = app.submit(&game, endless()).await;
    app.running(&long).await;
    let waiting = app.submit(&game, endless()).await;
    let slow = json!({"method": "ogda_plain", "step_size": 1e-12, "max_iterations": 10_000_000_000u64});
    let slow = app.submit(&game, slow).await;

    assert_near(&app.post("/v1/solve", &games::matrix()).await.ok()["value"], 0.2, 1e-5);
    let place = async |id: &str| {
        let job = app.job(id).await;
        json!([job["status"], job["attempt"]])
    };
    until("the slow job to have had its try", async || place(&slow).await == json!(["queued", 1])).await;
    assert_eq!([place(&long).await, place(&waiting).await], [json!(["running", 1]), json!(["queued", 0])]);

    app.cancel(&long).await;
    app.running(&waiting).await;
    app.cancel(&waiting).await;
    until("the slow job's turn", async || place(&slow).await == json!(["running", 2])).await;
    let story = Vec::from_iter(app.log().lines().filter(|line| line.contains(&slow)).filter_map(|line| {
        let message = serde_json::from_str::<Value>(line).ok()?["message"].as_str()?.to_owned();
        message.starts_with("job ").then_some(message)
    }));
    assert_eq!(story[..3], ["job queued", "job started", "job ended"]);
    assert_eq!(app.metric("saddlepoint_job_wait_seconds_count").await, 4.0);
}

async fn a_newer_versions_jobs_are_listed_and_left_alone(backend: Backend) {
    let mut app = TestApp::start(backend).await;
    let game = app.add_game(&games::big_match()).await;
    let done = app.submit(&game, json!({})).await;
    app.done(&done).await;
    app.stop().await;
    let api = TestApp::on(&app.database, &["--workers", "0"]);
    let newer = [api.submit(&game, json!({})).await, api.submit(&game, json!({})).await];
    let changes = format!(
        r#"UPDATE jobs SET settings = REPLACE(settings, '"ogda"', '"future"') WHERE id = '{}';
           UPDATE jobs SET settings = REPLACE(settings, '"polish"', '"varnish"') WHERE id = '{}';
           UPDATE jobs SET progress = REPLACE(progress, '"polish"', '"future"'), termination = 'future' WHERE id = '{done}';
           UPDATE metrics SET items = REPLACE(items, '"polish"', '"future"')"#,
        newer[0], newer[1]
    );
    api.database.execute(&changes).await;

    let _worker = TestApp::worker(&api.database, &[]);
    assert_eq!(api.result(&api.submit(&game, json!({})).await).await["converged"], true);
    for id in &newer {
        let job = api.job(id).await;
        assert_eq!((&job["status"], &job["attempt"]), (&json!("queued"), &json!(0)));
        assert_mentions(&job["warnings"], "newer Saddlepoint");
    }
    assert_eq!(api.list("/v1/jobs").await.len(), 4);
    api.get(&format!("/v1/jobs/{done}/metrics")).await.problem(409, "newer_version");
}

#[tokio::test]
async fn the_log_follows_a_job_that_never_ran() {
    let app = TestApp::with(Backend::Sqlite, &["--workers", "0"]).await;
    let job = app.submit(&app.add_game(&games::matrix()).await, json!({})).await;
    app.cancel(&job).await;
    app.delete(&format!("/v1/jobs/{job}")).await;
    for message in ["job queued", "job ended", "job deleted"] {
        until(message, async || app.log().lines().any(|line| line.contains(&job) && line.contains(message))).await;
    }
}

#[tokio::test]
async fn a_job_that_no_longer_fits_says_so() {
    let mut app = TestApp::with(Backend::Sqlite, &["--workers", "0"]).await;
    let job = app.submit(&app.add_game(&games::scattered(1000, 4, 0.9)).await, json!({})).await;
    app.stop().await;
    let mut small = TestApp::on(&app.database, &["--memory-budget", "1MiB"]);
    assert_mentions(&small.job(&job).await["warnings"], "--memory-budget");
    assert_eq!(small.metric("saddlepoint_jobs_too_large").await, 1.0);
    assert!(small.log().contains("need more than --memory-budget"));
    small.stop().await;
    assert_eq!(TestApp::on(&app.database, &[]).result(&job).await["warnings"], json!([]));
}

#[tokio::test]
async fn a_server_that_comes_by_a_symbolic_link_takes_no_job_from_the_first() {
    let app = TestApp::start(Backend::Sqlite).await;
    let job = app.submit(&app.add_game(&games::big_match()).await, endless()).await;
    app.running(&job).await;
    let link = app.database.directory().join("link.db");
    std::os::unix::fs::symlink(app.database.file(), &link).unwrap();
    let second = TestApp::on(&Database::at(link.to_str().unwrap()), &["--workers", "0"]);
    let seen = second.job(&job).await;
    assert_eq!((&seen["status"], &seen["attempt"]), (&json!("running"), &json!(1)));
}
