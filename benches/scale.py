"""Time and peak memory, from upload to result, as a game grows to 25 million cells."""

import argparse
import time

from benches import games, report
from benches.service import Service


def seconds_to_cancel(service: Service, game_id: str, after: float) -> float:
    """From cancelling a running job to its being done, with its result stored."""
    job_id = service.submit(game_id, tolerance=0)
    time.sleep(after)
    began = time.perf_counter()
    service.post(f"/v1/jobs/{job_id}/cancel", b"")
    service.wait(job_id)
    return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("states", nargs="*", type=int, default=[10_000, 100_000, 1_000_000])
    report.heading(
        "States", "Arrays", "Upload", "Solve", "Gap", "Peak memory", "Over arrays", "`ogda_plain` iteration", "Cancel"
    )
    for states in parser.parse_args().states:
        game = games.scattered(states, 5, 3, 0.95)
        size, body = sum(array.nbytes for array in game.arrays().values()), game.npz()
        with Service() as service:
            began = time.perf_counter()
            game_id = service.store(body)
            upload = time.perf_counter() - began
            seconds, result = service.solve(game_id, tolerance=1e-6)
            peak = service.peak_memory()
            plain = service.solve(game_id, method="ogda_plain", step_size=0.05, tolerance=0, max_iterations=20)[1]
            cancel = seconds_to_cancel(service, game_id, seconds / 2)
        report.row(
            f"{states:,}",
            f"{size / 1e6:,.0f} MB",
            f"{upload:.2f} s",
            f"{seconds:.2f} s",
            f"{result['gap']:.0e}",
            f"{peak / 1e6:,.0f} MB",
            f"{peak / size:.2f}",
            report.milliseconds(plain["phases"][0]["seconds"] / plain["iterations"]),
            f"{cancel:.2f} s",
        )
