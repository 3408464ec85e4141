//! Best responses and evaluations. The expected values are worked out by hand for the Big Match at discount 0.9.

use serde_json::{Value, json};

use crate::support::{Backend, TestApp, assert_mentions, assert_near, games, on_both_databases};

on_both_databases!(finds_the_best_response, bounds_a_pair_of_policies, judges_a_jobs_policy, refuses_bad_policies);

/// Going on earns nothing against it; stopping earns 1 for ever, which is 10.
fn always_left() -> Value {
    json!({"opponent": {"player": "column", "policy": {"play": {"left": 1}}}})
}

async fn finds_the_best_response(backend: Backend) {
    let app = TestApp::start(backend).await;
    let path = format!("/v1/games/{}/best-response?labels=true", app.add_game(&games::big_match()).await);
    let best = app.post(&path, &always_left()).await.ok();
    assert_eq!((&best["player"], &best["policy"]["play"]), (&json!("row"), &json!({"stop": 1.0, "go on": 0.0})));
    assert_near(&best["value"], 10.0, 1e-12);
    assert_near(&best["action_values"]["play"]["go on"], 9.0, 1e-12);
}

/// Even play earns v = (10 + 0 + 0.9 v + 1 + 0.9 v) / 4, so 5. Always playing right holds it to
/// v = (1 + 0.9 v) / 2, so 10/11; against the even column player every policy earns 5.
async fn bounds_a_pair_of_policies(backend: Backend) {
    let app = TestApp::start(backend).await;
    let path = format!("/v1/games/{}/evaluation", app.add_game(&games::big_match()).await);
    let even = app.post(&path, &json!({"row_policy": "uniform", "column_policy": [[0.5, 0.5], [1]]})).await.ok();
    assert_near(&even["value"], 5.0, 1e-10);
    assert_near(&even["lower"][0], 10.0 / 11.0, 1e-10);
    assert_near(&even["upper"][0], 5.0, 1e-10);
    assert_near(&even["gap"], 45.0 / 11.0, 1e-10);

    let rough = app.post(&path, &json!({"row_policy": [[0.333, 0.666], [1]], "column_policy": "uniform"})).await.ok();
    assert_mentions(&rough["warnings"], "rescaled");
}

/// The equilibrium policy earns 5 against anything.
async fn judges_a_jobs_policy(backend: Backend) {
    let app = TestApp::start(backend).await;
    let job = app.submit(&app.add_game(&games::big_match()).await, json!({"tolerance": 1e-10})).await;
    app.done(&job).await;
    let judged = app.post(&format!("/v1/jobs/{job}/evaluation"), &always_left()).await.ok();
    assert_near(&judged["value"], 5.0, 1e-8);
    assert_near(&judged["best_response"]["value"], 10.0, 1e-10);
    assert_near(&judged["regret"], 5.0, 1e-8);
}

async fn refuses_bad_policies(backend: Backend) {
    let app = TestApp::with(backend, &["--workers", "0"]).await;
    let game = app.add_game(&games::big_match()).await;
    let pair = json!({"row_policy": {"play": {"stpo": 1}}, "column_policy": [[0.5, 0.5]]});
    let reply = app.post(&format!("/v1/games/{game}/evaluation"), &pair).await;
    assert_eq!(reply.faults(), ["row_policy.play.stpo", "column_policy"]);
    assert_mentions(&reply.expect(422)["detail"], "did you mean \"stop\"?");

    let job = app.submit(&game, json!({})).await;
    app.post(&format!("/v1/jobs/{job}/evaluation"), &always_left()).await.problem(409, "no_result");
    app.post(&format!("/v1/games/{job}/best-response"), &always_left()).await.problem(404, "not_found");
}

#[tokio::test]
async fn a_forbidden_action_keeps_its_place_and_a_random_start_survives_a_restart() {
    let database = crate::support::Database::new(Backend::Sqlite).await;
    let game = json!({
        "players": {"row": "Guard"},
        "start": {"a": 0.25, "b": 0.75},
        "states": [
            {"name": "a", "payoffs": [["-Infinity", "-Infinity"], [2, -1], [-1, 1]]},
            {"name": "b", "payoffs": [[4]]},
        ],
    });
    let stored = TestApp::on(&database, &[]).post("/v1/games", &game).await.expect(201);
    let id = stored["id"].as_str().unwrap();
    let app = TestApp::on(&database, &[]);
    let definition = app.get(&format!("/v1/games/{id}/definition")).await.ok();
    assert_eq!((&definition["start"], &definition["players"]["row"]), (&game["start"], &json!("Guard")));

    let result = app.post("/v1/solve", &definition).await.ok();
    assert_near(&result["value"], 0.25 * 0.2 + 0.75 * 4.0, 1e-6);
    assert_eq!(result["row_policy"][0][0], 0.0);
    let respond = async |player: &str, policy| {
        app.post(&format!("/v1/games/{id}/best-response"), &json!({"opponent": {"player": player, "policy": policy}}))
            .await
    };
    assert_eq!(respond("column", json!("uniform")).await.ok()["action_values"][0][0], "-Infinity");
    assert_near(&respond("row", json!("uniform")).await.ok()["values"][0], 0.0, 1e-12);
    assert_eq!(respond("row", json!([[0.5, 0.5, 0], [1]])).await.faults(), ["opponent.policy[0]"]);
}
