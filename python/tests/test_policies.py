"""Scoring, simulating and learning policies.

In the Big Match, even play by row is held to 10/11, and every row policy earns 5 against even play by column.
"""

import pickle
from collections import defaultdict
from fractions import Fraction

import numpy as np
import pytest

import saddlepoint as sp

EVEN = {"stop": 0.5, "go on": 0.5}


@pytest.mark.parametrize(
    "policy",
    [
        "uniform",
        [[0.5, 0.5], [1]],
        np.array([0.5, 0.5, 1]),
        {"play": EVEN},
        lambda state: EVEN,
        lambda state: [0.5] * 2,
    ],
)
def test_a_policy_is_scored_in_any_form(big_match, policy):
    assert sp.exploitability(big_match, row_policy=policy) == pytest.approx(5 - 10 / 11)
    evaluation = sp.evaluate(big_match, policy, "uniform")
    assert (evaluation.nash_conv, evaluation.exploitability) == pytest.approx((45 / 11, 45 / 22))


def test_a_best_response_is_given_by_name_and_in_the_games_own_sign(big_match):
    best = sp.best_response(big_match, column_policy=lambda state: "left")
    assert best.value == pytest.approx(10) and best.policy("play") == {"stop": 1, "go on": 0}
    losses = sp.read([[2, -1], [-1, 1]], objective="minimize")
    assert sp.exploitability(losses, row_policy=[1, 0]) == pytest.approx(1.8)
    assert sp.exploitability(losses, column_policy={0: 1.0}) == pytest.approx(1.2)


@pytest.mark.parametrize(
    ("policy", "words"),
    [
        ({}, "'play' is missing"),
        ({"play": {"stopp": 1}}, "did you mean 'stop'"),
        ({"play": [0.5, 0.4]}, "sum to 0.9"),
        ([[1, 0, 0], [1]], "3 probabilities for 2"),
        (None, "needs a policy"),
        (7, "expected an array"),
    ],
)
def test_a_faulty_policy_is_refused(big_match, policy, words):
    with pytest.raises(sp.GameError, match=words):
        sp.evaluate(big_match, policy, "uniform")


def test_a_solution_with_a_horizon_is_evaluated_over_all_its_steps(big_match):
    """Over n steps the Big Match is worth n / 2, and row stops with chance 1 / (n + 1)."""
    solution = sp.solve(big_match, discount=1, horizon=4)
    assert solution.at_step(2).policy("row", "play")["stop"] == pytest.approx(1 / 3)
    assert sp.evaluate(solution.game, solution, solution).nash_conv < 1e-9
    by_step = [solution.at_step(step).row_policy for step in range(4)]
    assert sp.best_response(solution.game, row_policy=by_step).value == pytest.approx(2)


def test_the_simulated_mean_is_near_the_exact_one(big_match):
    first, again = (sp.simulate(big_match, "uniform", "uniform", episodes=20_000, seed=3) for _ in range(2))
    assert first == again and abs(first.mean - 5) < 4 * first.standard_error
    assert first.quantiles[0] == 0 and first.samples[0].steps[0].state == "play"


def test_a_learner_finds_the_best_response_and_is_matched_to_the_game_by_name(big_match):
    learner = sp.Learner({"won": ["stay"], "play": ["go on", "stop"]}, 0.9, seed=0)
    for _ in range(100):
        for action in [learner.act("play") for _ in range(50)]:
            learner.observe("play", action, action == "stop", "won" if action == "stop" else "play")
        learner = pickle.loads(pickle.dumps(learner))
        learner.learn([("won", "stay", 1, "won")])
    assert learner.iteration == 100
    assert sp.evaluate(big_match, learner.policy, {"play": "left"}).value > 9.9
    with pytest.raises(sp.GameError, match="no action 'jump'"):
        learner.observe("play", "jump", 0, None)


def test_the_packages_own_outputs_are_policies_but_only_their_own_players(big_match):
    solution = sp.solve(big_match, tolerance=Fraction(1, 10**9))
    assert sp.exploitability(big_match, row_policy=solution.to_frame()) == pytest.approx(0, abs=1e-7)
    response = sp.best_response(big_match, column_policy=defaultdict(lambda: "left"))
    assert sp.evaluate(big_match, response, {"play": "left"}).value == pytest.approx(10)
    with pytest.raises(sp.GameError, match="the column player's policy"):
        sp.exploitability([[3, -1], [-2, 1]], row_policy=sp.solve([[3, -1], [-2, 1]]).column_policy)


def test_a_forbidden_action_is_named(big_match):
    variant = big_match.variant(forbid=[("row", "stop")])
    with pytest.raises(sp.GameError, match=r'row_policy, state "play": the action "stop" is forbidden'):
        sp.exploitability(variant, row_policy=sp.solve(big_match))
    with pytest.raises(sp.GameError, match="allowed"):
        sp.Learner.for_game(variant, "row")


def test_a_simulation_warns_that_it_lacks_the_spread_of_random_payoffs():
    bet = sp.Game.from_rules(0, lambda _: (["bet"], []), lambda *_: [(0.99, None, 1), (0.01, None, -100)], 1)
    with pytest.warns(UserWarning, match="quantiles"):
        assert sp.simulate(bet).mean == pytest.approx(-0.01)
