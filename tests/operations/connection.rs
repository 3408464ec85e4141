//! The connection to PostgreSQL: TLS, and a password that is never shown.

use std::process::Stdio;

use crate::harness::postgres::{PASSWORD, Postgres, SECRET};
use crate::support::{Database, TestApp, assert_near, command, games, until};

/// All that a worker prints when it cannot start on this URL.
async fn failure(url: &str) -> String {
    let mut worker = command();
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
        (trusting("trusted.crt").replace("@localhost", "@127.0.0.1"), "not valid for name"),
        (format!("{}?sslmode=disable", postgres.url()), "no encryption"),
    ] {
        let printed = failure(&url).await;
        assert!(printed.contains(cause), "expected {cause:?} in {printed}");
    }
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
        TestApp::worker(&Database::at(&format!("{bare}?password={SECRET}%40%2F%23&pasword={SECRET}")), &trace),
        TestApp::spawn(command().arg("worker").args(trace).env("PGPASSWORD", PASSWORD), &Database::at(&bare)),
    ];
    nodes[0].post("/v1/solve", &games::matrix()).await.ok();
    for mistake in [
        url.replace("%40", "-wrong"),
        url.replace("/postgres", "/missing"),
        url.replace("%40%2F%23", "@/#").replace(&format!(":{SECRET}@"), &format!(":{SECRET}/")),
        url.replace("postgres://", "postgress://"),
        format!("{url}?sslmode=sometimes"),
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
