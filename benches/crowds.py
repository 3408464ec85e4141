"""Sends many of the largest requests at once to each route, and fails if memory passes its bound."""

import argparse
import contextlib
import gzip
import http.client
import io
import json
import math
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from benches import games, report
from benches.service import Client, RefusedError, Service

MIB = 2**20
# What docs/operations.md allows beyond the budget.
CONSTANT = 128 * MIB
UNIFORM = {"row_policy": "uniform", "column_policy": "uniform"}
OPPONENT = {"opponent": {"player": "column", "policy": "uniform"}}

# A name, a path, and a body unless it is a GET.
Case = tuple[str, str, bytes | None]


def text(body: object) -> bytes:
    return json.dumps(body, separators=(",", ":")).encode()


def uploads(budget: int) -> Iterator[Case]:
    """By default a body has a third of the budget, and a game a cell for each 36 bytes of it."""
    side = math.isqrt(budget // 36) - 1
    numbers = np.random.default_rng(0).integers(1, 100, (side + 2, side), np.int8)
    lines = [",".join(map(str, line)) for line in numbers.tolist()]
    table = "\n".join(lines[:side]).encode()
    wide = text((numbers[:side] + 0.12345678).round(8).tolist())[: budget // 3].rpartition(b"],")[0] + b"]]"
    archive = io.BytesIO()
    np.savez(archive, payoffs=numbers[:side])
    check = "/v1/games?validate_only=true"
    yield "A game as JSON", "/v1/games", wide
    yield "A game as CSV", check, table
    yield "A game as npz", check, archive.getvalue()
    yield "Gzip of several members", check, gzip.compress(wide, 1) + gzip.compress(b" ")
    yield "A game with too many cells", check, "\n".join(lines * 2).encode()
    yield "A preview", "/v1/preview", table
    yield "`/v1/solve`", "/v1/solve?method=ogda_plain&max_iterations=1", table


def on_a_large_game(service: Service, budget: int) -> Iterator[Case]:
    """The game is about the largest that a worker can solve."""
    game = service.store(games.scattered(budget // 5200, 5, 3, 0.9).npz())
    job = service.wait(service.submit(game))
    for kind in ("json", "csv", "npz"):
        yield f"A game's definition as {kind}", f"/v1/games/{game}/definition?format={kind}", None
    for kind in ("json", "csv", "npz", "xlsx"):
        yield f"A result as {kind}", f"/v1/jobs/{job['id']}/result?format={kind}", None
    yield "A snapshot", f"/v1/jobs/{job['id']}/snapshots/{job['progress']['iteration']}?labels=true", None
    for part in ("states?limit=1000", "states/0", "sensitivity?limit=1000"):
        yield f"`{part}`", f"/v1/jobs/{job['id']}/{part}", None
    yield "A job's evaluation", f"/v1/jobs/{job['id']}/evaluation", text(OPPONENT)
    yield "A best response", f"/v1/games/{game}/best-response", text(OPPONENT)
    yield "An evaluation", f"/v1/games/{game}/evaluation", text(UNIFORM)
    yield "A simulation", f"/v1/games/{game}/simulation", text(UNIFORM | {"episodes": 10**6, "max_steps": 2})
    yield "A variant", f"/v1/games/{game}/variants", text({"discount": 0.5})
    warm = {"game_id": game, "label": "crowd", "settings": {"initial": {"job_id": job["id"]}}}
    yield "A job with a warm start", "/v1/jobs", text(warm)
    service.send("DELETE", "/v1/sweeps/crowd")


def many_jobs(service: Service, budget: int) -> Iterator[Case]:
    game = service.store(games.scattered(5000, 5, 3, 0.9).npz())
    jobs = [{"game_id": game, "settings": OPPONENT}] * (budget // 3 // 210_000)
    yield "Sweeps with opponents", "/v1/sweeps", text({"label": "crowd", "jobs": jobs})
    service.send("DELETE", "/v1/sweeps/crowd")

    methods = ["ogda_plain", "gda", "omwu", "fictitious_play", "wolf_phc"]
    seeds = min(len(jobs) // len(methods), 100)
    comparison = {"label": "crowd", "game_id": game, "methods": methods, "seeds": seeds, "settings": OPPONENT}
    yield "Comparisons with an opponent", "/v1/comparisons", text(comparison)
    service.send("DELETE", "/v1/sweeps/crowd")

    matrix = service.store(b"[[2,-1],[-1,1]]")
    yield "Sweeps of 10,000 jobs", "/v1/sweeps", text({"label": "crowd", "jobs": [{"game_id": matrix}] * 10_000})
    service.post("/v1/sweeps/crowd/cancel", b"")
    for path in ("jobs?limit=1000", "sweeps/crowd/results", "sweeps/crowd/metrics", "sweeps/crowd/curves"):
        yield f"`{path}`", f"/v1/{path}", None
    service.send("DELETE", "/v1/sweeps/crowd")

    dense = {"method": "ogda_plain", "tolerance": 0, "step_size": 1e-6, "metrics_every": 1}
    job = service.wait(service.submit(matrix, **dense, max_iterations=budget // 2048))["id"]
    yield "A job's metrics as CSV", f"/v1/jobs/{job}/metrics?format=csv", None
    yield "A padded job", "/v1/jobs", text({"game_id": matrix}).ljust(budget // 3)


def others(service: Service, budget: int) -> Iterator[Case]:
    names = [str(action).ljust(1000, "x") for action in range(700)]
    game = service.store(
        text({"states": [{"row_actions": names, "column_actions": names, "payoffs": [[1] * 700] * 700}]})
    )
    yield "A game with long names, as csv", f"/v1/games/{game}/definition?format=csv", None

    design = text({"discount": 0.9, "actions": [100] * (budget // 128 // 100)})
    learner = service.post("/v1/learners", {"discount": 0.9, "actions": [100] * (budget // 4 // 128 // 100)})["id"]
    yield "A new learner", "/v1/learners", design
    yield "A learner", f"/v1/learners/{learner}", None
    observations = [{"state": 0, "action": 1, "payoff": 1, "next_state": 2}] * (budget // 4 // 50)
    yield "A learner's step", f"/v1/learners/{learner}/steps", text({"iteration": 0, "observations": observations})


def ask(port: int, path: str, body: bytes | None) -> tuple[int, float]:
    """The status, and the seconds from the request's last byte to the reply's first."""
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port)) as connection:
        # A server that has refused a body reads only a part of it.
        with contextlib.suppress(ConnectionError):
            connection.request("GET" if body is None else "POST", path, body)
        sent = time.perf_counter()
        reply = connection.getresponse()
        waited = time.perf_counter() - sent
        while reply.read(MIB):
            pass
        return reply.status, waited


def measure(service: Service, clients: int, case: Case) -> int:
    """Prints a row, and gives the peak."""
    name, path, body = case
    bystander = Client(service.port)
    longest_write = 0.0
    service.forget_peak()
    with ThreadPoolExecutor(clients) as pool:
        asked = [pool.submit(ask, service.port, path, body) for _ in range(clients)]
        while not all(each.done() for each in asked):
            began = time.perf_counter()
            with contextlib.suppress(RefusedError):
                bystander.store(b"[[1]]")
            longest_write = max(longest_write, time.perf_counter() - began)
            time.sleep(0.05)
    replies = [each.result() for each in asked]
    if any(status >= 500 or status in (404, 405) for status, _ in replies):
        raise RuntimeError(f"{name}: {replies}")
    busy = [waited for status, waited in replies if status == 429]
    faulty = [waited for status, waited in replies if status >= 400 and status != 429]
    times = [f"{max(waits):.2f} s" if waits else "" for waits in (busy, faulty, [longest_write])]
    peak = service.peak_memory()
    report.row(name, len(replies) - len(busy) - len(faulty), f"{peak / MIB:.0f} MiB", *times)
    return peak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--budget", type=int, default=256, help="in MiB")
    parser.add_argument("--clients", type=int, default=16)
    options = parser.parse_args()

    budget = options.budget * MIB
    report.heading("Request", "Answered", "Peak", "Slowest 429", "Slowest other refusal", "Slowest small write")
    with Service("--memory-budget", str(budget), "--log", "warn") as service:
        groups = [uploads(budget), *(cases(service, budget) for cases in (on_a_large_game, many_jobs, others))]
        peak = max(measure(service, options.clients, case) for group in groups for case in group)
    print(f"\nThe highest peak is {(peak - budget) / MIB:.0f} MiB over the budget")
    if peak > budget + CONSTANT:
        raise RuntimeError("memory passed its bound")
