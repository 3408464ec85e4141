"""A tiny solve beside the cost of its commits, polling under load, and a short job behind a long one."""

import sqlite3
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import numpy as np

from benches import games, report
from benches.service import Service

TINY_GAME = b"[[0, -1, 2], [1, 0, -1], [-1, 1, 0]]"
# Accepting the game with its job, and storing the result. The claim between them does not wait for the disk.
COMMITS = 2


def measure(name: str, count: int, action: Callable[[], object]) -> None:
    seconds = []
    for _ in range(count):
        began = time.perf_counter()
        action()
        seconds.append(time.perf_counter() - began)
    report.row(name, *map(report.milliseconds, np.percentile(seconds, [50, 99])))


def measure_commits(folder: str) -> None:
    with closing(sqlite3.connect(Path(folder, "floor.db"), isolation_level=None)) as database:
        database.executescript("PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; CREATE TABLE rows (body)")
        insert = "INSERT INTO rows VALUES (?)"
        name = f"{COMMITS} bare durable SQLite commits"
        measure(name, 1000, lambda: [database.execute(insert, [TINY_GAME]) for _ in range(COMMITS)])


def main() -> None:
    report.heading("Request", "Median", "99th percentile")
    with Service() as service:
        measure_commits(service.folder.name)
        measure("`GET /healthz`", 1000, lambda: service.get("/healthz"))
        measure("A 3x3 game through `/v1/solve`", 1000, lambda: service.post("/v1/solve", TINY_GAME))

        large = service.store(games.scattered(10_000, 10, 5, 0.95).npz())
        endless = {"method": "ogda_plain", "tolerance": 0, "max_iterations": 10**6}
        job = service.submit(large, **endless)
        measure("The same while a long job runs", 1000, lambda: service.post("/v1/solve", TINY_GAME))

        for _ in range(8):
            service.submit(large, **endless)
        time.sleep(1)
        measure("Polling a job with every worker busy", 10_000, lambda: service.get(f"/v1/jobs/{job}"))
        measure("The 3x3 game with every worker busy", 100, lambda: service.post("/v1/solve", TINY_GAME))
        if service.get(f"/v1/jobs/{job}")["status"] != "running":
            raise RuntimeError("the long job ended before the measurement did")
