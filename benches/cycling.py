"""Draws docs/cycling.png: gradient descent/ascent circles an equilibrium that OGDA reaches."""

import json

import numpy as np
from matplotlib.figure import Figure

from benches.service import ROOT, Service

PAYOFFS = np.array([[1.0, -1.0], [-1.0, 1.0]])
START = np.array([[0.7, 0.3], [0.6, 0.4]])
STEP, ITERATIONS = 0.1, 400


def iterates(method: str) -> np.ndarray:
    with Service() as service:
        job_id = service.solve(
            service.store(json.dumps(PAYOFFS.tolist()).encode()),
            method=method,
            step_size=STEP,
            tolerance=0,
            max_iterations=ITERATIONS,
            snapshot_every=1,
            initial={"row_policy": START[:1].tolist(), "column_policy": START[1:].tolist()},
        )[1]["job_id"]
        snapshots = [service.get(f"/v1/jobs/{job_id}/snapshots/{t}") for t in range(1, ITERATIONS + 1)]
    return np.array([START, *(each["row_policy"] + each["column_policy"] for each in snapshots)])


def main() -> None:
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    plane, gaps = figure.subplots(1, 2, width_ratios=[1, 1.4])
    for name, colour, path in [
        ("gradient descent/ascent", "#d95f02", iterates("gda")),
        ("OGDA (ogda_plain)", "#1f6fb2", iterates("ogda_plain")),
    ]:
        x, y = path[:, 0], path[:, 1]
        plane.plot(x[:, 0], y[:, 0], color=colour, linewidth=1)
        gaps.semilogy((y @ PAYOFFS.T).max(axis=1) - (x @ PAYOFFS).min(axis=1), color=colour, label=name)
    plane.plot(*START[:, 0], "ko", markersize=4)
    plane.set(xlabel="row plays heads", ylabel="column plays heads", aspect="equal")
    gaps.set(xlabel="iteration", ylabel="duality gap")
    gaps.legend(frameon=False)
    figure.suptitle(f"Matching pennies, step {STEP}")
    figure.savefig(ROOT / "docs" / "cycling.png", dpi=100)
