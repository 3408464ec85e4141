//! The flags of servers and workers. Each is also an environment variable.

use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs};
use std::num::{NonZeroU32, NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use axum::http::HeaderValue;
use clap::builder::BoolishValueParser;
use clap::{Args, value_parser};
use saddlepoint_core::files::Limits;

use super::Failure;
use crate::api::{Access, Config, JobLimits};
use crate::store::Location;
use crate::worker::{HistoryLimits, machine_memory};

pub(super) const DEFAULT_ADDRESS: &str = "127.0.0.1:8080";
const LEAST_SPOOL: u64 = 256 << 20;
/// Far beyond any use, and short enough to add to any clock.
const LONGEST_DURATION: Duration = Duration::from_secs(1000 * 365 * 86_400);

#[derive(Args)]
pub(super) struct Database {
    /// sqlite://FILE, which is created if need be, or postgres://USER:PASSWORD@HOST/NAME
    #[arg(long, env = "SADDLEPOINT_DATABASE", hide_env_values = true, value_name = "URL")]
    #[arg(default_value = "sqlite://saddlepoint.db")]
    database: String,
}

impl Database {
    /// See [`locate`].
    pub fn location(&self) -> Result<Location, Failure> {
        locate(&self.database, "--database")
    }
}

/// Reads a database's URL. That is not left to the parser of flags, whose complaint would repeat the password.
/// Call it before any thread is started, as it may change the environment.
pub(super) fn locate(url: &str, flag: &str) -> Result<Location, Failure> {
    let location = url.parse().map_err(|cause| format!("{flag} is not usable: {cause}"))?;
    // sqlx trusts the system's authorities beside those of `sslrootcert`, where libpq trusts that file alone.
    // These variables say where the system's are.
    let has_own_roots = matches!(&location, Location::Postgres(url) if url.has_own_roots);
    // SAFETY: the process has one thread so far, so nothing reads the environment meanwhile.
    unsafe {
        if has_own_roots {
            std::env::set_var("SSL_CERT_FILE", if cfg!(windows) { "NUL" } else { "/dev/null" });
            std::env::remove_var("SSL_CERT_DIR");
        }
        // sqlx would take this for the name of a file.
        if std::env::var_os("PGSSLROOTCERT").is_some_and(|roots| roots == "system") {
            std::env::remove_var("PGSSLROOTCERT");
        }
    }
    Ok(location)
}

/// What servers and workers both take.
#[derive(Args)]
pub(super) struct Node {
    #[command(flatten)]
    pub database: Database,
    /// Jobs to run at once; 0 serves the API only [default: the cores, but from 2 to 8]
    #[arg(long, env = "SADDLEPOINT_WORKERS", value_name = "N", value_parser = value_parser!(u16).range(..=1024))]
    workers: Option<u16>,
    /// Threads for each job [default: the cores]
    #[arg(long, env = "SADDLEPOINT_THREADS", value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// A key that clients must send as `Authorization: Bearer KEY`. Give several, or a list with commas, to rotate
    #[arg(long, env = "SADDLEPOINT_API_KEY", hide_env_values = true, value_name = "KEY", value_delimiter = ',')]
    api_key: Vec<String>,
    /// Memory for jobs, large requests and cached games [default: 3/4 of the machine's, or of the container's limit]
    #[arg(long, env = "SADDLEPOINT_MEMORY_BUDGET", value_name = "SIZE", value_parser = parse_size)]
    memory_budget: Option<u64>,
    /// The most connections to PostgreSQL, beside one for notifications
    #[arg(long, env = "SADDLEPOINT_DATABASE_CONNECTIONS", value_name = "N", default_value = "8")]
    pub database_connections: NonZeroU32,
    /// The snapshots of one job; beyond it, older ones are thinned
    #[arg(long, env = "SADDLEPOINT_MAX_SNAPSHOT_BYTES", value_name = "SIZE", default_value = "256MiB")]
    #[arg(value_parser = parse_size, help_heading = "Limits")]
    max_snapshot_bytes: u64,
    /// The metrics items of one job; beyond it, later ones are thinned
    #[arg(long, env = "SADDLEPOINT_MAX_METRICS", value_name = "N", default_value = "1000000", help_heading = "Limits")]
    max_metrics: NonZeroU64,
}

impl Node {
    pub fn workers(&self) -> usize {
        self.workers.map_or(cores().clamp(2, 8), usize::from)
    }

    pub fn threads(&self) -> usize {
        self.threads.map_or(cores(), usize::from)
    }

    pub fn memory_budget(&self) -> u64 {
        self.memory_budget.unwrap_or_else(|| machine_memory() / 4 * 3)
    }

    pub fn history(&self) -> HistoryLimits {
        HistoryLimits { snapshot_bytes: self.max_snapshot_bytes, metrics: self.max_metrics.get() }
    }

    /// An empty key is refused: it is more likely a variable that was never set than a wish to have none.
    pub fn keys(&self) -> Result<Vec<&str>, Failure> {
        let keys: Vec<&str> = self.api_key.iter().map(|key| key.trim()).collect();
        match keys.iter().all(|key| !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_graphic())) {
            true => Ok(keys),
            false => Err("an --api-key is empty, or has spaces or characters outside ASCII".into()),
        }
    }
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
}

#[derive(Args)]
#[command(next_help_heading = "Storage")]
pub(super) struct Storage {
    /// Delete finished jobs, games without jobs and idle learners of this age, such as 30days [default: keep all]
    #[arg(long, env = "SADDLEPOINT_RETENTION", value_name = "AGE", value_parser = parse_duration)]
    pub retention: Option<Duration>,
    /// Where large bodies wait [default: beside a SQLite database, else the system's temporary directory]
    #[arg(long, env = "SADDLEPOINT_SPOOL_DIR", value_name = "DIRECTORY")]
    pub spool_dir: Option<PathBuf>,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Access")]
pub(super) struct Admission {
    /// Serve other machines without an API key
    #[arg(long, env = "SADDLEPOINT_ALLOW_ANONYMOUS", value_parser = BoolishValueParser::new())]
    pub allow_anonymous: bool,
    /// A name beside localhost by which a loopback server without a key may be addressed, as behind a proxy
    #[arg(long, env = "SADDLEPOINT_ALLOW_HOST", value_name = "NAME", value_delimiter = ',')]
    allow_host: Vec<String>,
    /// A site whose pages may call the API, such as https://dashboard.example.org
    #[arg(long, env = "SADDLEPOINT_CORS_ORIGIN", value_name = "ORIGIN", value_delimiter = ',')]
    #[arg(value_parser = parse_origin)]
    cors_origin: Vec<HeaderValue>,
}

impl Admission {
    pub fn access(self, keys: &[&str], address: SocketAddr) -> Access {
        Access::new(keys, self.cors_origin, is_loopback(address).then_some(self.allow_host))
    }
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct RequestLimits {
    /// A game's body, as sent and unpacked [default: 2GiB, or less on a small --memory-budget]
    #[arg(long, env = "SADDLEPOINT_MAX_GAME_BYTES", value_name = "SIZE", value_parser = parse_size)]
    max_game_bytes: Option<u64>,
    /// A game's states [default: 4000000, or less likewise]
    #[arg(long, env = "SADDLEPOINT_MAX_STATES", value_name = "N", value_parser = addressable())]
    max_states: Option<u64>,
    /// A game's cells [default: 32000000, or less likewise]
    #[arg(long, env = "SADDLEPOINT_MAX_CELLS", value_name = "N", value_parser = addressable())]
    max_cells: Option<u64>,
    /// A game's non-zero transition probabilities [default: 128000000, or less likewise]
    #[arg(long, env = "SADDLEPOINT_MAX_ENTRIES", value_name = "N", value_parser = addressable())]
    max_entries: Option<u64>,
    /// Any other body, as sent and unpacked [default: 512MiB, or less likewise]
    #[arg(long, env = "SADDLEPOINT_MAX_REQUEST_BYTES", value_name = "SIZE", value_parser = parse_size)]
    max_request_bytes: Option<u64>,
    /// Large replies that wait on disk, in all [default: 4 times --max-game-bytes, and at least 256MiB]
    #[arg(long, env = "SADDLEPOINT_MAX_SPOOL_BYTES", value_name = "SIZE", value_parser = parse_size)]
    max_spool_bytes: Option<u64>,
    /// Jobs that wait for a worker
    #[arg(long, env = "SADDLEPOINT_MAX_QUEUED_JOBS", value_name = "N")]
    #[arg(default_value_t = Config::default().queued_jobs, value_parser = addressable())]
    max_queued_jobs: u64,
    /// A job's max_iterations
    #[arg(long, env = "SADDLEPOINT_MAX_JOB_ITERATIONS", value_name = "N")]
    #[arg(default_value_t = JobLimits::default().iterations, value_parser = value_parser!(u64).range(1..1 << 53))]
    max_job_iterations: u64,
    /// A job's time_limit_seconds
    #[arg(long, env = "SADDLEPOINT_MAX_JOB_SECONDS", value_name = "SECONDS")]
    #[arg(default_value_t = JobLimits::default().seconds as u64, value_parser = addressable())]
    max_job_seconds: u64,
    /// A job's trajectory_length
    #[arg(long, env = "SADDLEPOINT_MAX_TRAJECTORY_LENGTH", value_name = "N")]
    #[arg(default_value_t = JobLimits::default().trajectory_length, value_parser = addressable())]
    max_trajectory_length: u64,
    /// Open connections
    #[arg(long, env = "SADDLEPOINT_MAX_CONNECTIONS", value_name = "N")]
    #[arg(default_value_t = Config::default().connections, value_parser = addressable())]
    max_connections: u64,
    /// Event streams, and requests that wait for a job
    #[arg(long, env = "SADDLEPOINT_MAX_STREAMS", value_name = "N")]
    #[arg(default_value_t = Config::default().streams, value_parser = addressable())]
    max_streams: u64,
    /// Large bodies being received or read at once
    #[arg(long, env = "SADDLEPOINT_MAX_UPLOADS", value_name = "N")]
    #[arg(default_value_t = Config::default().uploads, value_parser = addressable())]
    max_uploads: u64,
    /// Evaluations, simulations and explanations at once
    #[arg(long, env = "SADDLEPOINT_MAX_EVALUATIONS", value_name = "N")]
    #[arg(default_value_t = Config::default().evaluations, value_parser = addressable())]
    max_evaluations: u64,
    /// How long an evaluation, a simulation or an explanation may take
    #[arg(long, env = "SADDLEPOINT_EVALUATION_TIMEOUT", value_name = "TIME")]
    #[arg(default_value = "5min", value_parser = parse_duration)]
    evaluation_timeout: Duration,
    /// How long a client may stall while it sends or reads, or leave a connection idle
    #[arg(long, env = "SADDLEPOINT_CLIENT_TIMEOUT", value_name = "TIME")]
    #[arg(default_value = "30s", value_parser = parse_duration)]
    client_timeout: Duration,
}

impl RequestLimits {
    /// Reading takes up to three times an input's size, so the default sizes shrink to what the budget can read.
    pub fn config(&self, access: Access, threads: usize, memory_budget: u64) -> Config {
        let size = |given: Option<u64>, default: u64, bytes_each: u64| {
            given.unwrap_or(default.min(memory_budget / 3 / bytes_each))
        };
        let Config { game_limits: usual, request_bytes, .. } = Config::default();
        let mut game_limits = usual;
        game_limits.bytes = size(self.max_game_bytes, usual.bytes, 1);
        game_limits.states = size(self.max_states, usual.states, 64);
        game_limits.cells = size(self.max_cells, usual.cells, 12);
        game_limits.entries = size(self.max_entries, usual.entries, 12);
        Config {
            access: access.into(),
            game_limits,
            job_limits: JobLimits {
                iterations: self.max_job_iterations,
                seconds: self.max_job_seconds as f64,
                trajectory_length: self.max_trajectory_length,
            },
            request_bytes: size(self.max_request_bytes, request_bytes, 1),
            spool_bytes: self.max_spool_bytes.unwrap_or(game_limits.bytes.saturating_mul(4).max(LEAST_SPOOL)),
            queued_jobs: self.max_queued_jobs,
            connections: self.max_connections,
            streams: self.max_streams,
            uploads: self.max_uploads,
            evaluations: self.max_evaluations,
            evaluation_timeout: self.evaluation_timeout,
            client_timeout: self.client_timeout,
            threads,
        }
    }
}

fn addressable() -> clap::builder::RangedU64ValueParser {
    value_parser!(u64).range(1..=Limits::ADDRESSABLE)
}

fn parse_size(text: &str) -> Result<u64, &'static str> {
    let size = text.parse().map(|size: bytesize::ByteSize| size.as_u64());
    size.ok().filter(|&size| size > 0).ok_or("expected a size above 0, such as 4096, 500MB or 2GiB")
}

fn parse_duration(text: &str) -> Result<Duration, &'static str> {
    let duration = humantime::parse_duration(text).ok().filter(|time| !time.is_zero() && *time <= LONGEST_DURATION);
    duration.ok_or("expected a time above 0 with its unit, such as 30s, 12h or 30days")
}

/// Spelled as a browser sends it, whatever the case, default port or final slash that it was given with.
fn parse_origin(text: &str) -> Result<HeaderValue, &'static str> {
    let url = url::Url::parse(text.trim()).ok().filter(|url| url.origin().is_tuple() && url.path() == "/");
    let origin = url.and_then(|url| url.origin().ascii_serialization().parse().ok());
    origin.ok_or("expected a scheme and a host, such as https://dashboard.example.org; list each site, as * is refused")
}

/// A bare port is one on loopback.
pub(super) fn parse_address(text: &str) -> Result<SocketAddr, &'static str> {
    let found = match text.parse::<u16>() {
        Ok(port) => Some((Ipv4Addr::LOCALHOST, port).into()),
        Err(_) => text.to_socket_addrs().ok().and_then(|all| all.min_by_key(SocketAddr::is_ipv6)),
    };
    found.ok_or("expected a host and a port, such as 127.0.0.1:8080 or 0.0.0.0:8080")
}

pub(super) fn is_loopback(address: SocketAddr) -> bool {
    address.ip().to_canonical().is_loopback()
}

/// Where a client on this machine finds a server that listens on `address`.
pub(super) fn reachable(mut address: SocketAddr) -> SocketAddr {
    if address.ip().is_unspecified() {
        address.set_ip(if address.is_ipv4() { Ipv4Addr::LOCALHOST.into() } else { Ipv6Addr::LOCALHOST.into() });
    }
    address
}
