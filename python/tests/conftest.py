import sys
from pathlib import Path

import matplotlib
import pytest

import saddlepoint as sp

sys.path.append(str(Path(__file__).parents[2] / "tests/clients"))
matplotlib.use("agg")


@pytest.fixture
def start_server(tmp_path):
    from harness import Server

    servers = []

    def start(*flags, **options):
        servers.append(Server(tmp_path, *flags, **options))
        return servers[-1]

    yield start
    for server in servers:
        server.stop()


def big_match_actions(state):
    return (["stop", "go on"], ["left", "right"]) if state == "play" else (["stay"], ["stay"])


def big_match_step(state, row, column):
    if state == "won" or (row, column) == ("stop", "left"):
        return [(1, "won", 1)]
    return [(1, None, 0)] if row == "stop" else [(1, "play", column == "right")]


@pytest.fixture
def big_match():
    """At a discount of 0.9 it is worth 5. Row stops with chance 1/11, and column plays evenly."""
    return sp.Game.from_rules("play", big_match_actions, big_match_step, discount=0.9)
