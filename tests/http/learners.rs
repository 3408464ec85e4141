//! `/v1/learners`.

use futures_util::future::join_all;
use serde_json::{Value, json};

use crate::support::{Backend, TestApp, assert_near, id_of, on_both_databases};

on_both_databases!(
    one_step_is_the_papers_update,
    learns_the_better_action_at_any_payoff_scale,
    racing_posts_to_any_node_count_once,
    a_bad_batch_changes_nothing,
    bad_designs_are_refused,
    a_restart_changes_no_bit,
);

fn design() -> Value {
    json!({"discount": 0.5, "actions": {"here": ["good", "bad"], "there": ["stay"]}})
}

/// The good action pays `scale`, the bad one nothing. One is given by name and one by index.
fn batch(iteration: u64, scale: f64) -> Value {
    json!({"iteration": iteration, "observations": [
        {"state": "here", "action": "good", "payoff": scale, "next_state": null},
        {"state": 0, "action": 1, "payoff": 0, "next_state": "there"},
    ]})
}

/// Gives the learner's path.
async fn create(app: &TestApp, design: &Value) -> String {
    format!("/v1/learners/{}", id_of(&app.post("/v1/learners", design).await.expect(201)))
}

/// With step 0.2 and gradient (1, 0), each projected step moves 0.1. A fifth of the behavior is uniform.
async fn one_step_is_the_papers_update(backend: Backend) {
    let app = TestApp::start(backend).await;
    let mut design = design();
    design["step_size"] = json!(0.2);
    design["exploration"] = json!(0.4);
    let path = create(&app, &design).await;
    let fresh = app.get(&path).await.ok();
    assert_eq!(
        json!([fresh["iteration"], fresh["policy"], fresh["critic"]]),
        json!([0, [[0.5, 0.5], [1.0]], [0.0, 0.0]])
    );

    let learner = app.post(&format!("{path}/steps?labels=true"), &batch(0, 1.0)).await.ok();
    assert_eq!(learner["iteration"], 1);
    assert_near(&learner["policy"]["here"]["good"], 0.6, 1e-12);
    assert_near(&learner["behavior_policy"]["here"]["good"], 0.8 * 0.7 + 0.1, 1e-12);
    assert_near(&learner["critic"]["here"], 0.5, 1e-12);
    assert_eq!(learner["coverage"], json!({"states_seen": 1, "states": 2, "actions_seen": 2, "actions": 3}));

    assert_eq!(app.list("/v1/learners").await[0]["iteration"], 1);
    app.delete(&path).await.expect(204);
    app.post(&format!("{path}/steps"), &batch(1, 1.0)).await.problem(404, "not_found");
}

async fn learns_the_better_action_at_any_payoff_scale(backend: Backend) {
    let app = TestApp::start(backend).await;
    for (objective, scale, share) in [("maximize", 1e-9, 1.0), ("maximize", 1e9, 1.0), ("minimize", 1.0, 0.0)] {
        let mut design = design();
        design["objective"] = json!(objective);
        let path = create(&app, &design).await;
        for iteration in 0..15 {
            app.post(&format!("{path}/steps"), &batch(iteration, scale)).await.ok();
        }
        assert_near(&app.get(&path).await.ok()["policy"][0][0], share, 1e-9);
    }
}

async fn racing_posts_to_any_node_count_once(backend: Backend) {
    let app = TestApp::start(backend).await;
    let other = TestApp::on(&app.database, &[]);
    let path = create(&app, &design()).await;
    let steps = format!("{path}/steps");
    let batch = batch(0, 1.0);
    let replies = join_all([&app, &other].repeat(4).into_iter().map(|node| node.post(&steps, &batch))).await;
    let (won, lost): (Vec<_>, Vec<_>) = replies.iter().partition(|reply| reply.status == 200);
    lost.iter().for_each(|reply| _ = reply.problem(409, "stale_iteration"));
    let learner = other.get(&path).await.ok();
    assert_eq!((won.len(), &learner["iteration"], &learner["policy"]), (1, &json!(1), &won[0].ok()["policy"]));
}

async fn a_bad_batch_changes_nothing(backend: Backend) {
    let app = TestApp::start(backend).await;
    let path = create(&app, &design()).await;
    let before = app.get(&path).await.ok();
    let steps = format!("{path}/steps");
    let bad = json!({"iteration": 0, "observations": [
        {"state": "here", "action": "good", "payoff": 1, "next_state": "here"},
        {"state": "there", "action": "good", "payoff": 1e200, "next_state": 2},
        {"state": "her", "action": 0, "payoff": 0},
    ]});
    let places = ["[1].action", "[1].payoff", "[1].next_state", "[2].state", "[2].next_state"];
    assert_eq!(app.post(&steps, &bad).await.faults(), places.map(|place| format!("observations{place}")));
    assert_eq!(app.post(&steps, &json!({"iteration": 0, "observations": []})).await.faults(), ["observations"]);
    app.post(&steps, &batch(1, 1.0)).await.problem(409, "stale_iteration");
    assert_eq!(app.get(&path).await.ok(), before);
}

async fn bad_designs_are_refused(backend: Backend) {
    let app = TestApp::start(backend).await;
    let design = json!({"discount": 1.5, "actions": [2, 0], "exploration": 2});
    assert_eq!(app.post("/v1/learners", &design).await.faults(), ["discount", "actions[1]", "exploration"]);
    let repeated = json!({"discount": 0, "actions": {"only": ["a", "a"]}});
    assert_eq!(app.post("/v1/learners", &repeated).await.faults(), ["actions.only"]);
    app.post("/v1/learners", &json!({"discount": 0, "actions": [1u64 << 40]})).await.problem(413, "too_large");
    assert_eq!(app.database.rows(&["learners"]).await, 0);
}

/// The second state has so many actions that the learner is stored in chunks.
async fn a_restart_changes_no_bit(backend: Backend) {
    let mut app = TestApp::start(backend).await;
    let design = json!({"discount": 0.5, "actions": [2, 70_000]});
    let batch = |iteration: u64| {
        let seen = |action: u64| json!({"state": 0, "action": action, "payoff": 0.1 * action as f64, "next_state": 0});
        json!({"iteration": iteration, "observations": [seen(0), seen(1)]})
    };
    let steady = create(&app, &design).await;
    let disturbed = create(&app, &design).await;
    for (path, iteration) in [(&steady, 0), (&steady, 1), (&disturbed, 0)] {
        app.post(&format!("{path}/steps"), &batch(iteration)).await.ok();
    }
    app.kill();
    let app = TestApp::on(&app.database, &[]);
    let disturbed = app.post(&format!("{disturbed}/steps"), &batch(1)).await.ok();
    let steady = app.get(&steady).await.ok();
    assert!(["iteration", "policy", "behavior_policy", "critic"].iter().all(|field| disturbed[field] == steady[field]));
}
