//! `/v1/jobs`.

use futures_util::future::join_all;
use reqwest::Method;
use serde_json::{Value, json};

use crate::support::{
    Backend, Reply, TestApp, assert_mentions, assert_near, endless, games, id_of, on_both_databases, until,
};

on_both_databases!(
    a_job_goes_from_the_queue_to_a_result,
    bad_requests_name_every_fault,
    a_limit_ends_a_job_with_advice,
    cancel_keeps_the_best_result_so_far,
    a_queued_job_is_cancelled_without_a_result,
    deleting_a_running_job_frees_its_worker,
    a_short_job_passes_a_long_one,
    lists_are_filtered,
    retries_with_one_key_make_one_job,
    a_warm_start_begins_at_the_answer,
    a_fixed_opponent_is_exploited,
    events_end_with_done_for_early_and_late_clients,
    any_node_follows_and_cancels_a_job,
);

async fn a_job_goes_from_the_queue_to_a_result(backend: Backend) {
    let app = TestApp::with(backend, &["--workers", "0"]).await;
    let reply = app.post("/v1/jobs", &json!({"game_id": app.add_game(&games::big_match()).await})).await;
    let job = reply.expect(202);
    let path = reply.header("location");
    let fields = ["status", "done", "attempt", "progress", "termination", "error", "started_at", "finished_at"];
    assert_eq!(
        json!(fields.map(|field| job.get(field).unwrap())),
        json!(["queued", false, 0, null, null, null, null, null])
    );
    let settings = ["method", "tolerance", "polish", "step_size"].map(|name| &job["settings"][name]);
    assert_eq!(json!(settings), json!(["ogda", 1e-6, true, "auto"]));
    assert_eq!(Reply::to(app.request(Method::GET, path).header("prefer", "wait=0.05")).await.ok(), job);
    app.get(&format!("{path}/result")).await.problem(409, "no_result");

    let _worker = TestApp::worker(&app.database, &[]);
    let job = app.done(&id_of(&job)).await;
    let result = app.result(&id_of(&job)).await;
    assert_eq!(json!([job["status"], job["termination"], job["attempt"]]), json!(["succeeded", "converged", 1]));
    assert_eq!((&job["progress"]["fraction"], &job["progress"]["gap"]), (&json!(1.0), &result["gap"]));
    assert!(["created_at", "started_at", "finished_at"].map(|field| job[field].as_str().unwrap()).is_sorted());
    assert_near(&result["value"], 5.0, 1e-6);
}

async fn bad_requests_name_every_fault(backend: Backend) {
    let app = TestApp::start(backend).await;
    let game = app.add_game(&games::big_match()).await;
    let faults = async |settings| app.post("/v1/jobs", &json!({"game_id": game, "settings": settings})).await.faults();
    let scalars = json!({"method": "value_iteration", "tolerance": -1, "step_size": 0.1, "sead": 1});
    assert_eq!(faults(scalars).await, ["settings.sead", "settings.tolerance", "settings.step_size"]);
    let opponent = json!({"opponent": {"player": "column", "policy": [[0.5, 0.4], [1]]}});
    assert_eq!(faults(opponent).await, ["settings.opponent.policy[0]"]);
    assert_eq!(faults(json!({"initial": {"job_id": game}})).await, ["settings.initial.job_id"]);
    assert_eq!(app.post("/v1/jobs", &json!({})).await.faults(), ["game_id"]);
    app.post_bytes("/v1/jobs", "{\"game_id\": ").await.problem(422, "invalid_input");
    app.post("/v1/jobs", &json!({"game_id": uuid::Uuid::nil()})).await.problem(404, "not_found");
    assert_eq!(app.database.rows(&["jobs", "artifacts"]).await, 0);
}

async fn a_limit_ends_a_job_with_advice(backend: Backend) {
    let app = TestApp::start(backend).await;
    let game = app.add_game(&games::big_match()).await;
    for (setting, limit, termination) in
        [("max_iterations", json!(5), "iteration_limit"), ("time_limit_seconds", json!(0.05), "time_limit")]
    {
        let mut settings = endless();
        settings[setting] = limit;
        let job = app.submit(&game, settings).await;
        let result = app.result(&job).await;
        assert_eq!(json!([result["converged"], result["termination"]]), json!([false, termination]));
        assert_mentions(&result["warnings"], setting);
        assert_eq!(app.job(&job).await["status"], "succeeded");
    }
}

async fn cancel_keeps_the_best_result_so_far(backend: Backend) {
    let app = TestApp::start(backend).await;
    let job = app.submit(&app.add_game(&games::big_match()).await, endless()).await;
    app.running(&job).await;
    app.cancel(&job).await;
    let ended = app.done(&job).await;
    let result = app.result(&job).await;
    assert_eq!(json!([ended["status"], ended["termination"]]), json!(["cancelled", "cancelled"]));
    assert_eq!(json!([result["converged"], result["termination"]]), json!([false, "cancelled"]));
    assert!(result["lower"][0].as_f64().unwrap() <= 5.0 && 5.0 <= result["upper"][0].as_f64().unwrap());
    assert_eq!(app.cancel(&job).await, ended);
}

async fn a_queued_job_is_cancelled_without_a_result(backend: Backend) {
    let app = TestApp::with(backend, &["--workers", "0"]).await;
    let job = app.submit(&app.add_game(&games::matrix()).await, json!({})).await;
    let ended = app.cancel(&job).await;
    assert_eq!(json!([ended["status"], ended["done"], ended["attempt"]]), json!(["cancelled", true, 0]));
    app.get(&format!("/v1/jobs/{job}/result")).await.problem(409, "no_result");
    app.post_bytes(&format!("/v1/jobs/{}/cancel", uuid::Uuid::nil()), "").await.problem(404, "not_found");
}

async fn deleting_a_running_job_frees_its_worker(backend: Backend) {
    let app = TestApp::with(backend, &["--workers", "1"]).await;
    let job = app.submit(&app.add_game(&games::big_match()).await, endless()).await;
    app.running(&job).await;
    let events = app.events(&job).await;
    app.delete(&format!("/v1/jobs/{job}")).await.expect(204);
    assert_eq!(events.last().await.unwrap().0, "deleted");
    until("the worker to stop", async || app.metric("saddlepoint_workers_busy").await == 0.0).await;
    assert_eq!(app.database.rows(&["jobs", "artifacts", "metrics"]).await, 0);
    assert_near(&app.post("/v1/solve", &games::matrix()).await.ok()["value"], 0.2, 1e-5);
}

async fn a_short_job_passes_a_long_one(backend: Backend) {
    let app = TestApp::start(backend).await;
    let game = app.add_game(&games::big_match()).await;
    let long = app.submit(&game, endless()).await;
    let short = app.submit(&game, json!({})).await;
    assert_eq!(app.done(&short).await["status"], "succeeded");
    assert_eq!(app.job(&long).await["status"], "running");
}

async fn lists_are_filtered(backend: Backend) {
    let app = TestApp::with(backend, &["--workers", "0"]).await;
    let first = app.add_game(&games::matrix()).await;
    let second = app.add_game(&games::matrix()).await;
    let mut jobs = Vec::new();
    for game in [&first, &second, &first] {
        jobs.push(app.submit(game, json!({})).await);
    }
    app.cancel(&jobs[0]).await;
    for (filter, expected) in [
        ("limit=1".to_owned(), vec![2, 1, 0]),
        ("status=queued".to_owned(), vec![2, 1]),
        (format!("game_id={first}"), vec![2, 0]),
        (format!("game_id={first}&status=cancelled"), vec![0]),
        ("status=failed".to_owned(), vec![]),
    ] {
        let listed: Vec<String> = app.list(&format!("/v1/jobs?{filter}")).await.iter().map(id_of).collect();
        assert_eq!(listed, expected.into_iter().map(|index| jobs[index].clone()).collect::<Vec<_>>(), "{filter}");
    }
    assert_eq!(app.get("/v1/jobs?status=done&game_id=7").await.faults(), ["status", "game_id"]);
}

async fn retries_with_one_key_make_one_job(backend: Backend) {
    let app = TestApp::start(backend).await;
    let other = TestApp::on(&app.database, &[]);
    let game = app.add_game(&games::matrix()).await;
    let submit = |node: &TestApp, body: String| {
        Reply::to(node.request(Method::POST, "/v1/jobs").header("idempotency-key", "key").body(body))
    };
    let body = format!(r#"{{"game_id":"{game}","settings":{{}}}}"#);
    let replies = join_all([&app, &other].repeat(4).into_iter().map(|node| submit(node, body.clone()))).await;
    let respelled = submit(&app, format!(r#"{{ "settings": {{}}, "game_id": "{game}" }}"#)).await;
    assert!(replies.iter().all(|reply| id_of(&reply.expect(202)) == id_of(&respelled.expect(202))));
    let changed = json!({"game_id": game, "settings": {"polish": false}});
    submit(&other, changed.to_string()).await.problem(422, "idempotency_key_reused");
    assert_eq!(app.database.rows(&["jobs"]).await, 1);
}

async fn a_warm_start_begins_at_the_answer(backend: Backend) {
    let app = TestApp::start(backend).await;
    let solved = app.post("/v1/solve?tolerance=1e-10&labels=true", &games::big_match()).await.ok();
    let twin = app.add_game(&games::big_match()).await;
    let gap_after_one_step = async |initial: Value| {
        let settings = json!({"method": "ogda_plain", "max_iterations": 1, "initial": initial});
        app.result(&app.submit(&twin, settings).await).await["gap"].as_f64().unwrap()
    };
    let given = json!({"row_policy": solved["row_policy"], "column_policy": solved["column_policy"], "critic": solved["values"]});
    assert!(gap_after_one_step(json!(null)).await > 1.0);
    assert!(gap_after_one_step(json!({"job_id": solved["job_id"]})).await < 1e-8);
    assert!(gap_after_one_step(given).await < 1e-8);

    let misfit = app.add_game(&games::matrix()).await;
    let request = json!({"game_id": misfit, "settings": {"initial": {"job_id": solved["job_id"]}}});
    assert_mentions(&app.post("/v1/jobs", &request).await.problem(422, "invalid_input")["detail"], "another shape");
}

/// Against even play the matrix's rows pay 1/2 and 0.
async fn a_fixed_opponent_is_exploited(backend: Backend) {
    let app = TestApp::start(backend).await;
    let settings = json!({"opponent": {"player": "column", "policy": "uniform"}});
    let result = app.result(&app.submit(&app.add_game(&games::matrix()).await, settings).await).await;
    assert_eq!(json!([result["converged"], result["column_policy"]]), json!([true, [[0.5, 0.5]]]));
    assert_near(&result["value"], 0.5, 1e-5);
}

async fn events_end_with_done_for_early_and_late_clients(backend: Backend) {
    let app = TestApp::start(backend).await;
    let job = app.submit(&app.add_game(&games::big_match()).await, endless()).await;
    let mut early = app.events(&job).await;
    let (name, progress) = early.next().await.unwrap();
    assert_eq!((name.as_str(), &progress["phase"]), ("progress", &json!("ogda")));
    app.cancel(&job).await;
    let done = Some(("done".to_owned(), app.done(&job).await));
    assert_eq!(early.last().await, done);
    assert_eq!(app.events(&job).await.last().await, done);
}

async fn any_node_follows_and_cancels_a_job(backend: Backend) {
    let first = TestApp::with(backend, &["--workers", "0"]).await;
    let second = TestApp::on(&first.database, &["--workers", "0"]);
    let worker = TestApp::worker(&first.database, &[]);
    let job = first.submit(&first.add_game(&games::big_match()).await, endless()).await;
    let events = first.events(&job).await;
    second.running(&job).await;
    assert_eq!(worker.metric("saddlepoint_workers_busy").await, 1.0);
    second.cancel(&job).await;
    assert_eq!(events.last().await.unwrap().1["status"], "cancelled");
    assert_eq!(first.result(&job).await, second.result(&job).await);
}
