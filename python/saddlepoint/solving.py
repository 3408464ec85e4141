"""Solves a game in this process."""

import dataclasses
import json
from collections.abc import Callable, Iterable
from typing import Any

from . import _native
from ._progress import Progress
from ._reading import as_pairs
from ._settings import Request, warn_unless_converged
from .errors import GameError, whole_number
from .solution import Solution


def solve(game: Any, *, threads: int | None = None, progress: bool | None = None, **settings: Any) -> Solution:
    """Solves a `Game`, or anything that `read` takes: a matrix, an array, a data frame or a path.

    Every setting of the service is a keyword. The usual ones are:

    - `tolerance`: the gap to reach, in payoff units. By default the bounds come within a millionth of the stakes.
    - `method`: "ogda" by default. `max_iterations` and `time_limit_seconds` limit it.
    - `equilibrium`: "max_entropy" gives one well-defined answer, in which equal actions have equal shares.
    - `initial`: an earlier `Solution` to start from, a dict with any of `row_policy`, `column_policy` and `critic`, or
      "random" for policies that are drawn from `seed`.
    - `opponent`: `(player, policy)` stays fixed, and the other player learns.
    - `discount`, `horizon`, `objective`, and the other keywords of `read`.

    `threads` is by default the number of cores, and changes no bit of the result. `progress` turns the bar on or off;
    by default it shows in a terminal or a notebook, after a second. Ctrl-C stops the solve.

    Raises `GameError` for bad input, and warns with `ConvergenceWarning` if the solve stops short.
    """
    request = _request(game, settings)
    with Progress("Solving", progress) as bar:
        solution = _run(request, threads, bar.show_gap)
    return warn_unless_converged(solution)


def compare(
    game: Any,
    methods: Iterable[str] | None = None,
    *,
    seeds: int | None = None,
    threads: int | None = None,
    progress: bool | None = None,
    **settings: Any,
) -> list[Solution]:
    """Runs each learning method with each of 5 `seeds`, for `plot(*compare(game))`. Gives them method by method.

    Each method takes the settings of `solve` that it uses. By default every run starts from random policies, has the
    same `max_passes`, and samples 30 steps for each state in an iteration. Most runs end at that limit, so none warns.
    """
    if isinstance(methods, str):
        raise GameError.one("methods", f"expected a list, such as [{methods!r}]")
    shared = _request(game, settings)
    pairs = as_pairs(shared.scalars)
    if shared.opponent:
        pairs.append(("opponent", "{}"))
    if any(part is not None for part in shared.initial):
        pairs.append(("initial", "{}"))
    names = None if methods is None else [str(method) for method in methods]
    count = None if seeds is None else whole_number(seeds, "seeds")
    plan = json.loads(_native.plan_comparison(shared.game._core, names, count, pairs))

    solutions: list[Solution] = []
    with Progress("Comparing", progress) as bar:

        def watch(fraction: float, gap: float | None) -> None:
            bar.show_gap((len(solutions) + fraction) / len(plan), gap)

        for scalars in plan:
            solutions.append(_run(dataclasses.replace(shared, scalars=scalars), threads, watch))  # noqa: PERF401
    return solutions


def _request(game: Any, settings: dict[str, Any]) -> Request:
    if "snapshot_every" in settings:
        raise GameError.one(
            "snapshot_every", "only a server keeps snapshots; metrics_every sets how often gaps are kept"
        )
    return Request.of(game, settings)


def _run(request: Request, threads: int | None, watch: Callable[[float, float | None], None]) -> Solution:
    thread_count = 0 if threads is None else whole_number(threads, "threads", 1, 1024)
    scalars = as_pairs(request.scalars)
    core, metrics = _native.solve(request.game._core, scalars, request.opponent, request.initial, thread_count, watch)
    return Solution(request.game, core, metrics, request.scalars, fixed_player=request.fixed_player)
