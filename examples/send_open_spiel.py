"""Solves an OpenSpiel game on a running server, if it is small enough to enumerate.

python examples/send_open_spiel.py 'goofspiel(num_cards=4)' --discount 0.99 --url http://127.0.0.1:8080
"""

import argparse

from open_spiel_game import load

import saddlepoint as sp

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
parser.add_argument("game", nargs="?", default="markov_soccer", help="an OpenSpiel game string")
parser.add_argument("--discount", type=float, default=0.99)
parser.add_argument("--url", default="http://127.0.0.1:8080")
arguments = parser.parse_args()
try:
    game = load(arguments.game, arguments.discount)
except sp.GameError as error:
    parser.error(str(error))
print(f"{arguments.game}: {len(game.states)} states")
solution = sp.Client(arguments.url).solve(game)
print(f"player 0: value {solution.value:.6f}, gap {solution.gap:.1e}, {solution.termination}")
