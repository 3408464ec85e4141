"""Solves games on a server."""

from __future__ import annotations

import contextlib
import dataclasses
import json
import os
import urllib.parse
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from . import _native
from ._http import Connection
from ._names import PLAYERS, Numbers, Player
from ._progress import Progress
from ._settings import READING, Request, warn_unless_converged
from .errors import GameError, ServerError
from .game import Game, read
from .solution import Solution


class Client:
    """A Saddlepoint server. Games are read here and sent there, so answers come back under your own objects.

    `api_key` is by default the variable SADDLEPOINT_API_KEY. A request that finds the server busy or away is retried
    for `retry_seconds`, under an idempotency key, so no job runs twice. Games and jobs stay on the server.
    """

    def __init__(
        self,
        url: str = "http://localhost:8080",
        api_key: str | None = None,
        *,
        timeout: float = 300.0,
        retry_seconds: float = 30.0,
    ):
        url = url if "://" in url else f"http://{url}"
        if urllib.parse.urlsplit(url).scheme not in ("http", "https"):
            raise GameError.one("url", f"expected http:// or https://, not {url!r}")
        self._server = Connection(
            url.rstrip("/"), api_key or os.environ.get("SADDLEPOINT_API_KEY"), timeout, retry_seconds
        )

    def __repr__(self) -> str:
        return f"Client({self._server.url!r})"

    def solve(self, game: Any, *, progress: bool | None = None, **settings: Any) -> Solution:
        """As `saddlepoint.solve`, with the same result. Ctrl-C cancels the job."""
        request = Request.of(game, settings)
        job = {"game_id": self._store(request.game), "settings": _settings_of(request)}
        with self._submitted("/v1/jobs", job) as reply, Progress("Solving", progress) as bar:
            done = self._wait(reply["id"], bar, 0, 1)
        return self._result(done, request)

    def sweep(
        self,
        games: Any,
        settings: Iterable[Mapping[str, Any]] | None = None,
        *,
        label: str | None = None,
        progress: bool | None = None,
        **shared: Any,
    ) -> list[Solution]:
        """Solves one game with each of many settings, or a list of games, as one sweep. Ctrl-C cancels its jobs.

        A game in a list is a `Game`, a path, a NumPy matrix or a frame.
        Other keywords hold for every job. The solutions come in order: by game, and then by settings.
        """
        is_several = isinstance(games, list | tuple) and all(
            isinstance(game, Game | str | os.PathLike) or getattr(game, "ndim", 0) == 2 for game in games
        )
        if isinstance(settings, Mapping):
            raise GameError.one(
                "settings", "expected a list with a dict for each job, as in [{'seed': 1}, {'seed': 2}]"
            )
        reading = {name: shared.pop(name) for name in READING if name in shared}
        variations = [{}] if settings is None else list(settings)
        parents = [read(game, **reading) for game in (games if is_several else [games])]
        requests = [Request.of(game, {**shared, **own}) for game in parents for own in variations]
        if not requests:
            return []
        ids = {game: self._store(game) for game in dict.fromkeys(request.game for request in requests)}
        jobs = [{"game_id": ids[request.game], "settings": _settings_of(request)} for request in requests]
        sweep = {"label": label or f"python-{uuid.uuid4().hex[:12]}", "jobs": jobs}
        with self._submitted("/v1/sweeps", sweep) as reply, Progress("Sweeping", progress) as bar:
            done = [self._wait(job_id, bar, place, len(jobs)) for place, job_id in enumerate(reply["job_ids"])]
        return [self._result(job, request) for job, request in zip(done, requests, strict=True)]

    def _store(self, game: Game) -> str:
        return self._server.post("/v1/games", game._core.write("npz"), str(uuid.uuid4()))["id"]

    @contextlib.contextmanager
    def _submitted(self, path: str, body: Any) -> Iterator[Any]:
        """Submits jobs, and cancels them on Ctrl-C."""
        key = str(uuid.uuid4())
        reply = None
        try:
            reply = self._server.post(path, body, key)
            yield reply
        except KeyboardInterrupt as interrupt:
            hurried = dataclasses.replace(self._server, timeout=5.0, retry_seconds=0.0)
            try:
                # If the first reply never came, the key finds the jobs that it made.
                reply = reply or hurried.post(path, body, key)
                # The last goes first, so that no worker takes up one that is about to be cancelled.
                for job_id in reversed(reply.get("job_ids") or [reply["id"]]):
                    hurried.send("POST", f"/v1/jobs/{job_id}/cancel", b"")
            except (ServerError, GameError) as error:
                interrupt.add_note(f"The work may still be running on the server: {error}")
            raise

    def _wait(self, job_id: str, bar: Progress, earlier_jobs: int, all_jobs: int) -> Any:
        while not (job := self._server.get(f"/v1/jobs/{job_id}", {"Prefer": "wait=1"}))["done"]:
            latest = job["progress"]
            bar.show_gap(
                (earlier_jobs + (latest["fraction"] if latest else 0)) / all_jobs, latest and float(latest["gap"])
            )
        bar.show((earlier_jobs + 1) / all_jobs)
        return job

    def _result(self, job: Any, request: Request) -> Solution:
        path = f"/v1/jobs/{job['id']}"
        if job["status"] == "failed":
            raise ServerError(f"job {job['id']} failed: {job['error']}", code="job_failed")
        core = _native.Solution.from_npz(self._server.send("GET", f"{path}/result?format=npz"), request.game._core)
        page = self._server.get(f"{path}/metrics?limit=10000")
        metrics = page["items"]
        while page["next"]:
            page = self._server.get(f"{path}/metrics?limit=10000&cursor={page['next']}")
            metrics += page["items"]
        solution = Solution(
            request.game, core, json.dumps(metrics), request.scalars, job["id"], None, request.fixed_player
        )
        return warn_unless_converged(solution)


def _settings_of(request: Request) -> dict[str, Any]:
    """The settings as a job takes them."""
    settings = dict(request.scalars)
    if request.opponent:
        player, policy = request.opponent
        settings["opponent"] = {"player": player, "policy": _nested(request.game, player, policy)}
    *policies, critic = request.initial
    initial: dict[str, Any] = {} if critic is None else {"critic": critic}
    for player, start in zip(PLAYERS, policies, strict=True):
        if start is not None:
            initial[f"{player}_policy"] = _nested(request.game, player, start)
    return settings | ({"initial": initial} if initial else {})


def _nested(game: Game, player: Player, policy: Numbers) -> Sequence[Any]:
    """A flat policy as a list for each state, and for each step if it has several."""
    ends = np.cumsum(game._core.action_counts(player))
    steps = [np.split(step, ends[:-1]) for step in policy.reshape(-1, ends[-1])]
    return steps[0] if len(steps) == 1 else steps
