"""Saves an OpenSpiel game as an .npz file. It needs the package: pip install ./python open_spiel

python examples/open_spiel_game.py markov_soccer soccer.npz --discount 0.99
"""

import argparse
from typing import Any

import saddlepoint as sp


def cards_and_lead(position: Any) -> str:
    """Goofspiel prints the order of past tricks and both scores. Only the cards that are left and the lead matter."""
    seen = dict(line.split(":") for line in position.observation_string(0).splitlines())
    first, second = map(int, seen.pop("Points").split())
    del seen["Win sequence"]
    return f"{seen} {first - second}"


def load(name: str, discount: float) -> sp.Game:
    """A key that merges more positions makes a game much smaller."""
    return sp.Game.from_open_spiel(name, discount, key=cards_and_lead if name.startswith("goofspiel") else None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("game", help="an OpenSpiel game string, such as 'goofspiel(num_cards=4)'")
    parser.add_argument("file", help="the .npz file to write")
    parser.add_argument("--discount", type=float, default=0.99)
    arguments = parser.parse_args()
    try:
        game = load(arguments.game, arguments.discount)
    except sp.GameError as error:
        parser.error(str(error))
    game.save(arguments.file)
    print(f"{arguments.file}: {game}")


if __name__ == "__main__":
    main()
