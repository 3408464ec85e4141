import pickle

import numpy as np
import pytest

import saddlepoint as sp

MATRIX = [[2, -1], [-1, 1]]


def test_a_comparison_is_drawn_with_a_band_for_each_method():
    runs = sp.compare(MATRIX, ["ogda_plain", "gda", "wolf_phc"], seeds=3, max_passes=2000, step_ratio=4)
    assert [run.settings["seed"] for run in runs] == [0, 1, 2] * 3
    assert [run.converged for run in runs] == [True] * 3 + [False] * 6
    ax = sp.plot(*runs)
    assert [line.get_label() for line in ax.lines] == ["ogda_plain", "gda", "wolf_phc"]
    assert (len(ax.collections), ax.get_xlabel(), ax.get_ylabel()) == (3, "Passes over the game", "Certified gap")
    assert ax.lines[1].get_ydata()[-1] == np.median([run.gap for run in runs[3:6]])
    with pytest.raises(sp.GameError, match="ogda_plain has no steps_sampled"):
        sp.plot(*runs, x="steps_sampled")
    with pytest.warns(sp.ConvergenceWarning):
        assert sp.solve(MATRIX, **runs[-1].settings).gap == runs[-1].gap


def test_a_regret_is_kept_apart_from_a_gap():
    fixed = sp.compare(MATRIX, ["minimax_q"], seeds=2, max_passes=2000, opponent=("column", "uniform"))
    # The best reply to even columns earns 1/2, and the minimax policy 1/5.
    assert [run.gap for run in fixed] == pytest.approx([0.3, 0.3])
    ax = sp.plot(*pickle.loads(pickle.dumps(fixed)), *sp.compare(MATRIX, ["minimax_q"], seeds=2, max_passes=2000))
    assert [line.get_label() for line in ax.lines] == ["minimax_q, fixed column", "minimax_q"]
    assert ax.get_ylabel() == "Certified gap or regret"


def test_seeds_on_different_games_share_no_line():
    runs = [
        sp.solve(np.array(MATRIX) * (1 + seed // 2), method="omwu", initial="random", seed=seed) for seed in range(4)
    ]
    assert len(sp.plot(*runs).lines) == 2


def test_a_setting_that_no_method_uses_is_refused():
    with pytest.raises(sp.GameError, match="none of the methods uses exploration"):
        sp.compare(MATRIX, ["gda"], exploration=0.1)


def test_two_learners_learn_a_game_that_ends_without_a_discount():
    # The second round is played only after the row player has won the first.
    def step(state, a, b):
        return [(1, "second" if state == "first" and MATRIX[a][b] > 0 else None, MATRIX[a][b])]

    game = sp.Game.from_rules("first", lambda _: ([0, 1], [0, 1]), step, discount=1)
    row, column = (sp.Learner.for_game(game, player, seed=seed) for seed, player in enumerate(["row", "column"]))
    for _ in range(600):
        for _ in range(60):
            state = "first"
            while state:
                a, b = row.act(state), column.act(state)
                [(_, following, payoff)] = step(state, a, b)
                row.observe(state, a, payoff, following)
                column.observe(state, b, payoff, following)
                state = following
        row.learn()
        column.learn()
    assert sp.evaluate(game, row.policy, column.policy).gap < sp.evaluate(game, "uniform", "uniform").gap / 4
