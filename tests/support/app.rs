//! A running `saddlepoint` process, and a client for it.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, ExitStatus, Stdio};

use reqwest::{Body, Client, Method, RequestBuilder};
use serde_json::{Value, json};
use tempfile::NamedTempFile;

use super::{Backend, Database, Events, PATIENCE, Reply, eventually};

/// The binary that Cargo built, or that `SADDLEPOINT_TEST_BINARY` names, free of any settings in the environment.
pub fn command() -> Command {
    let binary = std::env::var_os("SADDLEPOINT_TEST_BINARY").unwrap_or(env!("CARGO_BIN_EXE_saddlepoint").into());
    let mut command = Command::new(binary);
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("SADDLEPOINT_")) {
        command.env_remove(name);
    }
    command
}

/// The one line with which a command must fail.
#[track_caller]
pub fn failure_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr).into_owned();
    assert_eq!((output.status.code(), message.lines().count()), (Some(1), 1), "{message}");
    message
}

/// Settings for a job that runs until it is stopped.
pub fn endless() -> Value {
    json!({"method": "ogda_plain", "tolerance": 0, "max_iterations": 10_000_000_000u64, "step_size": 1e-9})
}

#[track_caller]
pub fn id_of(resource: &Value) -> String {
    resource["id"].as_str().unwrap_or_else(|| panic!("no id in {resource}")).to_owned()
}

/// Dropping it kills the process. A test that fails shows the end of the log.
pub struct TestApp {
    /// As in `http://127.0.0.1:40123`.
    pub url: String,
    /// What the process printed at its start.
    pub greeting: String,
    pub database: Database,
    /// Sent with every request, if set.
    pub key: Option<String>,
    client: Client,
    process: Child,
    log: NamedTempFile,
}

impl TestApp {
    pub async fn start(backend: Backend) -> Self {
        Self::with(backend, &[]).await
    }

    pub async fn with(backend: Backend, flags: &[&str]) -> Self {
        Self::on(&Database::new(backend).await, flags)
    }

    /// A server on a database that others use, or have used.
    pub fn on(database: &Database, flags: &[&str]) -> Self {
        Self::spawn(command().arg("serve").args(flags), database)
    }

    pub fn worker(database: &Database, flags: &[&str]) -> Self {
        Self::spawn(command().arg("worker").args(flags), database)
    }

    /// Runs any command that ends up as `saddlepoint serve` or `worker`, and returns once it is ready.
    pub fn spawn(command: &mut Command, database: &Database) -> Self {
        let log = NamedTempFile::new().unwrap();
        command.env("SADDLEPOINT_LISTEN", "127.0.0.1:0").env("SADDLEPOINT_DATABASE", database.url());
        let mut process = command.stdout(Stdio::piped()).stderr(log.reopen().unwrap()).spawn().unwrap();
        let mut output = BufReader::new(process.stdout.take().unwrap());
        // The greeting is one write, so it is read as one.
        let greeting = String::from_utf8_lossy(output.fill_buf().unwrap()).into_owned();
        let url = greeting.split_whitespace().find(|word| word.starts_with("http://")).unwrap_or_default().to_owned();
        let client = Client::builder().no_proxy().timeout(PATIENCE).build().unwrap();
        let app = Self { url, greeting, database: database.clone(), key: None, client, process, log };
        assert!(!app.url.is_empty(), "the process did not start");
        app
    }

    pub fn address(&self) -> &str {
        self.url.trim_start_matches("http://")
    }

    pub fn pid(&self) -> u32 {
        self.process.id()
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(self.log.path()).unwrap_or_default()
    }

    /// Sends a signal by its name: `TERM`, `STOP`, `CONT`.
    pub fn signal(&self, name: &str) {
        let sent = Command::new("sh").arg("-c").arg(format!("kill -{name} {}", self.pid())).status();
        assert!(sent.unwrap().success());
    }

    /// Sends SIGTERM, and waits for the process to end.
    pub async fn stop(&mut self) -> ExitStatus {
        self.signal("TERM");
        eventually("the process to end", async || self.process.try_wait().unwrap()).await
    }

    /// Sends SIGKILL, and waits for the process to end.
    pub fn kill(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }

    /// A request to add headers to. [`Reply::to`] sends it.
    pub fn request(&self, method: Method, path: &str) -> RequestBuilder {
        let request = self.client.request(method, format!("{}{path}", self.url));
        match &self.key {
            Some(key) => request.bearer_auth(key),
            None => request,
        }
    }

    pub async fn get(&self, path: &str) -> Reply {
        Reply::to(self.request(Method::GET, path)).await
    }

    pub async fn post(&self, path: &str, body: &Value) -> Reply {
        Reply::to(self.request(Method::POST, path).json(body)).await
    }

    pub async fn post_bytes(&self, path: &str, body: impl Into<Body>) -> Reply {
        Reply::to(self.request(Method::POST, path).body(body)).await
    }

    pub async fn delete(&self, path: &str) -> Reply {
        Reply::to(self.request(Method::DELETE, path)).await
    }

    /// Every item of a list, page after page.
    pub async fn list(&self, path: &str) -> Vec<Value> {
        let mut items = Vec::new();
        let mut next = path.to_owned();
        loop {
            let page = self.get(&next).await.ok();
            items.extend_from_slice(page["items"].as_array().unwrap());
            let Some(cursor) = page["next"].as_str() else { return items };
            next = format!("{path}{}cursor={cursor}", if path.contains('?') { '&' } else { '?' });
        }
    }

    /// Stores a game, and gives its id.
    pub async fn add_game(&self, game: &Value) -> String {
        id_of(&self.post("/v1/games", game).await.expect(201))
    }

    /// Submits a job, and gives its id.
    pub async fn submit(&self, game_id: &str, settings: Value) -> String {
        id_of(&self.post("/v1/jobs", &json!({"game_id": game_id, "settings": settings})).await.expect(202))
    }

    pub async fn job(&self, id: &str) -> Value {
        self.get(&format!("/v1/jobs/{id}")).await.ok()
    }

    /// The job, once a worker has reported on it.
    pub async fn running(&self, id: &str) -> Value {
        let is_under_way = |job: &Value| job["status"] == "running" && !job["progress"].is_null();
        eventually("the job to run", async || Some(self.job(id).await).filter(is_under_way)).await
    }

    /// The job, once it is done.
    pub async fn done(&self, id: &str) -> Value {
        let wait = || self.request(Method::GET, &format!("/v1/jobs/{id}")).header("prefer", "wait=30");
        eventually("the job to end", async || Some(Reply::to(wait()).await.ok()).filter(|job| job["done"] == true))
            .await
    }

    /// The job's result, once it is done.
    pub async fn result(&self, id: &str) -> Value {
        self.done(id).await;
        self.get(&format!("/v1/jobs/{id}/result")).await.ok()
    }

    pub async fn cancel(&self, id: &str) -> Value {
        self.post_bytes(&format!("/v1/jobs/{id}/cancel"), "").await.ok()
    }

    pub async fn events(&self, id: &str) -> Events {
        Events::open(self.request(Method::GET, &format!("/v1/jobs/{id}/events"))).await
    }

    /// A series in `/metrics`, as in `saddlepoint_jobs_queued`; 0 if it is not there yet.
    pub async fn metric(&self, series: &str) -> f64 {
        let text = self.get("/metrics").await.text();
        text.lines().find_map(|line| line.strip_prefix(series)?.strip_prefix(' ')?.parse().ok()).unwrap_or(0.0)
    }
}

impl Drop for TestApp {
    fn drop(&mut self) {
        self.kill();
        if std::thread::panicking() {
            let log = self.log();
            let lines: Vec<&str> = log.lines().collect();
            eprintln!("The log of {} ends:\n{}", self.url, lines[lines.len().saturating_sub(15)..].join("\n"));
        }
    }
}
