//! A job's metrics, snapshots and downloads.

use serde_json::{Value, json};

use crate::support::{Backend, TestApp, assert_mentions, assert_near, endless, games, on_both_databases, until};

on_both_databases!(
    metrics_are_kept_as_asked_and_paged,
    a_snapshot_is_the_iterate_after_that_many_updates,
    history_is_readable_while_the_job_runs,
    history_is_thinned_at_its_limits_and_the_job_says_so,
    a_result_downloads_as_csv_and_npz,
);

fn plain(iterations: u64, every: u64) -> Value {
    json!({
        "method": "ogda_plain", "step_size": 0.01, "tolerance": 0,
        "max_iterations": iterations, "metrics_every": every, "snapshot_every": every,
    })
}

async fn iterations(app: &TestApp, path: String) -> Vec<u64> {
    app.list(&path).await.iter().map(|item| item["iteration"].as_u64().unwrap()).collect()
}

async fn metrics_are_kept_as_asked_and_paged(backend: Backend) {
    let app = TestApp::start(backend).await;
    let job = app.submit(&app.add_game(&games::big_match()).await, plain(2401, 2)).await;
    let result = app.result(&job).await;
    let path = format!("/v1/jobs/{job}/metrics");
    let expected: Vec<u64> = (2..=2400).step_by(2).chain([2401]).collect();
    assert_eq!(iterations(&app, path.clone()).await, expected);
    assert_eq!(iterations(&app, format!("{path}?after=2394&limit=3")).await, [2396, 2398, 2400, 2401]);
    assert_eq!(iterations(&app, format!("/v1/jobs/{job}/snapshots")).await, expected);
    assert_eq!(app.list(&format!("{path}?after=2400")).await[0]["gap"], result["gap"]);

    let csv = app.get(&format!("{path}?format=csv")).await.text();
    assert_mentions(&csv.lines().next().into(), "iteration,phase,elapsed_seconds,gap,value,critic_residual");
    assert_eq!(csv.lines().count(), 1 + expected.len());
}

async fn a_snapshot_is_the_iterate_after_that_many_updates(backend: Backend) {
    let app = TestApp::start(backend).await;
    let game = app.add_game(&games::big_match()).await;
    let long = app.submit(&game, plain(30, 10)).await;
    let short = app.submit(&game, plain(20, 10)).await;
    for (iteration, result) in [(30, app.result(&long).await), (20, app.result(&short).await)] {
        let snapshot = app.get(&format!("/v1/jobs/{long}/snapshots/{iteration}")).await.ok();
        assert_eq!((&snapshot["iteration"], &snapshot["phase"]), (&json!(iteration), &json!("ogda")));
        assert_eq!(snapshot["row_policy"], result["row_policy"]);
        assert_eq!(snapshot["column_policy"], result["column_policy"]);
    }
    let named = app.get(&format!("/v1/jobs/{long}/snapshots/10?labels=true")).await.ok();
    assert!(named["critic"]["won"].is_f64() && named["row_policy"]["play"]["go on"].is_f64(), "{named}");
    for missing in ["11", "-1", "last", "18446744073709551615"] {
        app.get(&format!("/v1/jobs/{long}/snapshots/{missing}")).await.problem(404, "not_found");
    }
}

async fn history_is_readable_while_the_job_runs(backend: Backend) {
    let app = TestApp::start(backend).await;
    let job = app.submit(&app.add_game(&games::big_match()).await, endless()).await;
    for part in ["metrics", "snapshots"] {
        until(part, async || app.list(&format!("/v1/jobs/{job}/{part}")).await.len() > 3).await;
    }
    assert_eq!(app.job(&job).await["status"], "running");
}

async fn history_is_thinned_at_its_limits_and_the_job_says_so(backend: Backend) {
    let app = TestApp::with(backend, &["--max-snapshot-bytes", "4KiB", "--max-metrics", "50"]).await;
    let job = app.submit(&app.add_game(&games::big_match()).await, plain(3000, 1)).await;
    for warnings in [&app.result(&job).await["warnings"], &app.job(&job).await["warnings"]] {
        assert_mentions(warnings, "--max-snapshot-bytes");
        assert_mentions(warnings, "--max-metrics");
    }
    let snapshots = iterations(&app, format!("/v1/jobs/{job}/snapshots")).await;
    assert!(snapshots.len() >= 5 && snapshots[0] < 1000 && snapshots.last() == Some(&3000), "{snapshots:?}");
    let stored = "SELECT CAST(SUM(size) AS BIGINT) FROM artifacts WHERE kind = 'snapshot'";
    assert!(app.database.number(stored).await <= 4096);
    let metrics = iterations(&app, format!("/v1/jobs/{job}/metrics")).await;
    assert!(metrics.len() < 600 && metrics[49] == 50 && metrics.last() == Some(&3000), "{metrics:?}");
}

async fn a_result_downloads_as_csv_and_npz(backend: Backend) {
    let app = TestApp::start(backend).await;
    let mut game = games::big_match();
    game["states"][0]["row_actions"][0] = json!("=1+1");
    let job = app.submit(&app.add_game(&game).await, json!({"tolerance": 1e-10})).await;
    app.done(&job).await;

    let csv = app.get(&format!("/v1/jobs/{job}/result?format=csv")).await;
    assert!(csv.header("content-type").starts_with("text/csv"));
    assert_mentions(&csv.text().into(), "'=1+1");

    let npz = app.get(&format!("/v1/jobs/{job}/result?format=npz")).await;
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(npz.bytes)).unwrap();
    let values: ndarray::Array1<f64> =
        ndarray_npy::ReadNpyExt::read_npy(archive.by_name("values.npy").unwrap()).unwrap();
    assert_near(&values[0].into(), 5.0, 1e-9);
    assert_near(&values[1].into(), 10.0, 1e-9);
}
