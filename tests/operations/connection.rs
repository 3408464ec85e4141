//! The connection to PostgreSQL: TLS, poolers, sockets, unusual defaults, and a password that is never shown.

use std::process::{Command, Stdio};

use futures_util::future::join_all;
use serde_json::json;

use crate::harness::postgres::{PASSWORD, Postgres, SECRET};
use crate::support::{Database, TestApp, assert_near, command, games, until};

/// All that a worker prints when it cannot start on this URL.
async fn failure(url: &str) -> String {
    failure_with(command(), url).await
}

async fn failure_with(mut worker: Command, url: &str) -> String {
    worker.args(["worker", "--log", "trace"]).env("SADDLEPOINT_DATABASE", url);
    let output = tempfile::NamedTempFile::new().unwrap();
    let file = || Stdio::from(output.as_file().try_clone().unwrap());
    let mut worker = worker.stdout(file()).stderr(file()).spawn().unwrap();
    let printed = || std::fs::read_to_string(output.path()).unwrap();
    until("the worker to give up", async || worker.try_wait().unwrap().is_some() || printed().contains("is working"))
        .await;
    let _ = worker.kill();
    assert_eq!(worker.wait().unwrap().code(), Some(1), "it started on {url}");
    printed()
}

#[tokio::test]
#[ignore = "needs PostgreSQL's server programs, and openssl"]
async fn tls_is_used_and_the_certificate_is_checked() {
    let postgres = Postgres::start_with_tls().await;
    let trusting = |authority| {
        format!("{}?sslmode=verify-full&sslrootcert={}", postgres.url(), postgres.file(authority).display())
    };

    let app = TestApp::on(&Database::at(&trusting("trusted.crt")), &[]);
    assert_near(&app.post("/v1/solve", &games::matrix()).await.ok()["value"], 0.2, 1e-5);
    let listeners =
        "SELECT COUNT(*) FROM pg_stat_activity JOIN pg_stat_ssl USING (pid) WHERE ssl AND query LIKE 'LISTEN%'";
    until("notifications over TLS", async || app.database.number(listeners).await == 1).await;

    for (url, cause) in [
        (trusting("other.crt"), "UnknownIssuer"),
        (trusting("other.crt").replace("verify-full", "require"), "UnknownIssuer"),
        (trusting("trusted.crt").replace("@localhost", "@127.0.0.1"), "not valid for name"),
        (format!("{}?sslmode=disable", postgres.url()), "no encryption"),
    ] {
        let printed = failure(&url).await;
        assert!(printed.contains(cause), "expected {cause:?} in {printed}");
    }

    // An authority that the system trusts counts only if no sslrootcert is given.
    let trusting_system = || {
        let mut worker = command();
        worker.env("SSL_CERT_FILE", postgres.file("trusted.crt"));
        worker
    };
    assert!(failure_with(trusting_system(), &trusting("other.crt")).await.contains("UnknownIssuer"));
    TestApp::spawn(trusting_system().arg("worker"), &Database::at(&format!("{}?sslrootcert=system", postgres.url())));
}

async fn assert_solves(url: &str) {
    let app = TestApp::on(&Database::at(url), &[]);
    assert_near(&app.post("/v1/solve", &games::matrix()).await.ok()["value"], 0.2, 1e-5);
}

#[tokio::test]
#[ignore = "needs PostgreSQL's server programs, openssl and PgBouncer"]
async fn usual_set_ups_work_or_say_what_to_change() {
    let postgres = Postgres::start_with_old_certificate().await;
    let checked = format!("{}?sslmode=verify-full&sslrootcert={}", postgres.url(), postgres.file("root.crt").display());
    assert!(failure(&checked).await.contains("-addext subjectAltName=DNS:HOST"));

    let socket = format!("{}?host={}", postgres.url().replace("@localhost", "@"), postgres.file("data").display());
    assert_solves(&socket).await;

    let (_pooler, url) = postgres.pooled("").await;
    assert!(failure(&url).await.contains("ignore_startup_parameters = extra_float_digits"));
    let (_pooler, url) = postgres.pooled("ignore_startup_parameters = extra_float_digits").await;
    assert_solves(&url).await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL's server programs"]
async fn a_database_with_unusual_defaults_serves_like_any() {
    let postgres = Postgres::start().await;
    let admin = Database::at(&postgres.url());
    admin.execute("CREATE DATABASE unusual ENCODING 'LATIN1' TEMPLATE template0").await;
    admin.execute("ALTER DATABASE unusual SET default_transaction_isolation = 'repeatable read'").await;
    let app = TestApp::on(&Database::at(&format!("{}?dbname=unusual", postgres.url())), &[]);

    let name = "囲碁 🎲";
    let game = app.add_game(&json!({"name": name, "states": [{"payoffs": [[2, -1], [-1, 1]]}]})).await;
    assert_eq!(app.get(&format!("/v1/games/{game}")).await.ok()["name"], name);
    let submit = async || {
        let request = app.request(reqwest::Method::POST, "/v1/jobs").header("idempotency-key", "one");
        crate::support::Reply::to(request.json(&json!({"game_id": game}))).await.expect(202);
        app.result(&app.submit(&game, json!({})).await).await
    };
    assert!(join_all([(); 45].map(|()| submit())).await.iter().all(|result| result["converged"] == true));
    assert_eq!(app.list("/v1/jobs").await.len(), 46);
}

#[tokio::test]
#[ignore = "needs PostgreSQL's server programs"]
async fn the_password_is_never_shown() {
    let mut postgres = Postgres::start().await;
    let url = postgres.url();
    let bare = format!("postgres://saddlepoint@{}", url.rsplit_once('@').unwrap().1);
    let mut shown = Vec::new();
    let trace = ["--log", "trace"];

    let mut nodes = [
        TestApp::on(&Database::at(&url), &trace),
        TestApp::worker(&Database::at(&format!("{bare}?password={SECRET}%40%2F%23")), &trace),
        TestApp::spawn(command().arg("worker").args(trace).env("PGPASSWORD", PASSWORD), &Database::at(&bare)),
    ];
    nodes[0].post("/v1/solve", &games::matrix()).await.ok();
    for mistake in [
        url.replace("%40", "-wrong"),
        url.replace("/postgres", "/missing"),
        url.replace("%40%2F%23", "@/#").replace(&format!(":{SECRET}@"), &format!(":{SECRET}/")),
        url.replace("postgres://", "postgress://"),
        format!("{url}?sslmode=sometimes"),
        format!("{url}?pasword={SECRET}"),
        format!("host=localhost password={SECRET}"),
    ] {
        shown.push(failure(&mistake).await);
    }
    let help = command().args(["serve", "--help"]).env("SADDLEPOINT_DATABASE", &url).output().unwrap();
    shown.push(String::from_utf8(help.stdout).unwrap());

    postgres.stop("immediate");
    shown.push(failure(&url).await);
    shown.push(nodes[0].get("/v1/jobs").await.problem(503, "database_unavailable").to_string());
    for node in &mut nodes {
        shown.push(node.get("/metrics").await.text());
        node.stop().await;
        shown.extend([node.greeting.clone(), node.log()]);
    }

    for text in shown {
        assert!(!text.is_empty());
        assert_eq!(text.lines().find(|line| line.contains(SECRET)), None);
    }
}
