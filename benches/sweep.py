"""A sweep on PostgreSQL with one worker process and with two, of one thread each."""

import argparse
import statistics
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from benches import games, report
from benches.postgres import Postgres
from benches.service import Client, Service


@contextmanager
def workers(database: str, processes: int, jobs_each: int = 1) -> Iterator[None]:
    flags = ["--database", database, "--workers", str(jobs_each), "--threads", "1"]
    with ExitStack() as stack:
        for _ in range(processes):
            stack.enter_context(Service(*flags, command="worker"))
        yield


def wait_for_sweep(api: Client, label: str, job_ids: list[str]) -> None:
    # Waiting on the last jobs first spares the machine a poll for each of the others.
    for job_id in reversed(job_ids):
        api.wait(job_id)
        if api.get(f"/v1/sweeps/{label}")["done"]:
            return


def run_sweep(api: Client, label: str, jobs: Sequence[object], termination: str) -> float:
    """The seconds from submitting the sweep to hearing that it is done."""
    began = time.perf_counter()
    sweep = api.post("/v1/sweeps", {"label": label, "jobs": jobs})
    wait_for_sweep(api, label, sweep["job_ids"])
    seconds = time.perf_counter() - began
    if any(job["termination"] != termination for job in api.get(f"/v1/jobs?label={label}&limit=1000")["items"]):
        raise RuntimeError(f"a job of {label} did not end as {termination}")
    return seconds


def sweeps(api: Client, count: int, sizes: list[int]) -> Iterator[tuple[str, Sequence[object], str]]:
    """Each sweep's name, its jobs, and how they must end."""
    game_id = api.store(games.scattered(100, 5, 3, 0.95).npz())
    plain = {"method": "ogda_plain", "tolerance": 0, "max_iterations": 10_000}
    steps = [{"game_id": game_id, "settings": {**plain, "step_size": 0.2 * (n + 1) / count}} for n in range(count)]
    yield f"{count} step sizes for `ogda_plain`, 100 states", steps, "iteration_limit"
    for states in sizes:
        jobs = [{"game_id": api.store(games.scattered(states, 5, 3, 0.95, seed).npz())} for seed in range(count)]
        yield f"{count} games of {states:,} states", jobs, "converged"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=60, help="jobs in each sweep")
    parser.add_argument("--states", type=int, nargs="+", default=[100, 1000, 10_000], help="a sweep for each size")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()

    report.heading("Sweep", "A job", "One worker", "Two workers", "Speed-up")
    with Postgres() as postgres, Service("--database", postgres.url, "--workers", "0") as api:
        for number, (name, jobs, termination) in enumerate(sweeps(api, options.jobs, options.states)):
            seconds: dict[int, list[float]] = {1: [], 2: []}
            for repeat in range(options.repeats):
                for count, times in seconds.items():
                    with workers(postgres.url, count):
                        times.append(run_sweep(api, f"{number}-{count}-{repeat}", jobs, termination))
            one, two = map(statistics.median, seconds.values())
            report.row(
                name, report.milliseconds(one / options.jobs), f"{one:.2f} s", f"{two:.2f} s", f"{one / two:.2f}"
            )
