//! Each limit refuses within a second, in a server that would die if it first spent the memory.

use std::io::{Cursor, Write};
use std::process::Command;
use std::time::{Duration, Instant};

use flate2::Compression;
use flate2::write::GzEncoder;
use futures_util::future::join_all;
use reqwest::Method;
use serde_json::json;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::net::TcpStream;
use zip::write::SimpleFileOptions;

use crate::harness::process::{peak_resident_bytes, processor_time};
use crate::is_long;
use crate::support::{
    Backend, Database, Reply, TestApp, assert_mentions, assert_near, endless, eventually, games, until,
};

const MEMORY_CAP: u64 = 256 << 20;
/// The limits on sizes follow from it: a body may have 32 MiB.
const BUDGET: &str = "96MiB";
const SECOND: Duration = Duration::from_secs(1);

/// An allocation past the cap fails, which aborts the server.
async fn capped_server(flags: &[&str]) -> TestApp {
    let mut server = Command::new("prlimit");
    server.arg(format!("--data={MEMORY_CAP}")).arg(env!("CARGO_BIN_EXE_saddlepoint"));
    // Threads' stacks count against the cap, so their number must not depend on the machine.
    server.args(["serve", "--memory-budget", BUDGET, "--workers", "1", "--threads", "1"]).args(flags);
    TestApp::spawn(server.env("TOKIO_WORKER_THREADS", "2"), &Database::new(Backend::Sqlite).await)
}

/// The quick form may share its machine, so it counts only the server's own time on a processor.
async fn promptly<T>(app: &TestApp, what: &str, refusal: impl Future<Output = T>) -> T {
    let start = Instant::now();
    let used = processor_time(app);
    let reply = refusal.await;
    let waited = start.elapsed();
    let used = processor_time(app) - used;
    println!("{what}: {waited:.0?}, {used:?} on a processor, peak {} MiB", peak_resident_bytes(app) >> 20);
    assert!(if is_long() { waited < SECOND } else { used < SECOND }, "{what} took too long");
    reply
}

async fn assert_refused(app: &TestApp, what: &str, (path, body): (&str, Vec<u8>), status: u16, cause: &str) {
    let problem = promptly(app, what, app.post_bytes(path, body)).await.expect(status);
    assert_mentions(&problem["detail"], cause);
}

/// Sends the start of a request, and keeps the connection open.
async fn begin(app: &TestApp, path: &str, length: u64, body: &[u8]) -> BufReader<TcpStream> {
    let mut socket = TcpStream::connect(app.address()).await.unwrap();
    let head = format!("POST {path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {length}\r\n\r\n");
    socket.write_all(&[head.as_bytes(), body].concat()).await.unwrap();
    BufReader::new(socket)
}

async fn status(mut socket: BufReader<TcpStream>) -> u16 {
    let mut line = String::new();
    socket.read_line(&mut line).await.unwrap();
    line.split(' ').nth(1).unwrap().parse().unwrap()
}

/// Unpacks to 4 GiB.
fn gzip_bomb() -> Vec<u8> {
    let mut member = GzEncoder::new(Vec::new(), Compression::best());
    member.write_all(&vec![b' '; 1 << 20]).unwrap();
    member.finish().unwrap().repeat(4096)
}

fn archive(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn npy(kind: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({shape}), }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

/// Two cells, at the corners of a range of 17 billion.
fn sparse_workbook() -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write(0, 0, 1).unwrap().write(1_048_575, 16_383, 1).unwrap();
    workbook.save_to_buffer().unwrap()
}

#[tokio::test]
#[ignore = "needs util-linux's prlimit"]
async fn sizes_are_refused_before_they_are_spent() {
    let app = capped_server(&[]).await;
    for path in ["/v1/games", "/v1/solve", "/v1/jobs", "/v1/learners"] {
        let claim = async { status(begin(&app, path, 1 << 40, b"[[").await).await };
        assert_eq!(promptly(&app, "a terabyte in Content-Length", claim).await, 413);
    }

    let game = |body: Vec<u8>| ("/v1/games", body);
    let text = |parts: &[&str]| game(parts.concat().into_bytes());
    let claimed = archive(&[("payoffs.npy", &npy("<f8", "100000, 100000", &[0; 64]))]);
    let widened = archive(&[("payoffs.npy", &npy("|i1", "5000, 6000", &vec![0; 30_000_000]))]);
    let padded = archive(&[("xl/workbook.xml", &vec![b' '; 40 << 20])]);
    let row = ["1"; 2000].join(",");
    let states = text(&[r#"{"states": ["#, &r#"{"payoffs":[[1]]},"#.repeat(600_000), r#"{"payoffs":[[1]]}]}"#]);
    let strategies = text(&[r#"NFG 1 R "" { "a" "b" } { 100000 100000 } 1 -1"#]);
    let learner = ("/v1/learners", br#"{"discount": 0.5, "actions": [4000000000]}"#.to_vec());
    for (what, request, status, cause) in [
        ("a gzipped game", game(gzip_bomb()), 413, "--max-game-bytes"),
        ("a gzipped request", ("/v1/jobs", gzip_bomb()), 413, "--max-request-bytes"),
        ("a shape claimed in .npy", game(claimed), 422, "does not fit its shape"),
        ("bytes that would become doubles", game(widened), 413, "--max-"),
        ("a workbook that unpacks to too much", game(padded), 413, "--max-game-bytes"),
        ("a workbook with a far cell", game(sparse_workbook()), 422, ""),
        ("cells in JSON", text(&["[", &format!("[{row}],").repeat(2000), "[1]]"]), 413, "--max-cells"),
        ("cells in CSV", text(&[&format!("{row}\n").repeat(2000)]), 413, "--max-cells"),
        ("states in JSON", states, 413, "--max-states"),
        ("strategies claimed in .nfg", strategies, 413, "--max-cells"),
        ("a learner's actions", learner, 413, "--max-cells"),
        ("deep nesting in a game", text(&[&"[".repeat(1 << 20), &"]".repeat(1 << 20)]), 422, ""),
        ("deep nesting in a request", ("/v1/jobs", r#"{"settings":"#.repeat(1 << 18).into_bytes()), 422, ""),
    ] {
        assert_refused(&app, what, request, status, cause).await;
    }

    assert_eq!(app.database.rows(&["games", "jobs", "learners", "blobs"]).await, 0);
    assert_near(&app.post("/v1/solve", &games::matrix()).await.ok()["value"], 0.2, 1e-5);
}

#[tokio::test]
#[ignore = "needs util-linux's prlimit"]
async fn work_is_refused_at_submission() {
    let app = capped_server(&["--max-queued-jobs", "2", "--max-entries", "1000"]).await;
    let post = |path, body: serde_json::Value| (path, body.to_string().into_bytes());
    let transitions = post("/v1/games", games::scattered(100, 4, 0.9));
    assert_refused(&app, "transitions", transitions, 413, "--max-entries").await;

    // The game is within every limit, but its exact phase is not.
    let large = archive(&[("payoffs.npy", &npy("|i1", "1600, 1600", &vec![1; 1600 * 1600]))]);
    assert_refused(&app, "a job that can never fit", ("/v1/solve", large), 422, "--memory-budget").await;

    let game = app.add_game(&games::big_match()).await;
    let job = |settings| post("/v1/jobs", json!({"game_id": game, "settings": settings}));
    for (settings, flag) in [
        (json!({"max_iterations": 1u64 << 52}), "--max-job-iterations"),
        (json!({"time_limit_seconds": 1e12}), "--max-job-seconds"),
        (json!({"method": "ogda_sampled", "trajectory_length": 1u64 << 40}), "--max-trajectory-length"),
    ] {
        assert_refused(&app, flag, job(settings), 422, flag).await;
    }

    let sweep = json!({"label": "long", "jobs": vec![json!({"game_id": game}); 100_000]});
    assert_refused(&app, "a long sweep", post("/v1/sweeps", sweep), 413, "--max-queued-jobs").await;
    app.running(&app.submit(&game, endless()).await).await;
    let waiting = [app.submit(&game, endless()).await, app.submit(&game, endless()).await];
    assert_refused(&app, "a full queue", job(json!({})), 429, "--max-queued-jobs").await;
    app.cancel(&waiting[0]).await;
    app.submit(&game, json!({})).await;
}

/// Asks until the server has filled up, then times one refusal.
async fn assert_busy(app: &TestApp, flag: &str, ask: impl AsyncFn() -> Reply) {
    until("the limit to be reached", async || ask().await.status == 429).await;
    assert_mentions(&promptly(app, flag, ask()).await.problem(429, "busy")["detail"], flag);
}

#[tokio::test]
#[ignore = "needs util-linux's prlimit"]
async fn crowds_are_refused_at_the_default_limits() {
    let limit = rustix::process::getrlimit(rustix::process::Resource::Nofile);
    let most_files = rustix::process::Rlimit { current: limit.maximum, ..limit };
    rustix::process::setrlimit(rustix::process::Resource::Nofile, most_files).unwrap();
    let app = capped_server(&["--client-timeout", "10min"]).await;

    let start = vec![b' '; 1 << 20];
    let mut uploads = Vec::new();
    for _ in 0..8 {
        uploads.push(begin(&app, "/v1/games", 30 << 20, &start).await);
    }
    assert_busy(&app, "--max-uploads", async || app.post_bytes("/v1/games", start.clone()).await).await;

    let job = app.submit(&app.add_game(&games::big_match()).await, endless()).await;
    let mut streams = Vec::new();
    for _ in 0..1024 {
        streams.push(app.events(&job).await);
    }
    assert_busy(&app, "--max-streams", async || app.get(&format!("/v1/jobs/{job}/events")).await).await;

    let mut idle = Vec::new();
    let anew = async || Reply::to(app.request(Method::GET, "/v1/examples").header("connection", "close")).await;
    eventually("the connections to run out", async || {
        for _ in 0..32 {
            idle.push(TcpStream::connect(app.address()).await.unwrap());
        }
        (anew().await.status == 429).then_some(())
    })
    .await;
    assert_busy(&app, "--max-connections", anew).await;

    drop((uploads, streams, idle));
    until("the server to have room again", async || anew().await.status == 200).await;
}

#[tokio::test]
#[ignore = "needs util-linux's prlimit"]
async fn a_stalled_client_is_sent_away() {
    let app = capped_server(&["--client-timeout", "300ms"]).await;
    let stall = async { status(begin(&app, "/v1/games", 100, b"[[1,").await).await };
    assert_eq!(promptly(&app, "a stalled body", stall).await, 408);
}

#[tokio::test]
#[ignore = "needs util-linux's prlimit"]
async fn a_flood_of_evaluations_is_refused() {
    let app = capped_server(&[]).await;
    let path = format!("/v1/games/{}/evaluation", app.add_game(&games::scattered(10_000, 4, 0.999)).await);
    let evaluate = async |_| {
        let start = Instant::now();
        (app.post(&path, &json!({"row_policy": "uniform", "column_policy": "uniform"})).await, start.elapsed())
    };
    let (answered, refused): (Vec<_>, Vec<_>) =
        join_all((0..300).map(evaluate)).await.into_iter().partition(|(reply, _)| reply.status == 200);
    assert!(!answered.is_empty());
    refused.iter().for_each(|(reply, _)| assert_mentions(&reply.problem(429, "busy")["detail"], "--max-evaluations"));
    let longest = refused.iter().map(|&(_, waited)| waited).max().expect("none was refused");
    println!("--max-evaluations: {} refused, the last after {longest:.0?}", refused.len());
    assert!(longest < SECOND || !is_long());
}
