"""Sends a game that was built with NumPy and SciPy to a running server, densely and sparsely.

    python examples/send_numpy.py --url http://127.0.0.1:8080

The game is a race to two wins at matching pennies. The state is the row player's lead, and a lead of two pays 1.
"""

import argparse
import io
import json
import os
import sys
import urllib.error
import urllib.request
from typing import Any

import numpy as np
import scipy.sparse

DEFAULT_URL = "http://127.0.0.1:8080"


def call(url: str, body: bytes | None = None) -> dict[str, Any]:
    """One request. A refusal ends the program with the server's own explanation."""
    headers = {"Prefer": "wait=60"}
    if key := os.environ.get("SADDLEPOINT_API_KEY"):
        headers["Authorization"] = f"Bearer {key}"
    try:
        with urllib.request.urlopen(urllib.request.Request(url, body, headers)) as reply:
            answer: dict[str, Any] = json.load(reply)
            return answer
    except urllib.error.HTTPError as error:
        sys.exit(f"{url} answered {error.code}: {error.read().decode()}")
    except urllib.error.URLError as error:
        sys.exit(f"Cannot reach {url} ({error.reason}). Start a server with `cargo run --release`.")


def solve(url: str, arrays: dict[str, Any]) -> dict[str, Any]:
    """The result for the game in these .npz arrays, however long it takes."""
    body = io.BytesIO()
    np.savez(body, **arrays)
    answer = call(f"{url}/v1/solve", body.getvalue())
    if "converged" in answer:
        return answer
    # After a minute the server answers with the job instead.
    job = f"{url}/v1/jobs/{answer['id']}"
    while not call(job)["done"]:
        pass
    return call(f"{job}/result")


def race() -> tuple[np.ndarray, np.ndarray]:
    """payoffs[state, row, column] and transitions[state, row, column, next state]. States 0 and 4 are the ends."""
    payoffs, transitions = np.zeros((5, 2, 2)), np.zeros((5, 2, 2, 5))
    transitions[0, :, :, 0] = transitions[4, :, :, 4] = 1
    for state in (1, 2, 3):
        for row, column in np.ndindex(2, 2):
            transitions[state, row, column, state + (1 if row == column else -1)] = 1
    payoffs[1:4] = transitions[1:4, :, :, 4]
    return payoffs, transitions


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--url", default=DEFAULT_URL)
    url = parser.parse_args().url.rstrip("/")
    payoffs, transitions = race()
    states, rows, columns = payoffs.shape

    dense = {"payoffs": payoffs, "transitions": transitions}
    # The sparse layout has a row for each cell, so it also suits large games and states that differ in shape.
    matrix = scipy.sparse.csr_array(transitions.reshape(-1, states))
    sparse = {
        "row_actions": np.full(states, rows),
        "column_actions": np.full(states, columns),
        "payoffs": payoffs.ravel(),
        "indptr": matrix.indptr,
        "indices": matrix.indices,
        "data": matrix.data,
    }
    for layout, arrays in [("dense", dense), ("sparse", sparse)]:
        result = solve(url, {**arrays, "discount": 0.9, "start": 2})
        print(f"{layout}: value {result['value']:.6f}, gap {result['gap']:.1e}, {result['termination']}")


if __name__ == "__main__":
    main()
