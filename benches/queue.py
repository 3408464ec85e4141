"""The jobs a second that the queue holds, what a worker costs the database, and both at 100,000 stored jobs."""

import statistics
import time
from collections.abc import Callable
from contextlib import ExitStack
from datetime import datetime

from benches import games, report
from benches.postgres import Postgres
from benches.service import Client, Service
from benches.sweep import wait_for_sweep, workers

# So small that a job is nothing but its claim and the commit of its result.
TINY_GAME = b"[[2, -1], [-1, 1]]"
FULL_QUEUE = 10_000
WATCHED_SECONDS = 10


def enqueue(api: Client, label: str, game_id: str, count: int, **settings: object) -> list[str]:
    jobs = [{"game_id": game_id, "settings": settings}] * count
    return api.post("/v1/sweeps", {"label": label, "jobs": jobs})["job_ids"]


def drain(api: Client, database: str, label: str, job_ids: list[str], processes: int, jobs_each: int) -> float:
    """Starts workers on a waiting sweep, and gives the jobs that they finish a second."""
    began = time.perf_counter()
    with workers(database, processes, jobs_each):
        wait_for_sweep(api, label, job_ids)
        seconds = time.perf_counter() - began
    if api.get(f"/v1/sweeps/{label}")["counts"]["succeeded"] != len(job_ids):
        raise RuntimeError(f"not every job of {label} succeeded")
    return len(job_ids) / seconds


def measure_throughput() -> None:
    report.heading("Processes x workers", "Jobs a second", "PostgreSQL's processor time a job", "Its log a job")
    for processes, jobs_each in [(1, 1), (2, 1), (4, 4), (8, 4)]:
        with Postgres() as postgres, Service("--database", postgres.url, "--workers", "0") as api:
            job_ids = enqueue(api, "full", api.store(TINY_GAME), FULL_QUEUE)
            log, used = postgres.log_bytes(), postgres.processor_seconds()
            rate = drain(api, postgres.url, "full", job_ids, processes, jobs_each)
            used, log = postgres.processor_seconds() - used, postgres.log_bytes() - log
            name = f"{processes} x {jobs_each}"
            report.row(name, f"{rate:,.0f}", report.milliseconds(used / FULL_QUEUE), f"{log / FULL_QUEUE / 1e3:.1f} kB")


def measure_upkeep(count: int = 8) -> None:
    report.heading("One worker process", "PostgreSQL's processor time a second")
    with Postgres() as postgres, Service("--database", postgres.url, "--workers", "0") as api:

        def watch(name: str) -> None:
            time.sleep(2)
            used = postgres.processor_seconds()
            time.sleep(WATCHED_SECONDS)
            report.row(name, report.milliseconds((postgres.processor_seconds() - used) / WATCHED_SECONDS / count))

        with workers(postgres.url, count):
            watch("Idle")
            game_id = api.store(games.scattered(1000, 5, 3, 0.95).npz())
            endless = {"method": "ogda_plain", "tolerance": 0, "max_iterations": 10**9, "metrics_every": 100}
            enqueue(api, "long", game_id, count, **endless)
            watch("On a long job of 1,000 states, with metrics every 100 iterations")


def median_time(action: Callable[[], object]) -> str:
    seconds = []
    for _ in range(300):
        began = time.perf_counter()
        action()
        seconds.append(time.perf_counter() - began)
    return report.milliseconds(statistics.median(seconds))


def measure_growth(name: str, stored: int) -> None:
    with ExitStack() as stack:
        database = stack.enter_context(Postgres()).url if name == "PostgreSQL" else "sqlite://saddlepoint.db"
        api = stack.enter_context(Service("--database", database, "--workers", "0"))
        database = database.replace("sqlite://", f"sqlite://{api.folder.name}/")
        game_id = api.store(TINY_GAME)
        for first in range(0, stored, FULL_QUEUE):
            enqueue(api, f"old-{first}", game_id, min(stored - first, FULL_QUEUE))
            api.post(f"/v1/sweeps/old-{first}/cancel", b"")
        newest = median_time(lambda: api.send("GET", "/v1/jobs"))
        filtered = median_time(lambda: api.send("GET", f"/v1/jobs?game_id={game_id}&status=failed"))
        with workers(database, 1):
            job_ids = enqueue(api, "new", game_id, 2000)
            # From the first job's end, since a worker beside a SQLite server has no signal to wake it.
            first_job, last_job = api.wait(job_ids[0]), api.wait(job_ids[-1])
        began, ended = (datetime.fromisoformat(job["finished_at"]) for job in (first_job, last_job))
        each = report.milliseconds((ended - began).total_seconds() / (len(job_ids) - 1))
        report.row(name, f"{stored:,}", newest, filtered, each)


def main() -> None:
    measure_throughput()
    measure_upkeep()
    report.heading("Database", "Stored jobs", "Listing 50", "A filter that finds none", "Claiming and finishing a job")
    for name in ["SQLite", "PostgreSQL"]:
        for stored in [1000, 100_000]:
            measure_growth(name, stored)
