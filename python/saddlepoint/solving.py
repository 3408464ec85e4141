"""Solves a game in this process."""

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
    - `initial`: an earlier `Solution` to start from, or a dict with any of `row_policy`, `column_policy` and `critic`.
    - `opponent`: `(player, policy)` stays fixed, and the other player learns.
    - `discount`, `horizon`, `objective`, and the other keywords of `read`.

    `threads` is by default the number of cores, and changes no bit of the result. `progress` turns the bar on or off;
    by default it shows in a terminal or a notebook, after a second. Ctrl-C stops the solve.

    Raises `GameError` for bad input, and warns with `ConvergenceWarning` if the solve stops short.
    """
    if "snapshot_every" in settings:
        raise GameError.one(
            "snapshot_every", "only a server keeps snapshots; metrics_every sets how often gaps are kept"
        )
    request = Request.of(game, settings)
    thread_count = 0 if threads is None else whole_number(threads, "threads", 1, 1024)
    scalars = as_pairs(request.scalars)
    with Progress("Solving", progress) as bar:
        core, metrics = _native.solve(
            request.game._core, scalars, request.opponent, request.initial, thread_count, bar.show_gap
        )
    return warn_unless_converged(Solution(request.game, core, metrics, request.scalars))
