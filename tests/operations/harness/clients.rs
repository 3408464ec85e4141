//! Clients that remember what the service acknowledged, repeat what it did not, and in the end hold it to both.

use std::collections::{BTreeSet, HashMap};
use std::time::Duration;

use futures_util::future::join_all;
use reqwest::{Method, RequestBuilder};
use serde_json::{Value, json};

use super::process::successes;
use crate::support::{Reply, TestApp, games, id_of};

/// The jobs take turns at these, from an instant's work to some tenths of a second.
const ITERATIONS: [u64; 4] = [20, 500, 5_000, 50_000];
const SWEEP_LENGTH: usize = 5;

/// A server that is dead, or says that it cannot serve now.
struct Interrupted;

async fn ask(request: RequestBuilder) -> Result<Reply, Interrupted> {
    Reply::try_to(request).await.ok().filter(|reply| reply.status != 503).ok_or(Interrupted)
}

pub struct Clients {
    uploader: Uploader,
    submitters: Vec<Submitter>,
    trainers: Vec<Trainer>,
}

impl Clients {
    pub async fn new(app: &TestApp) -> Self {
        let game_id = app.add_game(&games::scattered(10, 3, 0.9)).await;
        let submitter = |name| Submitter { name, game_id: game_id.clone(), ..Submitter::default() };
        Self {
            uploader: Uploader::default(),
            submitters: (0..3).map(submitter).collect(),
            trainers: vec![Trainer::new(app, 3).await, Trainer::new(app, 20_000).await],
        }
    }

    /// Keeps the servers busy, each in turn, until every client has been interrupted.
    pub async fn work(&mut self, apps: &[&TestApp]) {
        tokio::join!(
            repeat(apps, async |app| self.uploader.upload(app).await),
            join_all(self.submitters.iter_mut().map(|client| repeat(apps, async |app| client.run_jobs(app).await))),
            join_all(self.trainers.iter_mut().map(|client| repeat(apps, async |app| client.step(app).await))),
        );
    }

    /// Checks a service that is well again. `logs` are those of every process that ran jobs.
    pub async fn audit(mut self, app: &TestApp, logs: impl FnOnce() -> String) {
        let games = self.uploader.audit(app).await;
        let mut steps = 0;
        for trainer in &mut self.trainers {
            steps += trainer.audit(app).await;
        }
        for submitter in &mut self.submitters {
            assert!(submitter.run_jobs(app).await.is_ok());
        }
        let jobs: Vec<&Value> = self.submitters.iter().flat_map(|submitter| &submitter.finished).collect();
        audit_jobs(app, &jobs).await;
        let logged = successes(&logs());
        assert!(!logged.is_empty());
        assert_eq!(logged.len(), BTreeSet::from_iter(&logged).len(), "a job finished twice");
        let resumed = jobs.iter().filter(|job| job["attempt"] != 1).count();
        println!("{games} games, {steps} learner steps and {} jobs ({resumed} resumed) are all there", jobs.len());
    }
}

async fn repeat(apps: &[&TestApp], mut act: impl AsyncFnMut(&TestApp) -> Result<(), Interrupted>) {
    for app in apps.iter().cycle() {
        if act(app).await.is_err() {
            return;
        }
        tokio::time::sleep(Duration::from_millis(5)).await;
    }
}

#[derive(Default)]
struct Uploader {
    sent: u64,
    acknowledged: Vec<String>,
}

impl Uploader {
    /// One in 25 is large enough to be stored in several commits.
    fn payoffs(number: u64) -> Vec<Vec<u64>> {
        let side = if number % 25 == 1 { 400 } else { 3 };
        (0..side).map(|row| (0..side).map(|column| (number + row * column) % 97).collect()).collect()
    }

    async fn upload(&mut self, app: &TestApp) -> Result<(), Interrupted> {
        self.sent += 1;
        let request = app.request(Method::POST, &format!("/v1/games?name={}", self.sent));
        self.acknowledged.push(id_of(&ask(request.json(&Self::payoffs(self.sent))).await?.expect(201)));
        Ok(())
    }

    /// An upload that got no answer may be there or not, but never in part.
    async fn audit(&self, app: &TestApp) -> usize {
        let mut stored = HashMap::new();
        for game in app.list("/v1/games?limit=1000").await {
            let Some(number) = game["name"].as_str().map(|name| name.parse().unwrap()) else { continue };
            assert_eq!(stored.insert(number, id_of(&game)), None, "game {number} was stored twice");
            let definition = app.get(&format!("/v1/games/{}/definition", id_of(&game))).await.ok();
            let read: Vec<Vec<f64>> = serde_json::from_value(definition["states"][0]["payoffs"].clone()).unwrap();
            let sent = Self::payoffs(number).into_iter().flatten().map(|payoff| payoff as f64);
            assert!(read.into_iter().flatten().eq(sent), "game {number} is damaged");
        }
        let stored = BTreeSet::from_iter(stored.into_values());
        assert!(!self.acknowledged.is_empty());
        assert_eq!(self.acknowledged.iter().find(|&id| !stored.contains(id)), None, "a game was lost");
        self.acknowledged.len()
    }
}

#[derive(Default)]
struct Submitter {
    name: usize,
    game_id: String,
    submissions: usize,
    unfinished: Vec<String>,
    /// Each as it was when first seen to be done.
    finished: Vec<Value>,
}

fn plain(iterations: u64) -> Value {
    json!({"method": "ogda_plain", "tolerance": 0, "max_iterations": iterations, "step_size": 1e-4})
}

impl Submitter {
    /// Submits a job or a sweep, unless the last is unfinished, and waits for it.
    async fn run_jobs(&mut self, app: &TestApp) -> Result<(), Interrupted> {
        if self.unfinished.is_empty() {
            self.unfinished = self.submit(app).await?;
            self.submissions += 1;
        }
        while let Some(id) = self.unfinished.last() {
            let job = ask(app.request(Method::GET, &format!("/v1/jobs/{id}")).header("prefer", "wait=5")).await?.ok();
            if job["done"] == true {
                self.finished.push(job);
                self.unfinished.pop();
            }
        }
        Ok(())
    }

    async fn submit(&self, app: &TestApp) -> Result<Vec<String>, Interrupted> {
        let key = format!("client-{}-{}", self.name, self.submissions);
        let post = |path| app.request(Method::POST, path).header("idempotency-key", &key);
        let job = |iterations| json!({"game_id": self.game_id, "settings": plain(iterations)});
        match ITERATIONS.get((self.name + self.submissions) % (ITERATIONS.len() + 1)) {
            Some(&iterations) => Ok(vec![id_of(&ask(post("/v1/jobs").json(&job(iterations))).await?.expect(202))]),
            None => {
                let sweep = json!({"label": key, "jobs": vec![job(ITERATIONS[0]); SWEEP_LENGTH]});
                let sweep = ask(post("/v1/sweeps").json(&sweep)).await?.expect(202);
                Ok(serde_json::from_value(sweep["job_ids"].clone()).unwrap())
            }
        }
    }
}

async fn audit_jobs(app: &TestApp, jobs: &[&Value]) {
    let stored: HashMap<_, _> =
        app.list("/v1/jobs?limit=1000").await.into_iter().map(|job| (id_of(&job), job)).collect();
    assert_eq!(stored.len(), jobs.len(), "a submission was lost, or applied twice or in part");
    let mut undisturbed = HashMap::new();
    for iterations in ITERATIONS {
        let id = app.submit(jobs[0]["game_id"].as_str().unwrap(), plain(iterations)).await;
        undisturbed.insert(iterations, trace(app, &id).await);
    }
    for &job in jobs {
        assert_eq!(job["status"], "succeeded", "{job}");
        assert_eq!(job, &stored[&id_of(job)], "a job changed after it was done");
        let iterations = job["settings"]["max_iterations"].as_u64().unwrap();
        assert_eq!(trace(app, &id_of(job)).await, undisturbed[&iterations], "{job}");
    }
}

/// A job's result and history, to the bit, without its ids and times.
pub async fn trace(app: &TestApp, id: &str) -> Value {
    let result = app.result(id).await;
    let metrics = app.list(&format!("/v1/jobs/{id}/metrics")).await;
    json!({
        "result": (["iterations", "gap", "values", "row_policy", "column_policy"].map(|field| &result[field])),
        "metrics": Vec::from_iter(metrics.iter().map(|item| [&item["iteration"], &item["gap"], &item["value"]])),
        "snapshots": app.list(&format!("/v1/jobs/{id}/snapshots")).await,
    })
}

struct Trainer {
    id: String,
    /// With many, the learner is stored in several commits.
    states: usize,
    steps: u64,
    unanswered: bool,
}

impl Trainer {
    async fn new(app: &TestApp, states: usize) -> Self {
        let design = json!({"discount": 0.9, "actions": vec![3; states], "step_size": 1e-3});
        Self { id: id_of(&app.post("/v1/learners", &design).await.expect(201)), states, steps: 0, unanswered: false }
    }

    async fn step(&mut self, app: &TestApp) -> Result<(), Interrupted> {
        let observe = |n: u64| {
            let payoff = ((self.steps * 7 + n * n) % 11) as f64;
            json!({"state": n % 3, "action": n / 3, "payoff": payoff, "next_state": (n + self.steps) % 3})
        };
        let batch = json!({"iteration": self.steps, "observations": Vec::from_iter((0..9).map(observe))});
        let is_retry = std::mem::replace(&mut self.unanswered, true);
        let reply = ask(app.request(Method::POST, &format!("/v1/learners/{}/steps", self.id)).json(&batch)).await?;
        // Only a retry may find that its step was taken. After a lost step, the next one would be refused too.
        if reply.status == 409 && is_retry {
            let learner = ask(app.request(Method::GET, &format!("/v1/learners/{}", self.id))).await?.ok();
            assert_eq!(learner["iteration"], self.steps + 1);
        } else {
            assert_eq!(reply.status, 200, "{}", reply.text());
        }
        self.steps += 1;
        self.unanswered = false;
        Ok(())
    }

    /// The learner must equal one that is given each of its batches once, in peace.
    async fn audit(&mut self, app: &TestApp) -> u64 {
        assert!(self.step(app).await.is_ok());
        let mut twin = Self::new(app, self.states).await;
        while twin.steps < self.steps {
            assert!(twin.step(app).await.is_ok());
        }
        let get = async |id: &str| app.get(&format!("/v1/learners/{id}")).await.ok();
        let learner = get(&self.id).await;
        let twin = get(&twin.id).await;
        for field in ["iteration", "policy", "behavior_policy", "critic"] {
            assert!(learner[field] == twin[field], "the learner's {field} is not that of {} steps", self.steps);
        }
        self.steps
    }
}
