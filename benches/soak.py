"""Keeps a server at work for long, and fails if its memory, disk or open files grow."""

import argparse
import contextlib
import itertools
import json
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

from benches import games, report
from benches.service import Client, RefusedError, Service

PARTS = 6
PAUSE_SECONDS = 0.1
SMALL = games.scattered(50, 3, 3, 0.9).npz()
# Large enough to be stored in several commits.
LARGE = games.scattered(1500, 5, 3, 0.9).npz()
ENDLESS = {"method": "ogda_plain", "tolerance": 0, "max_iterations": 10**10}
# How far the last part may be above the second: in MiB of memory, MiB of disk, and open files.
ALLOWED = (16, 32, 8)
# In a shorter run the caches are still filling.
WARM_UP_SECONDS = 600
ALLOWED_IN_WARM_UP = (64, 32, 8)


def solve(client: Client, number: int) -> None:
    result = client.post("/v1/solve?tolerance=1e-9", [[number + 1, 0], [0, 1]])
    if abs(result["value"] - (number + 1) / (number + 2)) > 1e-8:
        raise RuntimeError(f"a wrong answer: {result}")


def explain(client: Client, number: int) -> None:
    game = client.store(LARGE if number % 10 == 0 else SMALL)
    job = client.wait(client.submit(game))["id"]
    for part in ("states", "sensitivity", "result?format=xlsx", "metrics?format=csv"):
        client.send("GET", f"/v1/jobs/{job}/{part}")
    client.post(f"/v1/games/{game}/simulation", {"row_policy": {"job_id": job}, "column_policy": "uniform"})


def sweep(client: Client, number: int) -> None:
    label = f"sweep-{number}"
    client.post("/v1/sweeps", {"label": label, "jobs": [{"game_id": client.store(SMALL)}] * 5})
    client.get(f"/v1/sweeps/{label}", Prefer="wait=60")
    client.get(f"/v1/sweeps/{label}/results")
    if number % 2:
        client.send("DELETE", f"/v1/sweeps/{label}")


def learn(client: Client, _: int) -> None:
    learner = client.post("/v1/learners", {"discount": 0.9, "actions": [3] * 100})["id"]
    batch = {"iteration": 0, "observations": [{"state": 0, "action": 1, "payoff": 1, "next_state": 2}]}
    client.post(f"/v1/learners/{learner}/steps", batch)


def abandon(client: Client, _: int) -> None:
    """Leaves event streams, sends a faulty game, and cancels a job."""
    job = client.submit(client.store(SMALL), **ENDLESS)
    for path in ("/v1/events", f"/v1/jobs/{job}/events"):
        client.connection.request("GET", path)
        client.connection.getresponse().close()
        client.connection.close()
    client.post(f"/v1/jobs/{job}/cancel", b"")
    with contextlib.suppress(RefusedError):
        client.store(json.dumps([[1, 2], [3]]).encode())
    time.sleep(5 * PAUSE_SECONDS)


def repeat(act: Callable[[Client, int], None], port: int, stop: threading.Event) -> int:
    """Gives the number of rounds. On a slow machine, retention may delete what a round still needs."""
    client = Client(port)
    for number in itertools.count():
        if stop.wait(PAUSE_SECONDS):
            break
        try:
            act(client, number)
        except RefusedError as refusal:
            if refusal.status not in (404, 429):
                raise
    return number


def sample(service: Service) -> tuple[float, float, float]:
    disk = sum(file.stat().st_size for file in Path(service.folder.name).glob("saddlepoint.db*"))
    return service.memory("RssAnon") / 2**20, disk / 2**20, len(os.listdir(f"/proc/{service.process.pid}/fd"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=3600)
    seconds = parser.parse_args().seconds

    retention = f"{max(1, min(30, seconds / 20)):.0f}s"
    stop = threading.Event()
    parts = []
    report.heading("Until minute", "Memory, MiB", "Disk, MiB", "Open files")
    with Service("--retention", retention, "--log", "warn") as service, ThreadPoolExecutor(5) as pool:
        clients = [pool.submit(repeat, act, service.port, stop) for act in (solve, explain, sweep, learn, abandon)]
        try:
            began = time.monotonic()
            for part in range(1, PARTS + 1):
                samples = [sample(service)]
                while time.monotonic() < began + part * seconds / PARTS and not any(each.done() for each in clients):
                    time.sleep(0.2)
                    samples.append(sample(service))
                parts.append([median(column) for column in zip(*samples, strict=True)])
                report.row(f"{part * seconds / PARTS / 60:.3g}", *(f"{figure:.0f}" for figure in parts[-1]))
        finally:
            stop.set()
        print(f"\n{sum(each.result() for each in clients):,} rounds of requests")
    margins = ALLOWED if seconds >= WARM_UP_SECONDS else ALLOWED_IN_WARM_UP
    if any(last > early + margin for last, early, margin in zip(parts[-1], parts[1], margins, strict=True)):
        raise RuntimeError("memory, disk or open files grew")
