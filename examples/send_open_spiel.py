"""Solves a simultaneous-move OpenSpiel game on a running server, if it is small enough to enumerate.

python examples/send_open_spiel.py 'goofspiel(num_cards=4)' --discount 0.99 --url http://127.0.0.1:8080
"""

import argparse

from open_spiel_game import enumerate_game
from send_numpy import DEFAULT_URL, solve


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("game", nargs="?", default="markov_soccer", help="an OpenSpiel game string")
    parser.add_argument("--discount", type=float, default=0.99)
    parser.add_argument("--url", default=DEFAULT_URL)
    arguments = parser.parse_args()
    try:
        arrays = enumerate_game(arguments.game, arguments.discount)
    except ValueError as error:
        parser.error(str(error))
    print(f"{arguments.game}: {len(arrays['row_actions'])} states, {len(arrays['payoffs'])} cells")
    result = solve(arguments.url.rstrip("/"), {**arrays, "name": arguments.game})
    print(f"player 0: value {result['value']:.6f}, gap {result['gap']:.1e}, {result['termination']}")
    for warning in result["warnings"]:
        print(f"warning: {warning}")


if __name__ == "__main__":
    main()
