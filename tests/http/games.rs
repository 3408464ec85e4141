//! `/v1/games`.

use serde_json::json;

use crate::support::{Backend, TestApp, assert_mentions, assert_near, games, id_of, on_both_databases};

on_both_databases!(
    stores_lists_and_deletes,
    pages_run_from_the_newest_without_gap_or_repeat,
    validation_and_refusal_store_nothing,
    a_game_with_jobs_is_deleted_only_with_cascade,
    every_download_reads_back_as_the_same_game,
    any_text_stays_text,
);

async fn stores_lists_and_deletes(backend: Backend) {
    let app = TestApp::start(backend).await;
    let reply = app.post("/v1/games", &games::big_match()).await;
    let game = reply.expect(201);
    let path = reply.header("location");
    let summary = ["name", "discount", "objective", "state_count", "cell_count", "warnings"].map(|field| &game[field]);
    assert_eq!(json!(summary), json!(["Big Match", 0.9, "maximize", 2, 5, []]));
    game["created_at"].as_str().unwrap().parse::<jiff::Timestamp>().unwrap();
    assert_eq!(app.get(path).await.ok(), game);
    assert_eq!(app.get("/v1/games").await.ok(), json!({"items": [game], "next": null}));

    app.delete(path).await.expect(204);
    app.delete(path).await.problem(404, "not_found");
    app.get(path).await.problem(404, "not_found");
    app.get(&format!("{path}/definition")).await.problem(404, "not_found");
}

async fn pages_run_from_the_newest_without_gap_or_repeat(backend: Backend) {
    let app = TestApp::start(backend).await;
    let mut ids = Vec::new();
    for _ in 0..6 {
        ids.insert(0, app.add_game(&games::matrix()).await);
    }
    for limit in [1, 4, 6, 7] {
        assert_eq!(app.list(&format!("/v1/games?limit={limit}")).await.iter().map(id_of).collect::<Vec<_>>(), ids);
    }
    assert_eq!(app.get("/v1/games?limit=6").await.ok()["next"], json!(null));
    assert_eq!(app.get("/v1/games?limit=0&cursor=x").await.faults(), ["limit", "cursor"]);
}

async fn validation_and_refusal_store_nothing(backend: Backend) {
    let app = TestApp::start(backend).await;
    assert_eq!(app.post("/v1/games?validate_only=true", &games::big_match()).await.ok()["cell_count"], 5);

    let mut game = games::big_match();
    game["states"][0]["transitions"] = json!([["wn", null], [{"play": 0.9}, "play"]]);
    let faults = app.post("/v1/games", &game).await.faults();
    assert_eq!(faults, ["states[0].transitions[0][0]", "states[0].transitions[1][0]"]);
    app.post_bytes("/v1/games", "").await.problem(422, "invalid_input");
    assert_eq!(app.database.rows(&["games", "blobs"]).await, 0);
}

async fn a_game_with_jobs_is_deleted_only_with_cascade(backend: Backend) {
    let app = TestApp::start(backend).await;
    let game = app.add_game(&games::big_match()).await;
    app.done(&app.submit(&game, json!({})).await).await;
    assert_mentions(&app.delete(&format!("/v1/games/{game}")).await.problem(409, "game_has_jobs")["detail"], "cascade");
    assert_eq!(app.list("/v1/jobs").await.len(), 1);
    app.delete(&format!("/v1/games/{game}?cascade=true")).await.expect(204);
    assert_eq!(app.database.rows(&["games", "jobs", "artifacts", "metrics"]).await, 0);
}

async fn every_download_reads_back_as_the_same_game(backend: Backend) {
    let app = TestApp::start(backend).await;
    let game = id_of(&app.post("/v1/games?objective=minimize&discount=0.5", &games::big_match()).await.expect(201));
    // A second server has only the database to go by.
    let other = TestApp::on(&app.database, &[]);
    let original = app.get(&format!("/v1/games/{game}/definition")).await.ok();
    assert_eq!((&original["objective"], &original["discount"]), (&json!("minimize"), &json!(0.5)));
    for format in ["json", "npz", "csv"] {
        let file = other.get(&format!("/v1/games/{game}/definition?format={format}")).await;
        assert_eq!(file.header("content-disposition"), format!("attachment; filename=\"game-{game}.{format}\""));
        let copy = id_of(&app.post_bytes("/v1/games", file.bytes).await.expect(201));
        let copy = app.get(&format!("/v1/games/{copy}/definition")).await.ok();
        for field in ["discount", "objective", "states"] {
            assert_eq!(copy[field], original[field], "{format}");
        }
    }
    assert_eq!(app.get(&format!("/v1/games/{game}/definition?format=xml")).await.faults(), ["format"]);
}

async fn any_text_stays_text(backend: Backend) {
    let app = TestApp::start(backend).await;
    let name = "'); DROP TABLE games; -- {now} $1 <b>\"\r\n\0é😀";
    let game = json!({"name": name, "states": [{"name": name, "row_actions": [name], "payoffs": [[3]]}]});
    let result = app.post("/v1/solve?labels=true", &game).await.ok();
    assert_near(&result["row_policy"][name][name], 1.0, 0.0);
    assert_eq!(app.list("/v1/games").await[0]["name"], name);
}
