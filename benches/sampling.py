"""How far `ogda_sampled` gets on small random games, and how fast it samples on one core."""

import numpy as np

from benches import games, machine, report
from benches.service import Service

STATES = 10
GAMES = 20
UPDATES = [100, 500, 2000, 10_000]


def main() -> None:
    rates = []
    with Service("--threads", "1") as service:
        report.heading("Steps for each state in a batch", *(f"After {updates:,}" for updates in UPDATES))
        game_ids = [service.store(games.scattered(STATES, 3, 4, 0.9, seed).npz()) for seed in range(GAMES)]
        for steps in (3, 30, 1000):
            shares = []
            for seed, game_id in enumerate(game_ids):
                pair = {"row_policy": "uniform", "column_policy": "uniform"}
                uniform = service.post(f"/v1/games/{game_id}/evaluation", pair)["gap"]
                settings = {"trajectory_length": steps * STATES, "max_iterations": UPDATES[-1], "metrics_every": 100}
                result = service.solve(game_id, method="ogda_sampled", seed=seed, **settings)[1]
                metrics = service.get(f"/v1/jobs/{result['job_id']}/metrics")["items"]
                shares.append([item["gap"] / uniform for item in metrics if item["iteration"] in UPDATES])
                rates.append(metrics[-1]["steps_sampled"] / result["elapsed_seconds"])
            cells = (f"{np.median(column):.3f} ({max(column):.3f})" for column in np.transpose(shares))
            report.row(f"{steps:,}", *cells)
    print(f"\nMillions of steps a second: {np.median(rates[-GAMES:]) / 1e6:.0f} in the largest batches;")
    print(f"{machine.bare_steps_per_second() / 1e6:.0f} for a loop that only draws the random numbers")
