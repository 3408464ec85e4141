//! The rivals of OGDA as jobs, `/v1/comparisons`, and a sweep's curves.

use reqwest::Method;
use serde_json::{Value, json};

use crate::support::{Backend, Reply, TestApp, assert_mentions, assert_near, games, on_both_databases, until};

const RIVALS: [&str; 6] = ["gda", "omwu", "independent_pg", "fictitious_play", "minimax_q", "wolf_phc"];

on_both_databases!(a_comparison_is_a_sweep_with_a_curve_for_each_method);

async fn curves(app: &TestApp, label: &str, axis: &str) -> Vec<Value> {
    until("the sweep to end", async || app.get(&format!("/v1/sweeps/{label}")).await.ok()["done"] == true).await;
    app.get(&format!("/v1/sweeps/{label}/curves?axis={axis}")).await.ok()["items"].as_array().unwrap().clone()
}

async fn a_comparison_is_a_sweep_with_a_curve_for_each_method(backend: Backend) {
    let app = TestApp::start(backend).await;
    let game = app.add_game(&games::matrix()).await;
    let settings = json!({"max_passes": 2000, "opponent": {"player": "column", "policy": "uniform"}});
    let request = json!({"label": "rivals", "game_id": game, "seeds": 2, "settings": settings});
    let submit =
        || Reply::to(app.request(Method::POST, "/v1/comparisons").header("idempotency-key", "k").json(&request));
    let sweep = submit().await.expect(202);
    assert_eq!((&sweep["job_count"], &sweep["job_ids"]), (&json!(16), &submit().await.expect(202)["job_ids"]));

    let found = curves(&app, "rivals", "passes").await;
    assert_eq!(Vec::from_iter(found[2..].iter().map(|curve| curve["method"].clone())), RIVALS);
    assert!(found.iter().all(|curve| curve["runs"] == 2 && curve["is_regret"] == true));
    let last = |curve: &Value| curve["points"].as_array().unwrap().last().unwrap().clone();
    // Against even columns the best reply earns 1/2, and the minimax policy 1/5.
    assert_near(&last(&found[6])["median"], 0.3, 1e-9);
    assert_near(&last(&found[6])["work"], 2020.0, 20.0);
    assert_near(&last(&found[0])["highest"], 0.0, 1e-5);
    assert_eq!(curves(&app, "rivals", "steps_sampled").await.len(), 3);
    assert_eq!(app.get("/v1/sweeps/rivals/curves?axis=time").await.faults(), ["axis"]);
    app.get("/v1/sweeps/nothing/curves").await.problem(404, "not_found");
}

#[tokio::test]
async fn a_faulty_comparison_queues_nothing() {
    let app = TestApp::start(Backend::Sqlite).await;
    let game = app.add_game(&games::matrix()).await;
    for (field, value, place) in [
        ("methods", json!(["gda", "wolf"]), "methods[1]"),
        ("methods", json!([]), "methods"),
        ("seeds", json!(101), "seeds"),
        ("game_id", json!(uuid::Uuid::nil()), "game_id"),
        ("settings", json!({"polish": false}), "settings.polish"),
        ("settings", json!({"method": "gda"}), "settings.method"),
        ("settings", json!({"opponent": {"player": "row", "policy": [[1, 1]]}}), "settings.opponent.policy[0]"),
    ] {
        let mut request = json!({"label": "rivals", "game_id": game});
        request[field] = value;
        assert_eq!(app.post("/v1/comparisons", &request).await.faults(), [place]);
    }
    assert_eq!(app.database.rows(&["jobs"]).await, 0);
}

#[tokio::test]
async fn a_rivals_job_has_its_seed_its_snapshots_and_its_work() {
    let app = TestApp::start(Backend::Sqlite).await;
    let game = app.add_game(&games::big_match()).await;
    for method in RIVALS {
        let mut policies = Vec::new();
        for seed in [1, 1, 2] {
            let settings = json!({"method": method, "initial": "random", "seed": seed, "max_iterations": 4});
            let id = app.submit(&game, settings).await;
            policies.push(app.result(&id).await["row_policy"].clone());
            let job = app.job(&id).await;
            assert_eq!((&job["settings"]["initial"], &job["settings"]["seed"]), (&json!("random"), &json!(seed)));
            assert!(job["progress"]["passes"].as_f64().unwrap() >= 4.0);
            let is_sampled = ["minimax_q", "wolf_phc"].contains(&method);
            assert_eq!(job["progress"]["steps_sampled"], json!(is_sampled.then_some(40_000)));
            assert_eq!(app.get(&format!("/v1/jobs/{id}/snapshots/2")).await.ok()["phase"], "learning");
        }
        assert!(policies[0] == policies[1] && policies[0] != policies[2], "{method}: {policies:?}");
    }
    let refusal = app.post("/v1/solve?method=gda&seed=1", &games::matrix()).await.problem(422, "invalid_input");
    assert_mentions(&refusal["detail"], "unless initial is");
    app.post("/v1/solve?method=omwu&seed=1&initial=random", &games::matrix()).await.ok();
}
