"""Draws how solves converged."""

import json
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _native
from .errors import GameError, optional_module
from .solution import Solution

AXES = {
    "iteration": "Iterations",
    "elapsed_seconds": "Seconds",
    "passes": "Passes over the game",
    "steps_sampled": "Sampled steps",
}
# A logarithmic axis has no place for 0.
LEAST_GAP = 1e-17


def plot(*solutions: Solution, x: str | None = None, labels: Sequence[str] | None = None, ax: Any = None) -> Any:
    """Draws each solution's certified gap against its work. Gives the matplotlib axes.

    `x` is "passes", "steps_sampled", "iteration" or "elapsed_seconds". It is "passes" by default if a rival of OGDA is
    among the methods, and else "iteration". Solutions that differ in their seeds alone share a line at their median,
    in a band from the lowest to the highest. A fast solve measures few gaps; `metrics_every=1` shows each step.
    """
    if not solutions or not all(isinstance(solution, Solution) for solution in solutions):
        raise GameError.one("solutions", "expected one Solution or more, as in plot(first, second) or plot(*several)")
    if x is None:
        x = "passes" if any(solution.metrics[-1]["phase"] == "learning" for solution in solutions) else "iteration"
    if x not in AXES:
        raise GameError.one("x", f"expected one of {', '.join(AXES)}, not {x!r}")
    if labels is not None and len(labels) != len(solutions):
        raise GameError.one("labels", f"there are {len(labels)} label(s) for {len(solutions)} solution(s)")
    names = labels or _labels(solutions)
    for solution, name in zip(solutions, names, strict=True):
        if x not in solution.metrics[-1]:
            raise GameError.one("x", f"{name} has no {x}: leave it out, or choose another x")
    if ax is None:
        _, ax = optional_module("matplotlib.pyplot", "matplotlib").subplots()
    for name, group in _by_seed(solutions, names):
        if len(group) == 1:
            _draw_one(ax, group[0], x, name)
        else:
            _draw_band(ax, group, x, name)
    is_regret = {solution._fixed_player is not None for solution in solutions}
    measure = " or ".join("regret" if regret else "gap" for regret in sorted(is_regret))
    ax.set(xscale="log", yscale="log", xlabel=AXES[x], ylabel=f"Certified {measure}")
    ax.legend()
    return ax


def _draw_one(ax: Any, solution: Solution, x: str, name: str) -> None:
    places = [metric[x] for metric in solution.metrics]
    gaps = [max(metric["gap"], LEAST_GAP) for metric in solution.metrics]
    ax.plot(places, gaps, label=name, marker="." if len(gaps) < 30 else None)


def _draw_band(ax: Any, group: Sequence[Solution], x: str, name: str) -> None:
    points = json.loads(_native.band([solution._metrics for solution in group], x))
    places = [point["work"] for point in points]
    lowest, median, highest = (
        np.maximum([float(point[edge]) for point in points], LEAST_GAP) for edge in ("lowest", "median", "highest")
    )
    (line,) = ax.plot(places, median, label=name, marker="." if len(points) < 30 else None)
    ax.fill_between(places, lowest, highest, color=line.get_color(), alpha=0.2, linewidth=0)


def _by_seed(solutions: Sequence[Solution], names: Sequence[str]) -> list[tuple[str, list[Solution]]]:
    """The solutions that share a line. Two with the same seed differ in something else, so they do not."""
    if len({solution.settings.get("seed", 0) for solution in solutions}) == 1:
        return [(name, [solution]) for solution, name in zip(solutions, names, strict=True)]
    # Each solve of a matrix or a file makes a Game of its own.
    contents = {game: hash(game._core.write("npz")) for game in {solution.game for solution in solutions}}
    groups: dict[Any, list[Solution]] = {}
    seen: Counter[Any] = Counter()
    for solution, name in zip(solutions, names, strict=True):
        setup = (name, contents[solution.game], solution._fixed_player)
        run = (setup, solution.settings.get("seed", 0))
        groups.setdefault((name, setup, seen[run]), []).append(solution)
        seen[run] += 1
    return [(name, group) for (name, *_), group in groups.items()]


def _labels(solutions: Sequence[Solution]) -> list[str]:
    """Each method, with the settings in which its solves differ, and the opponent if they do not all have the same."""
    opponents = {solution._fixed_player for solution in solutions}
    labels = []
    for solution in solutions:
        method = solution.settings.get("method", "ogda")
        peers = [other.settings for other in solutions if other.settings.get("method", "ogda") == method]
        names = sorted(set(solution.settings) - {"method", "seed"})
        differing = [name for name in names if len({str(peer.get(name)) for peer in peers}) > 1]
        parts = [method, *(f"{name}={solution.settings[name]}" for name in differing)]
        if solution._fixed_player and len(opponents) > 1:
            parts.append(f"fixed {solution._fixed_player}")
        labels.append(", ".join(parts))
    return labels
