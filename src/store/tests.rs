//! The queue, stepped by hand. Faults are injected by SQL, so nothing here waits.

use saddlepoint_core::stepwise::{Solver, Task};
use saddlepoint_core::{Game, Method, Overrides, Settings, Termination, read_game};
use uuid::Uuid;

use super::*;

#[allow(dead_code, reason = "the HTTP tests use the rest")]
#[path = "../../tests/support/database.rs"]
mod test_database;
use test_database::{Backend, Database, on_both_databases};

on_both_databases!(
    racing_claims_take_each_job_once,
    labels_take_turns,
    a_job_that_waits_for_memory_is_passed_only_by_jobs_that_fit_beside_it,
    a_lost_lease_writes_nothing,
    a_job_that_keeps_killing_workers_fails,
    a_cancel_is_not_lost_when_the_worker_is,
    cancel_and_delete_racing_a_report_leave_no_orphan,
    a_submission_is_all_or_nothing,
    a_repeated_report_changes_nothing,
);

const ROOMY: MemoryAvailable = MemoryAvailable { free: 1000, budget: 1000, workers: 2 };

struct Bench {
    store: Store,
    database: Database,
    game: Arc<Game>,
    game_id: Uuid,
    settings: Settings,
}

impl Bench {
    async fn new(backend: Backend) -> Self {
        let database = Database::new(backend).await;
        let store = Store::open(&database.url().parse().unwrap(), 4).await.unwrap();
        let game = Arc::new(read_game("[[2,-1],[-1,1]]", &Overrides::default()).unwrap());
        let staged = store.stage_game(&game).await.unwrap();
        store.add_game(&staged, None).await.unwrap().unwrap();
        let game_id = staged.id;
        Self { store, database, game, game_id, settings: Settings::default().method(Method::OgdaPlain) }
    }

    async fn job(&self, game_id: Uuid, memory: u64) -> NewJob {
        self.store.stage_job(game_id, &self.settings, &self.settings, &[], memory).await.unwrap()
    }

    /// Queues a job for each amount of memory.
    async fn submit(&self, label: Option<&str>, memories: &[u64]) -> Vec<Uuid> {
        let jobs = futures_util::future::join_all(memories.iter().map(|&memory| self.job(self.game_id, memory))).await;
        self.store.submit(Submission { jobs: &jobs, label, ..Submission::default() }, 1000).await.unwrap().unwrap()
    }

    async fn claim(&self, room: MemoryAvailable) -> Option<Lease> {
        self.store.claim(room).await.unwrap().map(|claim| claim.lease)
    }

    async fn running_job(&self) -> Lease {
        self.submit(None, &[1]).await;
        self.claim(ROOMY).await.unwrap()
    }

    async fn drain(&self) -> Vec<Uuid> {
        let mut ids = Vec::new();
        while let Some(lease) = self.claim(ROOMY).await {
            ids.push(lease.job_id);
        }
        ids
    }

    async fn lose_workers(&self) {
        self.database.execute("UPDATE jobs SET lease_until = 0").await;
        self.store.requeue_abandoned().await.unwrap();
    }

    async fn read(&self, lease: Lease) -> Job {
        self.store.job(lease.job_id).await.unwrap().unwrap()
    }

    /// A metric, a checkpoint and a snapshot so large that it is stored in chunks; with `ends`, the result too.
    async fn report(&self, ends: bool) -> Report {
        let store = &self.store;
        let stop = Default::default();
        let task = Task::new(&self.game, &self.settings).unwrap();
        let mut solver = Solver::new(&task, &stop);
        let mut snapshot = solver.step().snapshot.unwrap();
        let checkpoint = solver.checkpoint();
        let finished = solver.finish();
        snapshot.row_policy = vec![0.5; 140_000];
        let mut artifacts =
            vec![store.stage_snapshot(&snapshot).await.unwrap(), store.stage_checkpoint(&checkpoint).await.unwrap()];
        if ends {
            artifacts.push(store.stage_result(&finished.solution).await.unwrap());
        }
        let ending = ends.then_some(Ending { status: Status::Succeeded, termination: Termination::Converged });
        Report { metrics: vec![finished.metric], artifacts, snapshot_stride: 1, ending, ..Report::default() }
    }

    /// The rows that belong to jobs, once unused blobs are collected.
    async fn belongings(&self) -> i64 {
        self.store.collect_blobs().await.unwrap();
        self.database.rows(&["artifacts", "metrics", "blobs", "chunks"]).await
    }
}

async fn racing_claims_take_each_job_once(backend: Backend) {
    let bench = Bench::new(backend).await;
    let submitted = bench.submit(None, &[1; 60]).await;
    let mut claimed = futures_util::future::join_all([(); 4].map(|()| bench.drain())).await.concat();
    claimed.sort();
    assert_eq!(claimed, submitted);
}

async fn labels_take_turns(backend: Backend) {
    let bench = Bench::new(backend).await;
    let big = bench.submit(Some("big"), &[1; 5]).await;
    let small = bench.submit(Some("small"), &[1; 2]).await;
    let single = bench.submit(None, &[1]).await;
    assert_eq!(bench.drain().await, [big[0], big[1], small[0], single[0], big[2], small[1], big[3], big[4]]);
}

async fn a_job_that_waits_for_memory_is_passed_only_by_jobs_that_fit_beside_it(backend: Backend) {
    let bench = Bench::new(backend).await;
    let [_never, large, medium, small] = bench.submit(None, &[1001, 800, 400, 100]).await[..] else { panic!() };
    let next = async |free| bench.claim(MemoryAvailable { free, ..ROOMY }).await.map(|lease| lease.job_id);
    assert_eq!([next(600).await, next(500).await], [Some(small), None]);
    assert_eq!([next(900).await, next(100).await], [Some(large), None]);
    assert_eq!([next(1000).await, next(1000).await], [Some(medium), None]);
}

async fn a_lost_lease_writes_nothing(backend: Backend) {
    let bench = Bench::new(backend).await;
    let store = &bench.store;
    let old = bench.running_job().await;
    let assert_powerless = async || {
        let before = format!("{:?}", bench.read(old).await);
        let writes = [
            store.report(old, &bench.report(true).await).await,
            store.renew(old).await,
            store.release(old, false).await,
            store.fail(old, "too late").await,
            store.thin_snapshots(old).await.map(drop),
            store.rewind(old, None).await.map(drop),
        ];
        assert!(writes.iter().all(|write| matches!(write, Err(StoreError::LeaseLost))), "{writes:?}");
        assert_eq!(store.lease_status(old).await.unwrap(), LeaseStatus::Lost);
        assert_eq!((format!("{:?}", bench.read(old).await), bench.belongings().await), (before, 0));
    };
    bench.database.execute("UPDATE jobs SET lease_until = 0").await;
    assert_powerless().await;
    store.requeue_abandoned().await.unwrap();
    assert_powerless().await;
    let new = bench.claim(ROOMY).await.unwrap();
    assert_powerless().await;

    store.report(new, &bench.report(true).await).await.unwrap();
    let job = bench.read(new).await;
    assert_eq!((job.status, job.attempt), (Status::Succeeded, 2));
    assert!(store.checkpoint(new.job_id).await.unwrap().is_none());
}

async fn a_job_that_keeps_killing_workers_fails(backend: Backend) {
    let bench = Bench::new(backend).await;
    let mut lease = bench.running_job().await;
    loop {
        // The checkpoint forgives the four deaths before it.
        if lease.attempt == 5 {
            bench.store.report(lease, &bench.report(false).await).await.unwrap();
        }
        bench.lose_workers().await;
        let Some(next) = bench.claim(ROOMY).await else { break };
        lease = next;
        assert!(lease.attempt < 20);
    }
    let job = bench.read(lease).await;
    assert_eq!((job.status, job.attempt), (Status::Failed, 14));
    assert!(job.error.unwrap().contains("10 times in a row"));
}

async fn a_cancel_is_not_lost_when_the_worker_is(backend: Backend) {
    let bench = Bench::new(backend).await;
    let released = bench.running_job().await;
    let abandoned = bench.running_job().await;
    for lease in [released, abandoned] {
        bench.store.cancel_job(lease.job_id).await.unwrap();
        assert_eq!(bench.store.lease_status(lease).await.unwrap(), LeaseStatus::CancelRequested);
    }
    bench.store.release(released, false).await.unwrap();
    bench.lose_workers().await;
    for job in [bench.read(released).await, bench.read(abandoned).await] {
        assert_eq!((job.status, job.termination), (Status::Cancelled, Some(Termination::Cancelled)));
        assert!(job.finished_at.is_some());
    }
}

async fn cancel_and_delete_racing_a_report_leave_no_orphan(backend: Backend) {
    let bench = Bench::new(backend).await;
    let store = &bench.store;
    for round in 0..12 {
        let lease = bench.running_job().await;
        let report = bench.report(round % 2 == 0).await;
        // Each of the three gets to start first.
        let start = async |place: usize| {
            for _ in 0..(place + round) % 3 * 20 {
                tokio::task::yield_now().await;
            }
        };
        let (reported, cancelled, deleted) = tokio::join!(
            async {
                start(0).await;
                store.report(lease, &report).await
            },
            async {
                start(1).await;
                store.cancel_job(lease.job_id).await
            },
            async {
                start(2).await;
                store.delete_job(lease.job_id).await
            },
        );
        assert!(matches!((&reported, cancelled, deleted), (Ok(()) | Err(StoreError::LeaseLost), Ok(()), Ok(true))));
        drop(report);
        assert_eq!(bench.belongings().await + bench.database.rows(&["jobs"]).await, 0);
    }
}

async fn a_submission_is_all_or_nothing(backend: Backend) {
    let bench = Bench::new(backend).await;
    let mut jobs = futures_util::future::join_all([bench.game_id; 40].map(|game_id| bench.job(game_id, 1))).await;
    let submit = async |jobs: &[NewJob], limit| {
        bench.store.submit(Submission { jobs, ..Submission::default() }, limit).await.unwrap()
    };
    assert_eq!(submit(&jobs, 39).await, Err(Refusal::QueueFull));
    jobs.push(bench.job(Uuid::now_v7(), 1).await);
    assert_eq!(submit(&jobs, 100).await, Err(Refusal::NoSuchGame));
    assert_eq!(bench.store.count_unfinished().await.unwrap().total(), 0);
    assert_eq!(submit(&jobs[..40], 40).await.unwrap().len(), 40);
}

/// A worker that cannot tell whether its commit arrived sends it again.
async fn a_repeated_report_changes_nothing(backend: Backend) {
    let bench = Bench::new(backend).await;
    let store = &bench.store;
    let lease = bench.running_job().await;
    let report = bench.report(false).await;
    store.report(lease, &report).await.unwrap();
    let once = bench.belongings().await;
    store.report(lease, &report).await.unwrap();
    assert_eq!(store.metrics(lease.job_id, None, 10).await.unwrap(), report.metrics);
    drop(report);
    assert_eq!(bench.belongings().await, once);
    assert_eq!(store.snapshot(lease.job_id, 1, bench.game.clone()).await.unwrap().unwrap().row_policy, [0.5; 140_000]);
}

#[tokio::test]
async fn a_promised_commit_waits_for_the_disk_even_after_one_that_did_not() {
    let bench = Bench::new(Backend::Sqlite).await;
    let store = &bench.store;
    let full = 2;
    let normal = 1;
    for (promised, expected) in [(true, full), (false, normal), (true, full), (false, normal)] {
        let mut transaction = if promised { store.write().await } else { store.write_lightly().await }.unwrap();
        let level = store.sql("PRAGMA synchronous").fetch_one(&mut *transaction).await.unwrap();
        assert_eq!(sqlx::Row::get::<i64, _>(&level, 0), expected);
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL: set SADDLEPOINT_TEST_POSTGRES to a URL that may create databases"]
async fn one_node_wakes_another_even_after_its_listener_was_cut_off() {
    let bench = Bench::new(Backend::Postgres).await;
    let location = bench.database.url().parse().unwrap();
    let other = Store::open(&location, 1).await.unwrap();
    // What is sent before the listener is connected is lost, so this sends until something arrives.
    let is_woken = async || {
        let mut queue = other.watch_queue();
        for _ in 0..300 {
            bench.submit(None, &[1]).await;
            if queue.changed(std::time::Duration::from_millis(200)).await {
                return true;
            }
        }
        false
    };
    let cut = "SELECT COUNT(pg_terminate_backend(pid, 10000)) FROM pg_stat_activity
        WHERE datname = current_database() AND query LIKE 'LISTEN%'";
    tokio::select! {
        () = other.relay_signals(&location) => panic!("it stopped listening"),
        seen = async { (is_woken().await, bench.database.number(cut).await, is_woken().await) } => {
            assert_eq!(seen, (true, 1, true));
        }
    }
}
