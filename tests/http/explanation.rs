//! States, sensitivity, simulation and variants. At discount 0.9 the Big Match's row player stops with chance 1/11, so
//! `play` is visited 1 / (1 - 0.9 * 10/11) = 5.5 times, and `won` 5.5 * 0.9 / 22 / 0.1 = 2.25 times.

use std::io::{Cursor, Read};

use serde_json::{Value, json};

use crate::support::{Backend, TestApp, assert_mentions, assert_near, games, id_of, on_both_databases};

on_both_databases!(explains_a_state, solves_a_variant_from_its_parents_answer);

/// The ids of the game and of its job.
async fn solved(app: &TestApp, game: &Value) -> (String, String) {
    let game = app.add_game(game).await;
    let job = app.submit(&game, json!({"tolerance": 1e-10})).await;
    app.done(&job).await;
    (game, job)
}

/// Its value is 1/5, and both players mix 2/5 and 3/5. The third row earns -2.
fn with_a_bad_row() -> Value {
    json!({"states": [{
        "row_actions": ["up", "down", "=1+1"],
        "column_actions": ["left", "right"],
        "payoffs": [[2, -1], [-1, 1], [-2, -2]],
    }]})
}

async fn explains_a_state(backend: Backend) {
    let app = TestApp::start(backend).await;
    let (_, job) = solved(&app, &games::big_match()).await;
    let play = app.get(&format!("/v1/jobs/{job}/states/0")).await.ok();
    assert_near(&play["visits"], 5.5, 1e-7);
    assert_near(&play["stage"][0][0], 10.0, 1e-7);
    assert_near(&play["stage"][1][0], 4.5, 1e-7);
    assert_near(&play["row"][0]["cost"], 0.0, 1e-8);
    assert_eq!(play["column"][1]["action"], "right");

    let states = app.list(&format!("/v1/jobs/{job}/states?limit=1")).await;
    assert_eq!(states.iter().map(|state| &state["state"]).collect::<Vec<_>>(), ["play", "won"]);
    assert_near(&states[1]["visits"], 2.25, 1e-7);
    let rates = app.get(&format!("/v1/jobs/{job}/sensitivity?limit=1")).await.ok();
    assert_near(&rates["items"][0]["rate"], 5.5 * (10.0 / 11.0) / 2.0, 1e-7);

    app.get(&format!("/v1/jobs/{job}/states/2")).await.problem(404, "not_found");
    assert_eq!(app.get(&format!("/v1/jobs/{job}/states/0?step=1")).await.faults(), ["step"]);
}

#[tokio::test]
async fn a_stage_is_paged() {
    let app = TestApp::start(Backend::Sqlite).await;
    let (_, job) = solved(&app, &with_a_bad_row()).await;
    let corner = app.get(&format!("/v1/jobs/{job}/states/0?limit=1&row_offset=2&column_offset=1")).await.ok();
    assert_eq!((&corner["payoffs"], &corner["row_count"]), (&json!([[-2.0]]), &json!(3)));
    assert_near(&corner["row"][0]["cost"], 2.2, 1e-8);
}

async fn solves_a_variant_from_its_parents_answer(backend: Backend) {
    let app = TestApp::start(backend).await;
    let (game, job) = solved(&app, &with_a_bad_row()).await;
    let changes = [
        (json!({"payoffs": [{"row_action": "up", "column_action": 0, "payoff": 5}]}), 0.5),
        (json!({"forbid": [{"player": "column", "action": "right"}]}), 2.0),
        (json!({"objective": "minimize"}), -2.0),
    ];
    for (change, value) in changes {
        let variant = id_of(&app.post(&format!("/v1/games/{game}/variants"), &change).await.expect(201));
        assert_eq!(app.get(&format!("/v1/games/{variant}")).await.ok()["parent_id"], game);
        let child = app.submit(&variant, json!({"initial": {"job_id": job}})).await;
        app.done(&child).await;
        assert_near(&app.result(&child).await["value"], value, 1e-5);
    }

    let faulty = json!({"payoffs": [{"row_action": "upp", "column_action": 2, "payoff": 1}], "discuont": 1});
    let reply = app.post(&format!("/v1/games/{game}/variants"), &faulty).await;
    assert_eq!(reply.faults(), ["discuont", "payoffs[0].row_action", "payoffs[0].column_action"]);
}

#[tokio::test]
async fn a_job_or_its_npz_file_stands_for_a_policy() {
    let app = TestApp::start(Backend::Sqlite).await;
    let (game, job) = solved(&app, &games::big_match()).await;
    let evaluation = format!("/v1/games/{game}/evaluation");
    // Against even play the column player can hold the row player to 10/11.
    let pair = json!({"row_policy": "uniform", "column_policy": {"job_id": job}});
    let scores = app.post(&evaluation, &pair).await.ok();
    assert_near(&scores["nash_conv"], 45.0 / 11.0, 1e-7);
    assert_near(&scores["exploitability"], 45.0 / 22.0, 1e-7);
    let even = json!({"opponent": {"player": "row", "policy": "uniform"}});
    let judged = app.post(&format!("/v1/jobs/{job}/evaluation"), &even).await.ok();
    assert_near(&judged["opponent_exploitability"], 45.0 / 11.0, 1e-7);

    let file = app.get(&format!("/v1/jobs/{job}/result?format=npz")).await.bytes;
    assert_near(&app.post_bytes(&evaluation, file.clone()).await.ok()["nash_conv"], 0.0, 1e-9);
    let best_response = format!("/v1/games/{game}/best-response");
    assert_eq!(app.post_bytes(&best_response, file.clone()).await.faults(), ["opponent"]);
    assert_near(&app.post_bytes(&format!("{best_response}?opponent=row"), file).await.ok()["value"], 5.0, 1e-8);

    let (_, other_job) = solved(&app, &with_a_bad_row()).await;
    let misfit = json!({"row_policy": {"job_id": other_job}, "column_policy": {"job_id": game}});
    assert_eq!(app.post(&evaluation, &misfit).await.faults(), ["row_policy.job_id", "column_policy.job_id"]);
}

#[tokio::test]
async fn a_simulation_is_seeded_and_bounded() {
    let app = TestApp::start(Backend::Sqlite).await;
    let (game, job) = solved(&app, &games::big_match()).await;
    let path = format!("/v1/games/{game}/simulation");
    let mut request = json!({"row_policy": {"job_id": job}, "column_policy": "uniform", "episodes": 20_000, "seed": 7});
    let first = app.post(&path, &request).await.ok();
    assert_near(&first["mean"], 5.0, 4.0 * first["standard_error"].as_f64().unwrap());
    assert_eq!(first["quantiles"]["0"], 0.0);
    assert_eq!(first["samples"][0]["steps"][0]["state"], "play");
    assert_eq!(app.post(&path, &request).await.ok(), first);

    request["max_steps"] = json!(1_000_000);
    assert_eq!(app.post(&path, &request).await.faults(), ["episodes"]);
}

#[tokio::test]
async fn work_that_passes_the_deadline_is_stopped_and_frees_its_turn() {
    let app = TestApp::with(Backend::Sqlite, &["--evaluation-timeout", "1s", "--max-evaluations", "1"]).await;
    let path = format!("/v1/games/{}/simulation", app.add_game(&games::scattered(50, 2, 0.999_999)).await);
    let mut request = json!({"row_policy": "uniform", "column_policy": "uniform", "max_steps": 1_000_000});
    request["episodes"] = json!(10_000);
    let refusal = app.post(&path, &request).await.problem(422, "deadline_exceeded");
    assert_mentions(&refusal["detail"], "--evaluation-timeout");
    request["max_steps"] = json!(1);
    assert_eq!(app.post(&path, &request).await.ok()["truncated"], 10_000);
}

#[tokio::test]
async fn a_workbook_has_three_sheets_and_its_names_are_text() {
    let app = TestApp::start(Backend::Sqlite).await;
    let (_, job) = solved(&app, &with_a_bad_row()).await;
    let file = app.get(&format!("/v1/jobs/{job}/result?format=xlsx")).await.bytes;
    let mut workbook = zip::ZipArchive::new(Cursor::new(file)).unwrap();
    let mut part = |name: &str| {
        let mut text = String::new();
        workbook.by_name(name).unwrap().read_to_string(&mut text).unwrap();
        text
    };
    let sheets = part("xl/workbook.xml");
    assert!(["Summary", "Policies", "Values"].iter().all(|name| sheets.contains(name)), "{sheets}");
    let policies = part("xl/worksheets/sheet2.xml");
    assert!(policies.contains("<t>=1+1</t>") && !policies.contains("<f>"), "{policies}");
}

#[tokio::test]
async fn a_file_is_previewed_before_it_can_be_read() {
    let app = TestApp::start(Backend::Sqlite).await;
    let table = "who,what,n1,n2\na,x,1,7\na,y,2,5\nb,x,4,3\nb,y,0,9\n";
    let unclear = app.post_bytes("/v1/preview", table).await.ok();
    assert_eq!((&unclear["cells"][1], &unclear["start"]), (&json!(["a", "x", "1", "7"]), &Value::Null));
    let settled = app.post_bytes("/v1/preview?column.row_action=1&column.column_action=2&column.payoff=4", table).await;
    assert_eq!(settled.ok()["start"]["payoffs"], json!([[7.0, 5.0], [3.0, 9.0]]));
    assert_eq!(app.list("/v1/games").await, [Value::Null; 0]);
}
