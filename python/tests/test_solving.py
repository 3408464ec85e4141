"""`solve` on each kind of input. The matrix [[2, -1], [-1, 1]] is worth 1/5, and both players mix 2:3."""

import io
import multiprocessing
import os
import pickle
import signal
import threading
import time
import tracemalloc
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import saddlepoint as sp

MATRIX = [[2, -1], [-1, 1]]
ENDLESS = {"method": "ogda_plain", "tolerance": 0, "max_iterations": 10**12}


@pytest.mark.parametrize(
    "source",
    [
        MATRIX,
        np.array(MATRIX, np.int8),
        np.asfortranarray([[2, -1, 5], [-1, 1, 5]], ">f4"),
        np.array([[2, 0, -1], [-1, 0, 1]])[:, ::2],
        [[Fraction(2), -1], [-1, 1]],
        (np.array(MATRIX), -np.array(MATRIX)),
        scipy.sparse.csr_array(MATRIX),
        pd.DataFrame(MATRIX),
        {"payoffs": MATRIX},
        "2,-1\n-1,1\n",
        io.StringIO("[[2, -1], [-1, 1]]"),
    ],
)
def test_a_matrix_is_solved_in_any_form(source):
    solution = sp.solve(source, tolerance=1e-9)
    assert solution.converged and solution.value == pytest.approx(0.2, abs=1e-9)
    assert np.asarray(solution.row_policy) == pytest.approx(np.array([[0.4, 0.6]]), abs=1e-8)


def test_a_frame_keeps_its_own_labels_and_a_long_one_is_a_table():
    frame = pd.DataFrame(MATRIX, [(0, 1), (1, 0)], [10, 20])
    solution = sp.solve(frame)
    assert solution.policy("row") == pytest.approx({(0, 1): 0.4, (1, 0): 0.6}, abs=1e-5)
    assert list(solution.policy("column")) == [10, 20]
    long = pd.DataFrame({"me": list("aabb"), "you": list("cdcd"), "gain": np.ravel(MATRIX)})
    roles = {"row_action": "me", "column_action": "you", "payoff": "gain"}
    assert sp.solve(long, column=roles).policy("column")["d"] == pytest.approx(0.6, abs=1e-5)


@pytest.mark.parametrize("ending", ["npz", "json", "csv"])
def test_a_saved_game_reads_back(big_match, tmp_path, ending):
    big_match.save(tmp_path / f"game.{ending}")
    solution = sp.solve(tmp_path / f"game.{ending}", discount=0.5)
    assert solution.value == pytest.approx(1, abs=1e-5)
    assert solution.policy("row", "play")["stop"] == pytest.approx(1 / 3, abs=1e-4)


def test_sparse_transitions_agree_with_dense_ones_and_are_not_copied_in_python():
    rng = np.random.default_rng(0)
    payoffs = rng.random((300, 3, 4))
    dense = np.eye(300)[rng.integers(0, 300, payoffs.shape)]
    sparse = scipy.sparse.csr_array(dense.reshape(-1, 300))
    tracemalloc.start()
    games = [sp.Game.from_arrays(payoffs, transitions, discount=0.9) for transitions in (dense, sparse)]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < payoffs.nbytes
    first, second = map(sp.solve, games)
    assert np.array_equal(first.values, second.values) and np.asarray(first.column_policy).shape == (300, 4)


def test_arrays_take_names_a_start_one_player_and_ragged_states():
    moves = scipy.sparse.csr_array([[1, 0], [0, 1], [0, 1], [0, 1]])
    names = {"states": ["poor", "rich"], "row_actions": ["spend", "save"]}
    game = sp.Game.from_arrays([[1, 0], [4, 4]], moves, 0.5, start={"poor": 0.5, "rich": 0.5}, **names)
    solution = sp.solve(game)
    assert solution.policy("row", "poor") == {"spend": 0, "save": 1} and solution.value == pytest.approx(6)
    onwards = scipy.sparse.csr_array([[0, 1]] * 4 + [[0, 0]])
    assert sp.solve(sp.Game.from_arrays([MATRIX, [[3]]], onwards, 1)).value == pytest.approx(3.2, abs=1e-5)


@pytest.mark.parametrize(
    ("source", "keywords", "place"),
    [
        ([[1, 2], [3]], {}, "[1]"),
        ([[1, "x"], [3, 4]], {}, "[0][1]"),
        ([[1, 2], [3, np.nan]], {}, "payoffs[1, 1]"),
        (np.zeros((0, 3)), {}, "payoffs"),
        (np.ones((2, 2), complex), {}, "payoffs"),
        (np.ma.masked_equal(MATRIX, 1), {}, "payoffs"),
        (None, {}, "game"),
        (MATRIX, {"tolerence": 1}, "tolerence"),
        (MATRIX, {"tolerance": -1}, "tolerance"),
        (MATRIX, {"method": "policy_iteration", "opponent": ("row", "uniform")}, "opponent"),
        (MATRIX, {"initial": {"critic": [1, 2]}}, "initial.critic"),
        (MATRIX, {"threads": 0}, "threads"),
    ],
)
def test_bad_input_names_its_place(source, keywords, place):
    with pytest.raises(sp.GameError) as caught:
        sp.solve(source, **keywords)
    assert caught.value.faults[0].at == place
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_a_solve_that_stops_short_warns_at_the_callers_line_and_can_be_carried_on(big_match):
    with pytest.warns(sp.ConvergenceWarning, match="max_iterations") as caught:
        first = sp.solve(big_match, method="ogda_plain", max_iterations=3, metrics_every=1)
    assert caught[0].filename == __file__ and "NOT converged" in repr(first)
    assert [metric["iteration"] for metric in first.metrics] == [1, 2, 3]
    second = sp.solve(big_match, initial=first)
    assert second.converged
    assert [line.get_label() for line in sp.plot(first, second).lines][1] == "ogda"


def test_ctrl_c_stops_a_solve_while_other_threads_run(capsys):
    def interrupt_later():
        time.sleep(1.3)
        assert sp.solve(MATRIX).converged
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt_later).start()
    with pytest.raises(KeyboardInterrupt):
        sp.solve(np.random.default_rng(0).random((200, 200)), progress=True, **ENDLESS)
    assert "Solving" in capsys.readouterr().err


def value_of(game):
    return sp.solve(game).value


def test_games_and_solutions_cross_to_forked_processes(big_match):
    solution = sp.solve(big_match)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(value_of, [big_match] * 2).get(60) == [solution.value] * 2
    copy = pickle.loads(pickle.dumps(solution))
    assert copy.policy("row", "play") == solution.policy("row", "play") and copy.metrics == solution.metrics


def test_a_solution_shows_as_a_frame_and_in_a_notebook_with_names_as_text():
    solution = sp.solve(pd.DataFrame(MATRIX, ["<b>", "b"], ["c", "d"]))
    frame = solution.to_frame()
    assert frame.action.tolist() == ["<b>", "b", "c", "d"]
    assert frame.probability.tolist() == pytest.approx([0.4, 0.6, 0.4, 0.6], abs=1e-5)
    assert "<b>" not in solution._repr_html_() and "&lt;b&gt;" in solution._repr_html_()
