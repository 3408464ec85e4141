"""Model checkers' exports in a folder: against PRISM-games' recorded times, and beside Storm.

The folder's index.json lists cases as {"file", "flags": ["--property", TEXT], "value"}, each perhaps with its
"prism_games_seconds". Storm's sound value iteration runs on every MDP that is given as .drn.
"""

from __future__ import annotations

import argparse
import gzip
import io
import json
import math
import tempfile
import time
import zipfile
from pathlib import Path
from statistics import median
from typing import Any
from urllib.parse import urlencode

import stormpy

from benches import report
from benches.service import Service

# Smaller files are read in less time than a request takes.
LEAST_TIMED_BYTES = 1_000_000


def unpacked(path: Path) -> bytes:
    return gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()


def agrees(found: float, expected: float) -> bool:
    return found == expected or math.isclose(found, expected, rel_tol=1e-5, abs_tol=1e-5)


def solve(service: Service, path: Path, formula: str, repeats: int) -> tuple[float, Any]:
    """The median time of a solve with its certificate, without reading or storing, and the result."""
    game_id = service.post("/v1/games?" + urlencode({"property": formula}), upload(path))["id"]
    results = [service.solve(game_id)[1] for _ in range(repeats)]
    return median(result["elapsed_seconds"] for result in results), results[-1]


def storm(text: bytes, formula: str, repeats: int) -> tuple[float, float]:
    """The median time of Storm's sound value iteration at its default precision of 1e-6, and its value."""
    environment = stormpy.Environment()
    environment.solver().force_soundness = True
    environment.solver().min_max().method = stormpy.environments.MinMaxMethod.SOUND_VALUE_ITERATION
    with tempfile.NamedTemporaryFile(suffix=".drn") as file:
        Path(file.name).write_bytes(text)
        model = stormpy.build_model_from_drn(file.name)
    question = stormpy.parse_properties(formula)[0]
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        result = stormpy.model_checking(model, question, environment=environment)
        times.append(time.perf_counter() - began)
    return median(times), result[model.initial_states[0]]


def upload(path: Path) -> bytes:
    """An export as one body, without compression."""
    if ".tra" not in path.suffixes:
        return unpacked(path)
    body = io.BytesIO()
    with zipfile.ZipFile(body, "w") as archive:
        for part in path.parent.iterdir():
            if {".tra", ".lab", ".sta", ".srew", ".trew"} & set(part.suffixes):
                archive.writestr(part.name.removesuffix(".gz"), unpacked(part))
    return body.getvalue()


def compare(service: Service, folder: Path, cases: list[Any], repeats: int) -> None:
    report.heading("Model", "Property", "States", "Solve", "Rival", "Its time", "Speed-up")
    for case in cases:
        path = folder / case["file"]
        formula = case["flags"][1]
        is_mdp = ".drn" in path.suffixes and b"@type: MDP" in unpacked(path)[:1000]
        if not is_mdp and "prism_games_seconds" not in case:
            continue
        ours, result = solve(service, path, formula, repeats)
        rival = "Storm" if is_mdp else "PRISM-games, in another run"
        theirs, value = (
            storm(unpacked(path), formula, repeats) if is_mdp else (case["prism_games_seconds"], case["value"])
        )
        if not result["converged"] or not agrees(float(result["value"]), float(value)):
            raise RuntimeError(f"{case['file']}: {result['termination']} on {result['value']}, not {value}")
        times = [report.milliseconds(each) for each in (ours, theirs)]
        states = f"{len(result['values']):,}"
        report.row(path.parent.name, f"`{formula}`", states, times[0], rival, times[1], f"{theirs / ours:.1f}")


def read(folder: Path, cases: list[Any], repeats: int) -> None:
    report.heading("File", "Size", "Upload and check", "Rate", "Peak memory")
    for name, formula in {case["file"]: case["flags"][1] for case in cases}.items():
        body = upload(folder / name)
        if len(body) < LEAST_TIMED_BYTES:
            continue
        times = []
        with Service() as service:
            for _ in range(repeats):
                began = time.perf_counter()
                service.post("/v1/games?" + urlencode({"validate_only": "true", "property": formula}), body)
                times.append(time.perf_counter() - began)
            peak = service.peak_memory()
        size = len(body) / 1e6
        seconds = median(times)
        report.row(
            name, f"{size:.1f} MB", report.milliseconds(seconds), f"{size / seconds:.0f} MB/s", f"{peak / 1e6:.0f} MB"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--repeats", type=int, default=5, help="runs, of which the median counts")
    options = parser.parse_args()
    cases = json.loads((options.folder / "index.json").read_text())
    with Service() as service:
        compare(service, options.folder, cases, options.repeats)
    read(options.folder, cases, options.repeats)
