//! Starting and stopping, as an operator sees it.

use std::process::Command;

use crate::support::{Backend, Database, TestApp, assert_mentions, assert_near, command, failure_of};

fn serve(database: &str, listen: &str) -> Command {
    let mut serve = command();
    serve.args(["--database", database, "--listen", listen]);
    serve
}

#[tokio::test]
async fn the_greeting_has_a_request_that_works() {
    let app = TestApp::start(Backend::Sqlite).await;
    let line = app.greeting.lines().find(|line| line.trim_start().starts_with("curl -d ")).unwrap();
    let quoted: Vec<&str> = line.split('\'').skip(1).step_by(2).collect();
    let reply = app.post_bytes(quoted[1].strip_prefix(&app.url).unwrap(), quoted[0].to_owned()).await;
    assert_near(&reply.ok()["value"], 0.2, 1e-5);
}

#[tokio::test]
async fn a_start_that_cannot_work_says_why_in_one_line() {
    let app = TestApp::start(Backend::Sqlite).await;
    let file = |name| app.database.directory().join(name).display().to_string();
    std::fs::write(file("notes.txt"), "Not a database, but long enough to be taken for the start of one.").unwrap();
    for (mut start, cause) in [
        (serve(&file("other.db"), app.address()), "already in use"),
        (serve(&file("missing/other.db"), "0"), "cannot open the database"),
        (serve(&file("notes.txt"), "0"), "not a database"),
        (serve("mysql://localhost/games", "0"), "use sqlite://FILE or postgres://"),
        (serve(&file("other.db"), "0.0.0.0:0"), "--allow-anonymous"),
    ] {
        assert_mentions(&failure_of(&mut start).into(), cause);
    }
    assert!(!std::fs::exists(file("other.db")).unwrap());
    assert_mentions(&failure_of(serve(&file("other.db"), "0").env("SADDLEPOINT_API_KEY", " ")).into(), "--api-key");
}

/// The database is a Unix socket in a directory that has none.
#[tokio::test]
async fn the_databases_password_is_never_shown() {
    let empty = tempfile::tempdir().unwrap();
    let url = format!("postgres://user:sesame@localhost/games?host={}&password=sesame", empty.path().display());
    let failure = failure_of(serve(&url, "0").args(["--log", "trace,sqlx=warn"]));
    assert!(failure.contains("cannot open the database") && !failure.contains("sesame"), "{failure}");
    assert!(!failure_of(&mut serve("postgres://user:sesame/@[/games", "0")).contains("sesame"));
    let help = command().args(["serve", "--help"]).env("SADDLEPOINT_DATABASE", url).output().unwrap();
    assert!(!String::from_utf8_lossy(&help.stdout).contains("sesame"));
}

#[tokio::test]
async fn the_health_command_follows_the_server() {
    let mut app = TestApp::spawn(command().env("SADDLEPOINT_API_KEY", "secret"), &Database::new(Backend::Sqlite).await);
    let mut health = command();
    health.args(["health", "--listen", app.address()]);
    assert!(health.output().unwrap().status.success());
    app.signal("STOP");
    assert_mentions(&failure_of(&mut health).into(), "no answer");
    app.signal("CONT");
    assert!(app.stop().await.success());
}

#[test]
fn help_teaches_by_example_and_the_manual_has_every_flag() {
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/operations.md")).unwrap();
    let help = |arguments: &[&str]| String::from_utf8(command().args(arguments).output().unwrap().stdout).unwrap();
    for arguments in [&["--help"][..], &["serve", "--help"], &["worker", "--help"], &["backup", "--help"]] {
        assert_mentions(&help(arguments).into(), "Example");
    }
    let server = help(&["serve", "--help"]);
    let flags: Vec<&str> =
        server.lines().filter_map(|line| line.strip_prefix("      --")?.split_whitespace().next()).collect();
    assert!(flags.len() > 20, "{server}");
    for flag in flags {
        assert!(manual.contains(&format!("| `--{flag}` |")), "docs/operations.md lacks --{flag}");
        assert!(server.contains(&format!("SADDLEPOINT_{}", flag.to_uppercase().replace('-', "_"))), "--{flag}");
    }
}
