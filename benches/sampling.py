"""How far `ogda_sampled` gets on a 10-state game, and how fast it samples on one core."""

from benches import games, machine, report
from benches.service import Service


def main() -> None:
    rates = []
    with Service("--threads", "1") as service:
        report.heading("Game and seed", "Trajectory length", "First gap", "Last gap", "Estimation error")
        for seed, length in [*((seed, 10_000) for seed in range(5)), (0, 1000), (0, 100_000)]:
            game_id = service.store(games.scattered(10, 3, 4, 0.9, seed).npz())
            result = service.solve(game_id, method="ogda_sampled", trajectory_length=length, seed=seed)[1]
            first, *_, last = service.get(f"/v1/jobs/{result['job_id']}/metrics?limit=1000")["items"]
            rates.append(last["steps_sampled"] / result["elapsed_seconds"])
            report.row(
                seed, f"{length:,}", f"{first['gap']:.2f}", f"{last['gap']:.3f}", f"{last['estimation_error']:.3f}"
            )
    print(f"\nMillions of steps a second: {min(rates[:5]) / 1e6:.0f} to {max(rates[:5]) / 1e6:.0f} at length 10,000;")
    print(f"{machine.bare_steps_per_second() / 1e6:.0f} for a loop that only draws the random numbers")
