//! Games without a discount, and games with a horizon.

use std::io::Cursor;

use ndarray::Array2;
use ndarray_npy::ReadNpyExt;
use serde_json::{Value, json};

use crate::support::{Backend, TestApp, assert_mentions, assert_near, games};

/// The row player can leave for 4, or fall into a pit that costs 1 a step for ever.
fn trap() -> Value {
    json!({"discount": 1, "states": [
        {"name": "gate", "payoffs": [[-1], [-4]], "transitions": [["pit"], [null]]},
        {"name": "pit", "payoffs": [[-1]], "transitions": [["pit"]]},
    ]})
}

/// Over `n` steps the Big Match is worth `n / 2`, and the row player stops with chance `1 / (n + 1)`.
fn big_match(horizon: u32) -> Value {
    let mut game = games::big_match();
    game["discount"] = json!(1);
    game["horizon"] = json!(horizon);
    game
}

#[tokio::test]
async fn infinite_values_are_text_in_every_reply_and_can_start_another_job() {
    let app = TestApp::start(Backend::Sqlite).await;
    let mut definition = trap();
    definition["start"] = json!("pit");
    let game = app.add_game(&definition).await;
    let job = app.submit(&game, json!({"metrics_every": 1})).await;
    let result = app.result(&job).await;
    assert_eq!((&result["converged"], &result["value"]), (&json!(true), &json!("-Infinity")));
    assert_eq!((&result["lower"][1], &result["upper"][1]), (&json!("-Infinity"), &json!("-Infinity")));
    assert_near(&result["values"][0], -4.0, 1e-9);
    assert_eq!(app.job(&job).await["progress"]["value"], "-Infinity");
    assert_eq!(app.list(&format!("/v1/jobs/{job}/metrics")).await[0]["gap"], "Infinity");
    for initial in [json!({"job_id": job}), json!({"critic": result["values"]})] {
        assert_eq!(app.result(&app.submit(&game, json!({"initial": initial})).await).await["converged"], true);
    }

    let pair = json!({"row_policy": "uniform", "column_policy": "uniform"});
    let evaluation = app.post(&format!("/v1/games/{game}/evaluation"), &pair).await.ok();
    assert_eq!((&evaluation["values"][0], &evaluation["gap"]), (&json!("-Infinity"), &json!("Infinity")));
    let opponent = json!({"opponent": {"player": "column", "policy": "uniform"}});
    let judged = app.post(&format!("/v1/jobs/{job}/evaluation"), &opponent).await.ok();
    assert_eq!(judged["best_response"]["action_values"][0], json!(["-Infinity", -4.0]));
    assert_near(&judged["regret"], 0.0, 1e-9);
}

#[tokio::test]
async fn a_method_that_cannot_serve_a_game_says_so_before_anything_is_queued() {
    let app = TestApp::start(Backend::Sqlite).await;
    for (definition, kind) in [(trap(), "cycles and no discount"), (big_match(3), "a horizon")] {
        let game = app.add_game(&definition).await;
        for settings in [json!({"method": "ogda_plain"}), json!({"method": "omwu"}), json!({"polish": false})] {
            let reply = app.post("/v1/jobs", &json!({"game_id": game, "settings": settings})).await;
            assert_mentions(&reply.problem(422, "invalid_input")["detail"], kind);
            assert_eq!(reply.faults(), [format!("settings.{}", settings.as_object().unwrap().keys().next().unwrap())]);
        }
        assert_eq!(app.post("/v1/solve?method=ogda_plain", &definition).await.faults(), ["method"]);
    }
    assert_eq!(app.database.rows(&["jobs"]).await, 0);
}

#[tokio::test]
async fn each_step_of_a_horizon_has_its_policies_and_the_npz_has_all() {
    let app = TestApp::start(Backend::Sqlite).await;
    let game = app.add_game(&big_match(4)).await;
    let job = app.submit(&game, json!({})).await;
    assert_near(&app.result(&job).await["value"], 2.0, 1e-9);
    let mut by_step = [Vec::new(), Vec::new()];
    for step in 0..4 {
        let result = app.get(&format!("/v1/jobs/{job}/result?step={step}&labels=true")).await.ok();
        assert_near(&result["value"], f64::from(4 - step) / 2.0, 1e-9);
        assert_near(&result["row_policy"]["play"]["stop"], 1.0 / f64::from(5 - step), 1e-9);
        by_step[0].push(result["row_policy"].clone());
        by_step[1].push(result["column_policy"].clone());
    }
    assert_eq!(app.get(&format!("/v1/jobs/{job}/result?step=4")).await.faults(), ["step"]);
    let npz = app.get(&format!("/v1/jobs/{job}/result?format=npz")).await.bytes;
    let mut archive = zip::ZipArchive::new(Cursor::new(npz)).unwrap();
    let values = Array2::<f64>::read_npy(archive.by_name("values.npy").unwrap()).unwrap();
    assert_eq!(values.column(1).to_vec(), [4.0, 3.0, 2.0, 1.0]);

    let evaluate = async |row: Value| {
        app.post(&format!("/v1/games/{game}/evaluation"), &json!({"row_policy": row, "column_policy": by_step[1]}))
            .await
    };
    assert_near(&evaluate(json!(by_step[0])).await.ok()["gap"], 0.0, 1e-9);
    assert!(evaluate(by_step[0][0].clone()).await.ok()["gap"].as_f64().unwrap() > 0.1);
    assert!(evaluate(json!([[0.2, 0.8], [1]])).await.ok()["gap"].as_f64().unwrap() > 0.1);
    assert_near(
        &evaluate(json!([[[0.2, 0.8], [1]], [[0.25, 0.75], [1]], by_step[0][2], by_step[0][3]])).await.ok()["gap"],
        0.0,
        1e-9,
    );
    assert_eq!(evaluate(json!(by_step[0][..3])).await.faults(), ["row_policy"]);
    // Against a fair coin every action earns half of the steps that are left.
    let opponent = json!({"opponent": {"player": "column", "policy": "uniform"}});
    let response = app.post(&format!("/v1/games/{game}/best-response?step=3"), &opponent).await.ok();
    assert_eq!(response["action_values"], json!([[0.5, 0.5], [1.0]]));
}

#[tokio::test]
async fn a_policy_may_leave_out_the_end_state_that_the_reader_added() {
    let app = TestApp::start(Backend::Sqlite).await;
    let state = json!({"payoffs": [[0], [0]], "transitions": [[1], [{"1": 0.5, "": 0.5}]]});
    let game = app.add_game(&json!({"discount": 1, "states": [state, {"payoffs": [[0]], "transitions": [[0]]}]})).await;
    let opponent = json!({"opponent": {"player": "row", "policy": [[0.5, 0.5], [1]]}});
    let response = app.post(&format!("/v1/games/{game}/best-response"), &opponent).await.ok();
    assert_eq!(response["values"], json!([0.0, 0.0, 0.0]));
}
