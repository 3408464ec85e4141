"""Draws how solves converged."""

from collections.abc import Sequence
from typing import Any

from .errors import GameError, optional_module
from .solution import Solution

AXES = {"iteration": "Iterations", "elapsed_seconds": "Seconds"}


def plot(*solutions: Solution, x: str = "iteration", labels: Sequence[str] | None = None, ax: Any = None) -> Any:
    """Draws each solution's certified gap against "iteration" or "elapsed_seconds". Gives the matplotlib axes.

    A fast solve measures few gaps; solve with `metrics_every=1` to see each step.
    """
    if not solutions or not all(isinstance(solution, Solution) for solution in solutions):
        raise GameError.one("solutions", "expected one Solution or more, as in plot(first, second) or plot(*several)")
    if x not in AXES:
        raise GameError.one("x", f"expected one of {', '.join(AXES)}, not {x!r}")
    if labels is not None and len(labels) != len(solutions):
        raise GameError.one("labels", f"there are {len(labels)} label(s) for {len(solutions)} solution(s)")
    if ax is None:
        _, ax = optional_module("matplotlib.pyplot", "matplotlib").subplots()
    for solution, label in zip(solutions, labels or _labels(solutions), strict=True):
        places = [metric[x] for metric in solution.metrics]
        # A logarithmic axis has no place for 0.
        gaps = [max(metric["gap"], 1e-17) for metric in solution.metrics]
        ax.plot(places, gaps, label=label, marker="." if len(gaps) < 30 else None)
    ax.set(xscale="log", yscale="log", xlabel=AXES[x], ylabel="Certified gap")
    ax.legend()
    return ax


def _labels(solutions: Sequence[Solution]) -> list[str]:
    """Each method, with the settings in which the solves differ."""
    names = sorted({name for solution in solutions for name in solution.settings} - {"method"})
    differing = [name for name in names if len({str(solution.settings.get(name)) for solution in solutions}) > 1]
    labels = []
    for solution in solutions:
        parts = [f"{name}={solution.settings[name]}" for name in differing if name in solution.settings]
        labels.append(", ".join([solution.settings.get("method", "ogda"), *parts]))
    return labels
