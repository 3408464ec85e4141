"""`Client`, against a real server."""

import os
import re
import signal
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import saddlepoint as sp
from saddlepoint._http import Connection

KEY = "a-key-for-this-test-only"


def test_a_server_gives_the_same_solution(start_server, big_match):
    client = sp.Client(start_server(key=KEY).url, KEY)
    for settings in [{}, {"opponent": ("column", {"play": "left"})}, {"horizon": 3}, {"initial": sp.solve(big_match)}]:
        here, there = sp.solve(big_match, **settings), client.solve(big_match, **settings)
        assert there.policy("row", "play") == here.policy("row", "play")
        assert np.array_equal(there.lower, here.lower) and there.gap == here.gap == there.metrics[-1]["gap"]
        assert [phase["phase"] for phase in there.phases] == [phase["phase"] for phase in here.phases]


def test_refusals_keep_their_place_and_code(start_server):
    url = start_server(key=KEY).url
    with pytest.raises(sp.GameError, match="settings.tolerance"):
        sp.Client(url, KEY).solve([[1]], tolerance=-1)
    with pytest.raises(sp.ServerError) as caught:
        sp.Client(url).solve([[1]])
    assert caught.value.code == "unauthorized" and KEY not in repr(sp.Client(url, KEY))


def test_a_sweep_comes_back_in_order(start_server, big_match):
    server = start_server()
    solutions = sp.Client(server.url).sweep(big_match, [{"discount": 0.5}, {"discount": 0.75}, {}], label="discounts")
    assert [solution.value for solution in solutions] == pytest.approx([1, 2, 5], abs=1e-5)
    assert len(server.call("GET", "/v1/jobs?label=discounts")["items"]) == 3


def test_a_lost_reply_makes_no_second_job(start_server, big_match, monkeypatch):
    server = start_server()
    send = Connection.send
    # Each request is made twice, as after a reply that never came.
    monkeypatch.setattr(Connection, "send", lambda *arguments: [send(*arguments), send(*arguments)][1])
    assert sp.Client(server.url).solve(big_match).converged
    assert len(server.call("GET", "/v1/jobs")["items"]) == 1


def test_a_server_that_is_away_is_waited_for(start_server, big_match):
    server = start_server()
    server.stop()
    with pytest.raises(sp.ServerError, match="cannot reach"):
        sp.Client(server.url, retry_seconds=0).solve(big_match)
    threading.Timer(0.5, server.start).start()
    assert sp.Client(server.url).solve(big_match).converged


def test_ctrl_c_cancels_the_job(start_server, big_match):
    server = start_server()

    def interrupt_once_running():
        while not server.call("GET", "/v1/jobs?status=running")["items"]:
            time.sleep(0.02)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt_once_running).start()
    with pytest.raises(KeyboardInterrupt):
        sp.Client(server.url).solve(big_match, method="ogda_plain", step_size=1e-12, max_iterations=10**10)
    (job,) = server.call("GET", "/v1/jobs")["items"]
    assert server.call("GET", f"/v1/jobs/{job['id']}", headers={"Prefer": "wait=60"})["status"] == "cancelled"


@pytest.mark.filterwarnings("error")
def test_the_tour_runs(start_server, tmp_path, monkeypatch):
    tour = (Path(__file__).parents[2] / "docs/python.md").read_text()
    code = "\n".join(re.findall(r"^```python\n(.*?)^```", tour, re.DOTALL | re.MULTILINE))
    monkeypatch.chdir(tmp_path)
    exec(code.replace("http://localhost:8080", start_server().url), {})
    assert (tmp_path / "gaps.png").exists()


def test_a_list_of_matrices_is_a_sweep_and_a_variant_starts_from_its_parent(start_server):
    client = sp.Client(start_server().url)
    matrix = np.array([[2, -1], [-1, 1]])
    parent, negated = client.sweep([matrix, -matrix])
    assert [parent.value, negated.value] == pytest.approx([0.2, -0.2])
    assert client.solve(parent.game.variant(forbid=[("row", 0)]), initial=parent).value == pytest.approx(-1)
