"""Solves two-player zero-sum Markov games, and proves how good each answer is.

>>> import saddlepoint as sp
>>> round(sp.solve([[2, -1], [-1, 1]]).value, 6)
0.2

Every payoff, value and bound is the row player's.
"""

from ._native import VERSION as __version__
from .client import Client
from .errors import ConvergenceWarning, Fault, GameError, ReadingWarning, ServerError
from .evaluation import BestResponse, Evaluation, best_response, evaluate, exploitability
from .explanation import ActionView, Sensitivity, StateView
from .game import Game, read
from .learner import Learner
from .plotting import plot
from .policy import Policy
from .simulation import Episode, Move, Simulation, simulate
from .solution import Solution
from .solving import compare, solve

__all__ = [
    "ActionView",
    "BestResponse",
    "Client",
    "ConvergenceWarning",
    "Episode",
    "Evaluation",
    "Fault",
    "Game",
    "GameError",
    "Learner",
    "Move",
    "Policy",
    "ReadingWarning",
    "Sensitivity",
    "ServerError",
    "Simulation",
    "Solution",
    "StateView",
    "__version__",
    "best_response",
    "compare",
    "evaluate",
    "exploitability",
    "plot",
    "read",
    "simulate",
    "solve",
]
