//! `saddlepoint serve` and `saddlepoint worker`: one process from its start to a clean stop.

use std::io::ErrorKind;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::time::Duration;

use prometheus_client::registry::Registry;
use tokio::net::{TcpListener, TcpSocket};
use tokio_util::sync::CancellationToken;

use super::logging::Logging;
use super::options::{Admission, DEFAULT_ADDRESS, Node, RequestLimits, Storage, is_loopback, parse_address, reachable};
use super::signals::StopRequests;
use super::{Failure, print, runtime};
use crate::api::{self, Config, Service};
use crate::store::{Location, Store};
use crate::worker::{Memory, Statistics, Workers, compute_pool, heap};

/// Supervisors kill after 10 s, and exiting takes time too. What has not stopped resumes from its last checkpoint.
const STOPPING_TIME: Duration = Duration::from_secs(7);
const CLOSING_TIME: Duration = Duration::from_secs(1);
const BACKLOG: u32 = 1024;

#[derive(clap::Args)]
pub(super) struct ServeArguments {
    /// Where to serve. Any address but loopback needs --api-key or --allow-anonymous
    #[arg(long, env = "SADDLEPOINT_LISTEN", value_name = "ADDRESS", default_value = DEFAULT_ADDRESS)]
    #[arg(value_parser = parse_address)]
    listen: SocketAddr,
    #[command(flatten)]
    node: Node,
    #[command(flatten)]
    admission: Admission,
    #[command(flatten)]
    storage: Storage,
    #[command(flatten)]
    limits: RequestLimits,
    #[command(flatten)]
    logging: Logging,
}

#[derive(clap::Args)]
pub(super) struct WorkerArguments {
    /// Where to serve /healthz, /readyz and /metrics. Port 0 is any free one
    #[arg(long, env = "SADDLEPOINT_LISTEN", value_name = "ADDRESS", default_value = "127.0.0.1:0")]
    #[arg(value_parser = parse_address)]
    listen: SocketAddr,
    #[command(flatten)]
    node: Node,
    #[command(flatten)]
    logging: Logging,
}

pub(super) fn serve(arguments: ServeArguments) -> Result<(), Failure> {
    let ServeArguments { listen, node, admission, storage, limits, logging } = arguments;
    let keys = node.keys()?;
    if keys.is_empty() && !is_loopback(listen) && !admission.allow_anonymous {
        return Err(format!(
            "anyone who can reach {listen} could use this server; set --api-key (SADDLEPOINT_API_KEY), \
             or accept that with --allow-anonymous"
        ));
    }
    let config = limits.config(admission.access(&keys, listen), node.threads(), node.memory_budget());
    Process { listen, node, config, api: Some(storage) }.run(&logging)
}

/// A worker serves no data, so it may listen anywhere without a key.
pub(super) fn work(WorkerArguments { listen, node, logging }: WorkerArguments) -> Result<(), Failure> {
    if node.workers() == 0 {
        return Err("a worker process needs --workers of at least 1".into());
    }
    let config = Config { access: Admission::default().access(&node.keys()?, listen).into(), ..Config::default() };
    Process { listen, node, config, api: None }.run(&logging)
}

struct Process {
    listen: SocketAddr,
    node: Node,
    config: Config,
    /// `None` if it runs workers only.
    api: Option<Storage>,
}

impl Process {
    fn run(self, logging: &Logging) -> Result<(), Failure> {
        let location = self.node.database.location()?;
        logging.start()?;
        allow_many_files();
        heap::configure();
        let runtime = runtime()?;
        let outcome = runtime.block_on(self.live(location));
        // Blocking work that was started for a request cannot be stopped, and is not waited for.
        runtime.shutdown_background();
        outcome
    }

    async fn live(self, location: Location) -> Result<(), Failure> {
        let Self { listen, node, config, api } = self;
        // The port comes first, so that a second start by mistake leaves the database alone.
        let (listener, address) = bind(listen)?;
        let store = Store::open(&location, node.database_connections.get()).await;
        let store = store.map_err(|error| format!("cannot open the database {location} (--database): {error}"))?;
        let memory = Memory::new(node.memory_budget());
        store.set_memory_budget(memory.budget());
        warn_of_large_jobs(&store, memory.budget()).await;
        let shutdown = CancellationToken::new();
        let mut registry = Registry::with_prefix("saddlepoint");
        let pools = (0..node.workers()).map(|_| compute_pool("solver", node.threads())).collect::<Result<_, _>>();
        let no_threads = |error| format!("cannot start threads (--workers, --threads): {error}");
        let pools = pools.map_err(no_threads)?;
        let short_pool = compute_pool("short", 1).map_err(no_threads)?;
        let workers = Workers {
            store: store.clone(),
            memory: memory.clone(),
            history: node.history(),
            statistics: Statistics::new(&mut registry, node.workers(), &store),
            shutdown: shutdown.clone(),
        };
        let service = Service::new(config, store.clone(), memory, registry, shutdown.clone());
        let (router, greeting, retention) = match api {
            Some(Storage { retention, spool_dir }) => {
                spool_in(spool_dir, &location)?;
                (api::router(&service), greeting(address, &location, &node), retention)
            }
            None => (api::worker_router(&service), worker_greeting(address, &location, &node), None),
        };
        let mut stop_requests = StopRequests::new().map_err(|error| format!("cannot listen for signals: {error}"))?;

        let serving = tokio::spawn(api::serve(listener, router, service));
        let working = tokio::spawn(workers.run(pools, short_pool));
        // A server whose greeting cannot be printed is still of use.
        let _ = print(&greeting);
        tokio::select! {
            _ = async { tokio::join!(store.keep_up(retention), store.relay_signals(&location)) } => {}
            () = stop_requests.next() => {}
        }

        tracing::info!("stopping: running jobs are checkpointed and go back to the queue");
        shutdown.cancel();
        tokio::select! {
            _ = async { tokio::join!(serving, working) } => {}
            () = tokio::time::sleep(STOPPING_TIME) => tracing::warn!("not waiting any longer for requests or jobs"),
            () = stop_requests.next() => return Ok(()),
        }
        let _ = tokio::time::timeout(CLOSING_TIME, store.close()).await;
        Ok(())
    }
}

async fn warn_of_large_jobs(store: &Store, budget: u64) {
    if let Ok((_, jobs @ 1..)) = store.survey_waiting(budget).await {
        tracing::warn!(jobs, budget, "queued jobs need more than --memory-budget, and wait for a larger worker");
    }
}

fn bind(address: SocketAddr) -> Result<(TcpListener, SocketAddr), Failure> {
    let listen = || {
        let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
        // Lets a restarted server have its port at once. On Windows it would let two servers share one.
        socket.set_reuseaddr(cfg!(unix))?;
        socket.bind(address)?;
        let bound = socket.local_addr()?;
        Ok((socket.listen(BACKLOG)?, bound))
    };
    listen().map_err(|error: std::io::Error| match error.kind() {
        ErrorKind::AddrInUse => format!("{address} is already in use; stop what is there, or choose another --listen"),
        _ => format!("cannot listen on {address} (--listen): {error}"),
    })
}

/// The system's temporary directory is often in memory, or missing from a container; the database's is neither.
fn spool_in(directory: Option<PathBuf>, database: &Location) -> Result<(), Failure> {
    let beside_database = match database {
        Location::Sqlite(path) => path.parent().map(Path::to_owned),
        Location::Postgres(_) => None,
    };
    let directory = directory.or(beside_database).unwrap_or_else(std::env::temp_dir);
    let unusable = |error| format!("cannot write temporary files in {} (--spool-dir): {error}", directory.display());
    tempfile::tempfile_in(&directory).map_err(unusable)?;
    tempfile::env::override_temp_dir(&directory).map_err(|_| "the directory for temporary files is set already".into())
}

/// The usual allowance of 1,024 open files is less than the limit on connections needs.
fn allow_many_files() {
    #[cfg(target_os = "linux")]
    {
        use rustix::process::{Resource::Nofile, Rlimit, getrlimit, setrlimit};
        let limit = getrlimit(Nofile);
        let _ = setrlimit(Nofile, Rlimit { current: limit.maximum, ..limit });
    }
}

fn greeting(address: SocketAddr, database: &Location, node: &Node) -> String {
    let url = format!("http://{}", reachable(address));
    let others = if is_loopback(address) { String::new() } else { format!(" (listening on {address})") };
    let has_key = node.keys().is_ok_and(|keys| !keys.is_empty());
    let key = if has_key { " -H \"Authorization: Bearer $SADDLEPOINT_API_KEY\"" } else { "" };
    format!(
        "Saddlepoint {} is at {url}{others}\n  Dashboard  {url}/\n  API        {url}/docs\n  Database   {database}\n  \
         Workers    {}\nTry:\n  curl{key} -d '[[2,-1],[-1,1]]' '{url}/v1/solve'\n",
        env!("CARGO_PKG_VERSION"),
        describe_workers(node),
    )
}

fn worker_greeting(address: SocketAddr, database: &Location, node: &Node) -> String {
    format!(
        "Saddlepoint {} is working, with its probes and metrics at http://{}\n  Database   {database}\n  Workers    {}\n",
        env!("CARGO_PKG_VERSION"),
        reachable(address),
        describe_workers(node),
    )
}

fn describe_workers(node: &Node) -> String {
    let budget = bytesize::ByteSize(node.memory_budget());
    match node.workers() {
        0 => "none: jobs wait for `saddlepoint worker`".to_owned(),
        workers => format!("{workers}, with {} thread(s) each and {budget} of memory in all", node.threads()),
    }
}
