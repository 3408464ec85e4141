//! A server on SQLite that is killed, or told to stop, in the middle of its work.

use std::process::Stdio;
use std::time::{Duration, Instant};

use futures_util::future::join_all;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use tokio::io::AsyncWriteExt;
use tokio::net::TcpStream;
use tokio::time::sleep;

use crate::harness::clients::Clients;
use crate::harness::process::assert_sqlite_is_sound;
use crate::quick_or_long;
use crate::support::{Backend, Database, TestApp, command, endless, games, until};

const FLAGS: [&str; 4] = ["--workers", "2", "--threads", "1"];

#[tokio::test]
async fn nothing_acknowledged_is_lost_or_applied_twice() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(7);
    let mut up_to = |milliseconds: u64| Duration::from_micros(random.next_u64() % (1000 * milliseconds));
    let database = Database::new(Backend::Sqlite).await;
    kill_while_starting(&database, up_to(30)).await;
    let mut app = TestApp::on(&database, &FLAGS);
    let mut clients = Clients::new(&app).await;
    let mut logs = String::new();

    for round in 1..=quick_or_long(10, 1000) {
        let killer = async {
            // A job that loses ten workers in a row with no checkpoint fails by design. Chance, or a busy
            // machine, must not bring that about here.
            if round % 5 == 0 {
                let stuck = "SELECT COUNT(*) FROM jobs WHERE strikes > 3 AND finished_at IS NULL";
                until("a checkpoint", async || database.number(stuck).await == 0).await;
            }
            sleep(up_to(quick_or_long(800, 300))).await;
            app.signal("KILL");
        };
        let apps = [&app];
        tokio::join!(clients.work(&apps), killer);
        app.kill();
        logs += &(app.log() + "\n");
        if round % 5 == 0 {
            kill_while_starting(&database, up_to(30)).await;
        }
        app = TestApp::on(&database, &FLAGS);
    }

    clients.audit(&app, || logs + &app.log()).await;
    let owners = ["games", "artifacts", "learners"].map(|table| format!("SELECT blob_id FROM {table}"));
    let orphans = format!("SELECT COUNT(*) FROM (SELECT id FROM blobs EXCEPT {})", owners.join(" EXCEPT "));
    until("half-written blobs to go", async || database.number(&orphans).await == 0).await;
    app.kill();
    assert_sqlite_is_sound(&database).await;
}

#[tokio::test]
async fn a_long_job_advances_through_more_kills_than_it_has_lives() {
    let mut app = TestApp::with(Backend::Sqlite, &FLAGS).await;
    let job = app.submit(&app.add_game(&games::big_match()).await, endless()).await;
    app.running(&job).await;
    let kills = quick_or_long(11, 30);
    for attempt in 2..=kills + 1 {
        app.kill();
        app = TestApp::on(&app.database, &FLAGS);
        until("a checkpoint", async || app.database.number("SELECT strikes FROM jobs").await == 0).await;
        assert_eq!(app.running(&job).await["attempt"], attempt);
    }
    app.cancel(&job).await;
    // A resumed job does not wait the usual 3 s for its first checkpoint.
    assert!(app.result(&job).await["elapsed_seconds"].as_f64().unwrap() < 3.0 * f64::from(kills));
}

/// Aims at the migration, and at the recovery from the last kill.
async fn kill_while_starting(database: &Database, delay: Duration) {
    let mut server = command();
    server.args(["serve", "--listen", "127.0.0.1:0", "--workers", "0", "--database", database.url()]);
    let mut server = server.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    sleep(delay).await;
    server.kill().unwrap();
    assert_eq!(server.wait().unwrap().code(), None, "the server ended by itself");
}

#[tokio::test]
async fn sigterm_checkpoints_and_exits_within_ten_seconds_whatever_clients_do() {
    let mut app = TestApp::with(Backend::Sqlite, &FLAGS).await;
    let game = app.add_game(&games::scattered(100, 4, 0.9)).await;
    let jobs = [app.submit(&game, endless()).await, app.submit(&game, endless()).await];
    let seen = join_all(jobs.iter().map(|job| app.running(job))).await;
    let streams = join_all(jobs.iter().cycle().take(50).map(|job| app.events(job))).await;
    let waiting = format!("GET /v1/jobs/{} HTTP/1.1\r\nHost: localhost\r\nPrefer: wait=60\r\n\r\n", jobs[0]);
    let stalled = "POST /v1/games HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100\r\n\r\n[[1,";
    let mut sockets = Vec::new();
    for sent in [&waiting, stalled, "GET /v1/jo", ""] {
        let mut socket = TcpStream::connect(app.address()).await.unwrap();
        socket.write_all(sent.as_bytes()).await.unwrap();
        sockets.push(socket);
    }
    app.get("/readyz").await.ok();

    let start = Instant::now();
    assert!(app.stop().await.success());
    println!("stopped in {:.1?}", start.elapsed());
    assert!(start.elapsed() < Duration::from_secs(10));

    for stream in streams {
        assert!(stream.last().await.is_none_or(|(name, _)| name == "progress"), "an unfinished job was called done");
    }
    let database = &app.database;
    assert_eq!(database.number("SELECT COUNT(*) FROM jobs WHERE status = 'queued' AND strikes = 0").await, 2);
    assert_eq!(database.number("SELECT COUNT(*) FROM artifacts WHERE kind = 'checkpoint'").await, 2);
    let app = TestApp::on(database, &FLAGS);
    for (job, before) in jobs.iter().zip(seen) {
        assert_eq!(app.running(job).await["attempt"], 2);
        app.cancel(job).await;
        assert!(app.result(job).await["iterations"].as_u64() >= before["progress"]["iteration"].as_u64());
    }
}
