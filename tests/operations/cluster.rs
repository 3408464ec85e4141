//! Two API nodes and three workers, as separate processes on one PostgreSQL.

use std::time::{Duration, Instant};

use futures_util::future::join_all;
use reqwest::Method;
use serde_json::{Value, json};
use tokio::time::sleep;

use crate::harness::clients::{Clients, trace};
use crate::harness::postgres::Postgres;
use crate::harness::process::successes;
use crate::quick_or_long;
use crate::support::{Backend, Database, Reply, TestApp, assert_near, endless, eventually, games, id_of, until};

const ONE_JOB: [&str; 4] = ["--workers", "1", "--threads", "1"];

struct Cluster {
    apis: Vec<TestApp>,
    workers: Vec<TestApp>,
}

impl Cluster {
    async fn start() -> Self {
        Self::on(&Database::new(Backend::Postgres).await)
    }

    /// All five start at once, and so race to migrate.
    fn on(database: &Database) -> Self {
        let start = |node| match node {
            0 | 1 => TestApp::on(database, &["--workers", "0"]),
            _ => TestApp::worker(database, &ONE_JOB),
        };
        let mut apis = std::thread::scope(|scope| {
            Vec::from([0, 1, 2, 3, 4].map(|node| scope.spawn(move || start(node))).map(|node| node.join().unwrap()))
        });
        Self { workers: apis.split_off(2), apis }
    }

    fn logs(&self) -> String {
        self.workers.iter().map(TestApp::log).collect()
    }

    /// Takes the worker that holds the only running job out of the list.
    async fn take_busy_worker(&mut self) -> TestApp {
        let busy = eventually("a busy worker", async || {
            let busy = join_all(self.workers.iter().map(|worker| worker.metric("saddlepoint_workers_busy"))).await;
            busy.iter().position(|&jobs| jobs == 1.0)
        });
        let index = busy.await;
        self.workers.remove(index)
    }

    /// A job that reports all the time, once it has a checkpoint.
    async fn long_job(&self) -> (String, String) {
        let api = &self.apis[0];
        let game = api.add_game(&games::scattered(20, 4, 0.9)).await;
        let job = api.submit(&game, reporting(endless())).await;
        let checkpoints = "SELECT COUNT(*) FROM artifacts WHERE kind = 'checkpoint'";
        until("a checkpoint", async || api.database.number(checkpoints).await == 1).await;
        (game, job)
    }
}

fn reporting(mut settings: Value) -> Value {
    settings["metrics_every"] = json!(10_000);
    settings["snapshot_every"] = json!(50_000);
    settings
}

#[tokio::test]
#[ignore = "needs PostgreSQL: set SADDLEPOINT_TEST_POSTGRES to a URL that may create databases"]
async fn nodes_start_and_migrate_at_once() {
    for _ in 0..quick_or_long(2, 20) {
        let cluster = Cluster::start().await;
        for node in cluster.apis.iter().chain(&cluster.workers) {
            node.get("/readyz").await.ok();
        }
        assert_near(&cluster.apis[1].post("/v1/solve", &games::matrix()).await.ok()["value"], 0.2, 1e-5);
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL: set SADDLEPOINT_TEST_POSTGRES to a URL that may create databases"]
async fn any_node_answers_for_any_other() {
    let cluster = Cluster::start().await;
    let one = &cluster.apis[0];
    let other = &cluster.apis[1];
    let on_both = async |path: &str, key: &str, body: &Value| {
        let post = |api: &TestApp| Reply::to(api.request(Method::POST, path).header("idempotency-key", key).json(body));
        join_all([one, other].repeat(4).into_iter().map(post)).await
    };

    let game = one.add_game(&games::big_match()).await;
    let replies = on_both("/v1/jobs", "once", &json!({"game_id": game, "settings": endless()})).await;
    let job = id_of(&replies[0].expect(202));
    assert!(replies.iter().all(|reply| id_of(&reply.expect(202)) == job));
    assert_eq!(other.list("/v1/jobs").await.len(), 1);

    let mut events = other.events(&job).await;
    assert_eq!(events.next().await.unwrap().0, "progress");
    let waiting = Reply::to(other.request(Method::GET, &format!("/v1/jobs/{job}")).header("prefer", "wait=60"));
    let cancelling = async {
        sleep(Duration::from_millis(300)).await;
        one.cancel(&job).await
    };
    let (waited, _) = tokio::join!(waiting, cancelling);
    assert_eq!(waited.ok()["status"], "cancelled");
    assert_eq!(events.last().await, Some(("done".into(), waited.ok())));
    assert_eq!(other.result(&job).await, one.result(&job).await);

    let learner = id_of(&one.post("/v1/learners", &json!({"discount": 0.5, "actions": [2]})).await.expect(201));
    for iteration in 0..5 {
        let observation = json!({"state": 0, "action": iteration % 2, "payoff": 1, "next_state": 0});
        let batch = json!({"iteration": iteration, "observations": [observation]});
        let replies = on_both(&format!("/v1/learners/{learner}/steps"), &format!("step-{iteration}"), &batch).await;
        let count = |status| replies.iter().filter(|reply| reply.status == status).count();
        assert_eq!(count(200), 8);
    }
    assert_eq!(other.get(&format!("/v1/learners/{learner}")).await.ok()["iteration"], 5);

    // A node that has the game in its cache must not go on serving it.
    let path = format!("/v1/games/{game}/evaluation");
    let uniform = json!({"row_policy": "uniform", "column_policy": "uniform"});
    other.post(&path, &uniform).await.ok();
    one.delete(&format!("/v1/games/{game}?cascade=true")).await.expect(204);
    other.post(&path, &uniform).await.problem(404, "not_found");
}

#[tokio::test]
#[ignore = "needs PostgreSQL: set SADDLEPOINT_TEST_POSTGRES to a URL that may create databases"]
async fn a_killed_workers_job_resumes_elsewhere_within_thirty_seconds() {
    let mut cluster = Cluster::start().await;
    let (game, job) = cluster.long_job().await;
    let metrics = format!("/v1/jobs/{job}/metrics");
    let first_item = cluster.apis[0].list(&metrics).await.remove(0);

    cluster.take_busy_worker().await.kill();
    let killed = Instant::now();
    let api = &cluster.apis[1];
    let reached = api.job(&job).await["progress"]["iteration"].as_u64();
    until("another worker", async || api.job(&job).await["attempt"] == 2).await;
    println!("taken up {:.1?} after the kill", killed.elapsed());
    assert!(killed.elapsed() < Duration::from_secs(30));

    until("new progress", async || api.job(&job).await["progress"]["iteration"].as_u64() > reached).await;
    api.cancel(&job).await;
    let mut settings = reporting(endless());
    settings["max_iterations"] = api.result(&job).await["iterations"].clone();
    assert_eq!(api.list(&metrics).await[0], first_item, "the job began again, not at its checkpoint");
    assert_eq!(trace(api, &job).await, trace(api, &api.submit(&game, settings).await).await);
}

#[tokio::test]
#[ignore = "needs PostgreSQL: set SADDLEPOINT_TEST_POSTGRES to a URL that may create databases"]
async fn a_worker_paused_past_its_lease_writes_nothing() {
    let mut cluster = Cluster::start().await;
    let (_, job) = cluster.long_job().await;
    let sleeper = cluster.take_busy_worker().await;
    sleeper.signal("STOP");
    let successor = cluster.take_busy_worker().await;
    let api = &cluster.apis[0];
    let database = &cluster.apis[0].database;
    assert_eq!(api.job(&job).await["attempt"], 2);

    // The job stays `running` under a good lease while its holder is still, so any write would be the sleeper's.
    successor.signal("STOP");
    database.execute("UPDATE jobs SET lease_until = lease_until + 3600000").await;
    // Every write to a row, even of the same values, changes its xmin.
    let versions = ["jobs", "artifacts", "metrics"].map(|table| format!("SELECT xmin::text::bigint FROM {table}"));
    let fingerprint = format!("SELECT SUM(xmin)::bigint FROM ({}) AS versions", versions.join(" UNION ALL "));
    let before = database.number(&fingerprint).await;
    sleeper.signal("CONT");
    let lost = r#"saddlepoint_job_attempts_total{outcome="lost"}"#;
    until("the sleeper to give up", async || sleeper.metric(lost).await == 1.0).await;
    assert_eq!(database.number(&fingerprint).await, before);

    cluster.workers.clear();
    assert_near(&api.post("/v1/solve", &games::matrix()).await.ok()["value"], 0.2, 1e-5);
    until("the sleeper to have solved that", async || successes(&sleeper.log()).len() == 1).await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL's server programs"]
async fn restarts_and_crashes_of_postgresql_lose_nothing() {
    let mut postgres = Postgres::start().await;
    let cluster = Cluster::on(&Database::at(&postgres.url()));
    let apis = [&cluster.apis[0], &cluster.apis[1]];
    let mut clients = Clients::new(apis[0]).await;

    for round in 0..quick_or_long(2, 10) {
        let outage = async {
            sleep(Duration::from_millis(1000 + 137 * round)).await;
            postgres.stop(if round % 2 == 0 { "immediate" } else { "fast" });
            for node in [apis[0], &cluster.workers[0]] {
                node.get("/readyz").await.problem(503, "database_unavailable");
                node.get("/healthz").await.ok();
            }
            // Once, in the long form, every lease runs out.
            sleep(Duration::from_secs(if round == 4 { 20 } else { 0 })).await;
            postgres.resume().await;
            for node in cluster.apis.iter().chain(&cluster.workers) {
                until("a node to be ready again", async || node.get("/readyz").await.status == 200).await;
            }
        };
        let working = async {
            loop {
                clients.work(&apis).await;
            }
        };
        tokio::select! { () = outage => {}, () = working => {} }
    }

    clients.audit(apis[1], || cluster.logs()).await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL: set SADDLEPOINT_TEST_POSTGRES to a URL that may create databases"]
async fn every_job_finishes_once_while_nodes_come_and_go() {
    let mut cluster = Cluster::start().await;
    let database = cluster.apis[0].database.clone();
    let mut clients = Clients::new(&cluster.apis[0]).await;
    let mut logs = String::new();

    for round in 0..quick_or_long(3, 20) {
        let api = round % 2;
        let worker = round % 3;
        let apis = [&cluster.apis[0], &cluster.apis[1]];
        let killer = async {
            sleep(Duration::from_millis(700 + 131 * (round as u64 % 7))).await;
            apis[api].signal("KILL");
            // A killed worker's job waits out its lease, and its client with it, so most are stopped gently.
            cluster.workers[worker].signal(if round % 4 == 2 { "KILL" } else { "TERM" });
            sleep(Duration::from_millis(500)).await;
        };
        let working = async {
            clients.work(&apis).await;
            std::future::pending().await
        };
        tokio::select! { () = killer => {}, () = working => {} }
        cluster.workers[worker].stop().await;
        logs += &(cluster.workers[worker].log() + "\n");
        cluster.workers[worker] = TestApp::worker(&database, &ONE_JOB);
        cluster.apis[api] = TestApp::on(&database, &["--workers", "0"]);
    }

    clients.audit(&cluster.apis[0], || logs + &cluster.logs()).await;
}
