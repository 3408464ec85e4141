"""Games from rules, from OpenSpiel and from Gymnasium."""

import pickle
import traceback

import gymnasium
import numpy as np
import pyspiel
import pytest
from open_spiel.python import policy as spiel_policy
from open_spiel.python.algorithms import exploitability, value_iteration

import saddlepoint as sp

PENNIES = np.array([[2, -1], [-1, 1]])


def coins(_):
    return [0, 1], [0, 1]


def test_answers_come_back_under_the_users_objects(big_match):
    solution = sp.solve(big_match, tolerance=1e-10)
    assert big_match.states == ("play", "won") and solution.values == pytest.approx([5, 10])
    assert solution.policy("row", "play") == pytest.approx({"stop": 1 / 11, "go on": 10 / 11})
    with pytest.raises(sp.GameError, match="did you mean 'play'"):
        solution.policy("row", "pley")


def test_play_that_ends_by_chance_adds_no_state():
    game = sp.Game.from_rules(frozenset(), coins, lambda s, a, b: [(0.5, s, 2 * PENNIES[a, b]), (0.5, None, 0)], 1)
    solution = sp.solve(game, tolerance=1e-9)
    assert solution.values == pytest.approx([0.4]) and np.asarray(solution.row_policy).shape == (1, 2)
    assert sp.evaluate(game, solution, [[1, 0]]).value == pytest.approx(0.4)
    assert sp.solve(game, initial=solution).converged
    assert sp.simulate(game, solution, solution).samples[0].steps[-1].next_state is None


def test_a_player_may_have_no_move_and_states_may_need_a_key():
    """Nim with one or two sticks a move is lost by who faces a multiple of three."""

    def actions(state):
        moves = [take for take in (1, 2) if take <= state["sticks"]]
        return (moves, []) if state["sign"] > 0 else ([], moves)

    def step(state, row, column):
        left = state["sticks"] - (row or column)
        return [(1, {"sticks": left, "sign": -state["sign"]}, state["sign"] * (left == 0))]

    for sticks, value in [(6, -1), (7, 1)]:
        game = sp.Game.from_rules(
            {"sticks": sticks, "sign": 1}, actions, step, 1, key=lambda state: tuple(state.values())
        )
        assert sp.solve(game).value == pytest.approx(value)
    assert sp.solve(game).policy("row", {"sticks": 7, "sign": 1}) == {1: 1, 2: 0}


def test_an_exception_keeps_its_traceback_and_gains_its_place():
    def broken_step(state, row, column):
        return [(1, state + 1, 1 / (2 - state + row))]

    with pytest.raises(ZeroDivisionError) as caught:
        sp.Game.from_rules(0, coins, broken_step, 0.9)
    shown = "".join(traceback.format_exception(caught.value))
    assert "in broken_step" in shown and "step(2, 0, 0)" in shown


@pytest.mark.parametrize(
    ("actions", "outcomes", "words"),
    [
        (coins, lambda state: [(1, state + 1, 0)], "max_states: the rules reach more than 50 states"),
        (coins, lambda state: [(0.9, state, 0)], "step(0, 0, 0): the probabilities sum to 0.9"),
        (coins, lambda state: [(0.5, None, 0)], "step(0, 0, 0): the probabilities sum to 0.5"),
        (coins, lambda state: [(1, state, float("nan"))], "step(0, 0, 0): a payoff must be a number"),
        (coins, lambda state: [], "step(0, 0, 0): the probabilities sum to 0"),
        (coins, lambda state: (1, state, 0), "step(0, 0, 0): expected a list of"),
        (coins, lambda state: [(1, [state], 0)], "state [0]: a state must be hashable"),
        (lambda state: ["up", "down"], None, "actions(0): expected (row actions, column actions)"),
        (lambda state: ([1, 1], [2]), None, "actions(0): an action is listed twice"),
    ],
)
def test_faulty_rules_are_refused_at_the_call(actions, outcomes, words):
    with pytest.raises(sp.GameError) as caught:
        sp.Game.from_rules(0, actions, lambda state, *_: outcomes(state), 0.9, max_states=50)
    assert str(caught.value).startswith(words)


def test_turn_based_values_are_those_of_open_spiels_value_iteration():
    original = pyspiel.load_game("tic_tac_toe")
    expected = value_iteration.value_iteration(original, -1, 1e-9)
    game = sp.Game.from_open_spiel(original)
    assert sp.solve(game).values == pytest.approx([expected[str(state)] for state in game.states])


def test_nash_conv_is_open_spiels_own_on_goofspiel():
    original = pyspiel.load_game("goofspiel(num_cards=3)")
    in_turns = pyspiel.convert_to_turn_based(original)
    expected = exploitability.nash_conv(in_turns, spiel_policy.UniformRandomPolicy(in_turns))
    game = sp.Game.from_open_spiel(original)
    even = spiel_policy.UniformRandomPolicy(original)
    assert sp.evaluate(game, even, even).nash_conv == pytest.approx(expected, abs=1e-9)


def test_soccer_is_fair_and_a_chosen_limit_on_its_moves_is_kept():
    soccer = sp.Game.from_open_spiel("markov_soccer", 0.99)
    solution = pickle.loads(pickle.dumps(sp.solve(soccer)))
    assert abs(solution.value) < 1e-6 and solution.values.max() > 0.9 and "1000 moves" in soccer.warnings[0]
    assert sum(solution.policy("row", soccer.states[7].clone()).values()) == pytest.approx(1)
    # Nobody can fetch the ball and score in two moves.
    assert not sp.solve(sp.Game.from_open_spiel("markov_soccer(horizon=2)")).values.any()


def test_a_key_that_merges_too_much_is_caught():
    with pytest.raises(sp.GameError, match="do not play alike"):
        sp.Game.from_open_spiel("tic_tac_toe", key=lambda position: position.move_number())


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("kuhn_poker", "perfect information"),
        ("matrix_pd", "constant-sum"),
        ("catch", "1 player"),
        ("nope", "cannot load"),
    ],
)
def test_other_kinds_of_game_are_refused_with_the_reason(name, reason):
    with pytest.raises(sp.GameError, match=reason):
        sp.Game.from_open_spiel(name)


@pytest.mark.parametrize("name", ["FrozenLake-v1", "CliffWalking-v1"])
def test_gymnasium_agrees_with_value_iteration(name):
    env = gymnasium.make(name)
    table = env.unwrapped.P
    values = np.zeros(len(table))
    for _ in range(600):
        values = [
            max(
                sum(p * (r + 0.95 * values[after] * (not done)) for p, after, r, done in each)
                for each in table[state].values()
            )
            for state in table
        ]
    assert sp.solve(sp.Game.from_gymnasium(env), discount=0.95, tolerance=1e-9).values == pytest.approx(
        values, abs=1e-8
    )


def test_an_environment_without_a_true_table_is_refused():
    doubled = gymnasium.wrappers.TransformReward(gymnasium.make("FrozenLake-v1"), lambda reward: 2 * reward)
    for env in (gymnasium.make("CartPole-v1"), doubled):
        with pytest.raises(sp.GameError, match="table P"):
            sp.Game.from_gymnasium(env)


def test_open_spiels_compiled_policies_are_scored():
    nim = pyspiel.load_game("nim(pile_sizes=1;2)")
    game = sp.Game.from_open_spiel(nim)
    compiled = sp.exploitability(game, row_policy=pyspiel.UniformRandomPolicy(nim))
    assert compiled == pytest.approx(sp.exploitability(game, row_policy="uniform"))
