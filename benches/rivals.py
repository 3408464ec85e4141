"""The paper's comparison of OGDA with its rivals, as a table and as docs/rivals.png."""

import argparse
import json
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benches import report
from benches.service import ROOT, Service

# Rock, paper, scissors, in which rock's win counts twice. Uniform play is no equilibrium of it.
MATRIX = [[0, -1, 2], [1, 0, -1], [-2, 1, 0]]
PASSES = {"A 3x3 matrix": 1_000_000, "The Big Match": 1_000_000, "Soccer": 30_000}
WEAK_OPPONENT = {"player": "row", "policy": "uniform"}
OBSERVES = {
    "ogda_plain": "Its own actions' values",
    "ogda_sampled": "Its own steps",
    "gda": "Its own actions' values",
    "omwu": "Its own actions' values",
    "independent_pg": "Its own gradient, and which player is to be slow",
    "fictitious_play": "The opponent's actions, and the model",
    "minimax_q": "Its own steps, and the opponent's actions",
    "wolf_phc": "Its own steps",
}
# A method counts as having learned if its median ends below this share of uniform play's gap or regret.
LEARNED = 0.1
LEAST_DRAWN = 1e-7

Curves = list[dict[str, Any]]


def compare(service: Service, label: str, game_id: str, seeds: int, **settings: object) -> Curves:
    service.post("/v1/comparisons", {"label": label, "game_id": game_id, "seeds": seeds, "settings": settings})
    while not (sweep := service.get(f"/v1/sweeps/{label}", Prefer="wait=60"))["done"]:
        pass
    if sweep["counts"]["succeeded"] != sweep["job_count"]:
        raise RuntimeError(f"some jobs of {label} did not succeed: {sweep['counts']}")
    return service.get(f"/v1/sweeps/{label}/curves")["items"]


def draw(axes: Axes, curves: Curves) -> None:
    for curve in curves:
        work, lowest, median, highest = (
            np.maximum([point[key] for point in curve["points"]], LEAST_DRAWN)
            for key in ("work", "lowest", "median", "highest")
        )
        width = 2.2 if curve["method"].startswith("ogda") else 1.2
        (line,) = axes.loglog(work, median, label=curve["name"], linewidth=width, marker="o", markevery=[-1], ms=4)
        axes.fill_between(work, lowest, highest, color=line.get_color(), alpha=0.15, linewidth=0)
    axes.grid(alpha=0.25)


def verdict(shares: list[float]) -> str:
    count = sum(share < LEARNED for share in shares)
    word = "Yes" if count == len(shares) else "No" if count == 0 else f"In {count} of {len(shares)}"
    return f"{word}: " + ", ".join(f"{share:.2g}" if share > 1e-5 else "0" for share in shares)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--share", type=float, default=1.0, help="of each game's passes")
    parser.add_argument("--figure", default=ROOT / "docs" / "rivals.png")
    options = parser.parse_args()

    figure = Figure(figsize=(13, 7.2), layout="constrained")
    panels = figure.subplots(2, len(PASSES), sharex="col")
    # By method: the last gaps and the last regrets, as shares of uniform play's.
    shares: dict[str, list[list[float]]] = {method: [[], []] for method in OBSERVES}
    with Service("--threads", "1") as service:
        examples = [service.send("GET", f"/v1/examples/{name}") for name in ("big-match", "soccer")]
        for column, (name, game) in enumerate(zip(PASSES, [json.dumps(MATRIX).encode(), *examples], strict=True)):
            game_id = service.store(game)
            passes = max(1, round(options.share * PASSES[name]))
            uniform = service.post(
                f"/v1/games/{game_id}/evaluation", {"row_policy": "uniform", "column_policy": "uniform"}
            )
            yardsticks = [uniform["gap"], np.max(np.subtract(uniform["values"], uniform["lower"]))]
            for row, opponent in enumerate([None, WEAK_OPPONENT]):
                curves = compare(
                    service, f"{row}-{column}", game_id, options.seeds, max_passes=passes, opponent=opponent
                )
                draw(panels[row, column], curves)
                for curve in curves:
                    shares[curve["method"]][row].append(curve["points"][-1]["median"] / yardsticks[row])
            panels[0, column].set(title=name)
            panels[1, column].set(xlabel="Passes over the game")

    panels[0, 0].set(ylabel="Gap in self-play")
    panels[1, 0].set(ylabel="Regret against a uniform row player")
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=8, frameon=False)
    figure.savefig(options.figure, dpi=90)
    report.heading("Method", "Must observe", "Rational", "Convergent")
    for method, (gaps, regrets) in shares.items():
        report.row(f"`{method}`", OBSERVES[method], verdict(regrets), verdict(gaps))
