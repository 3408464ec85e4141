"""Costs, visits, rates, variants and the equilibrium of greatest entropy."""

import cvxpy
import numpy as np
import pytest
from scipy.optimize import linprog

import saddlepoint as sp


def test_the_big_match_is_explained_in_its_own_names(big_match):
    solution = sp.solve(big_match, tolerance=1e-10)
    assert solution.visits == pytest.approx([5.5, 2.25])
    view = solution.explain("play")
    assert view.stage == pytest.approx(np.array([[10, 0], [4.5, 5.5]]))
    assert [(action.action, round(action.cost, 8)) for action in view.row] == [("stop", 0), ("go on", 0)]


def test_a_rate_is_the_finite_difference_of_a_variant(big_match):
    solution = sp.solve(big_match, tolerance=1e-11)
    for state, row, column, payoff, rate, one_sided in solution.sensitivity():
        changed = big_match.variant(payoffs={(state, row, column): payoff + 1e-5})
        rise = sp.solve(changed, initial=solution, tolerance=1e-11).value - solution.value
        assert not one_sided
        assert rise / 1e-5 == pytest.approx(rate, rel=1e-3)


def test_a_forbidden_action_is_not_played(big_match):
    assert sp.solve(big_match.variant(forbid=[("column", "right")])).value == pytest.approx(10)


def most_even_optimal_mix(matrix):
    rows, columns = matrix.shape
    value = -linprog(
        [0] * rows + [-1],
        A_ub=np.c_[-matrix.T, np.ones(columns)],
        b_ub=np.zeros(columns),
        A_eq=[[1] * rows + [0]],
        b_eq=[1],
        bounds=[(0, None)] * rows + [(None, None)],
    ).fun
    mix = cvxpy.Variable(rows)
    is_optimal = [cvxpy.sum(mix) == 1, matrix.T @ mix >= value - 1e-9]
    cvxpy.Problem(cvxpy.Maximize(cvxpy.sum(cvxpy.entr(mix))), is_optimal).solve(solver="CLARABEL")
    return mix.value


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize("seed", range(40))
def test_maximum_entropy_agrees_with_a_convex_solver_and_shares_among_clones(seed):
    random = np.random.default_rng(seed)
    matrix = random.integers(-1, 2, random.integers(2, 7, 2)).astype(float)
    rows, columns = (np.r_[np.arange(size), random.integers(size, size=3)] for size in matrix.shape)
    matrix = matrix[rows][:, columns]

    solution = sp.solve(matrix, equilibrium="max_entropy")
    assert solution.converged
    row_mix, column_mix = solution.row_policy[0], solution.column_policy[0]
    assert row_mix == pytest.approx(most_even_optimal_mix(matrix), abs=1e-3)
    assert column_mix == pytest.approx(most_even_optimal_mix(-matrix.T), abs=1e-3)
    assert row_mix == pytest.approx(row_mix[rows], abs=1e-9)
    assert column_mix == pytest.approx(column_mix[columns], abs=1e-9)
