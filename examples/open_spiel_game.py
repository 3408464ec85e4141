"""Enumerates a simultaneous-move OpenSpiel game into the arrays of Saddlepoint's sparse .npz layout.

    python examples/open_spiel_game.py markov_soccer soccer.npz --discount 0.99

Positions that print alike are one state, so a move counter that a game does not print is dropped, and its time
limit with it: the discount takes its place. State 0 stands for every finished game, and play starts in state 1.
"""

import argparse
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pyspiel

FINISHED, START = 0, 1
MOST_CELLS = 5_000_000


def load(game_string: str) -> pyspiel.Game:
    """Loads a game, or raises ValueError if it is not a two-player zero-sum Markov game."""
    try:
        game = pyspiel.load_game(game_string)
    except pyspiel.SpielError as error:
        raise ValueError(f"OpenSpiel cannot load {game_string}: {str(error).splitlines()[0]}") from None
    kind, utility = game.get_type(), pyspiel.GameType.Utility
    if game.num_players() != 2:
        raise ValueError(f"{game_string} has {game.num_players()} players, not two")
    if kind.utility not in (utility.ZERO_SUM, utility.CONSTANT_SUM):
        raise ValueError(f"{game_string} is neither zero-sum nor constant-sum")
    if kind.information == pyspiel.GameType.Information.IMPERFECT_INFORMATION:
        raise ValueError(f"{game_string} hides information from a player; in a Markov game both see the state")
    if kind.chance_mode == pyspiel.GameType.ChanceMode.SAMPLED_STOCHASTIC:
        raise ValueError(f"{game_string} does not list its chance outcomes")
    return game


def after_chance(state: pyspiel.State, probability: float = 1.0) -> Iterator[tuple[pyspiel.State, float]]:
    """The positions in which chance leaves the game, with their probabilities."""
    if not state.is_chance_node():
        yield state, probability
        return
    for outcome, chance in state.chance_outcomes():
        yield from after_chance(state.child(outcome), probability * chance)


def choices(state: pyspiel.State, player: int) -> list[int]:
    """A player's actions. One who has no move here gets a single one that does nothing."""
    return ([] if state.is_chance_node() else state.legal_actions(player)) or [pyspiel.INVALID_ACTION]


def play(state: pyspiel.State, row: int, column: int) -> Iterator[tuple[pyspiel.State, float]]:
    """The positions that a pair of actions leads to, with their probabilities."""
    child = state.clone()
    if state.is_simultaneous_node():
        child.apply_actions([row, column])
    elif not state.is_chance_node():
        child.apply_action((row, column)[state.current_player()])
    return after_chance(child)


def identity(state: pyspiel.State) -> str:
    """A text that is equal for two positions only if play goes on alike from both."""
    if state.get_game().get_type().short_name != "goofspiel":
        return str(state)
    # Goofspiel prints the order of past tricks and both scores. Only the cards that are left and the lead matter.
    seen = dict(line.split(":") for line in state.observation_string(0).splitlines())
    first, second = map(int, seen.pop("Points").split())
    del seen["Win sequence"]
    return f"{seen} {first - second}"


def enumerate_game(game_string: str, discount: float) -> dict[str, np.ndarray]:
    """The arrays of every state that play can reach. The row player is OpenSpiel's player 0."""
    positions: list[pyspiel.State] = [None, load(game_string).new_initial_state()]
    # A deal that opens the game is a state of its own, even if it prints like a position that follows it.
    index_of = {} if positions[START].is_chance_node() else {identity(positions[START]): START}

    def index(position: pyspiel.State) -> int:
        if position.is_terminal():
            return FINISHED
        found = index_of.setdefault(identity(position), len(positions))
        if found == len(positions):
            positions.append(position)
        return found

    row_counts, column_counts, payoffs = [1], [1], [0.0]
    indptr, indices, data = [0, 1], [FINISHED], [1.0]
    while len(row_counts) < len(positions):
        state, positions[len(row_counts)] = positions[len(row_counts)], None
        rows, columns, earned = choices(state, 0), choices(state, 1), state.returns()[0]
        if len(payoffs) + len(rows) * len(columns) + len(positions) > MOST_CELLS:
            raise ValueError(f"{game_string} has over {MOST_CELLS:,} cells and states; choose smaller parameters")
        row_counts.append(len(rows))
        column_counts.append(len(columns))
        for row in rows:
            for column in columns:
                payoff, successors = 0.0, defaultdict[int, float](float)
                for position, probability in play(state, row, column):
                    payoff += probability * (position.returns()[0] - earned)
                    successors[index(position)] += probability
                payoffs.append(payoff)
                indices.extend(sorted(successors))
                data.extend(successors[successor] for successor in sorted(successors))
                indptr.append(len(indices))
    return {
        "row_actions": np.array(row_counts),
        "column_actions": np.array(column_counts),
        "payoffs": np.array(payoffs),
        "indptr": np.array(indptr, np.int32),
        "indices": np.array(indices, np.int32),
        "data": np.array(data),
        "discount": np.array(float(discount)),
        "start": np.array(START),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("game", help="an OpenSpiel game string, such as 'goofspiel(num_cards=4)'")
    parser.add_argument("file", help="the .npz file to write")
    parser.add_argument("--discount", type=float, default=0.99)
    arguments = parser.parse_args()
    try:
        arrays = enumerate_game(arguments.game, arguments.discount)
    except ValueError as error:
        parser.error(str(error))
    np.savez_compressed(arguments.file, allow_pickle=False, **arrays)
    print(f"{arguments.file}: {len(arrays['row_actions'])} states, {len(arrays['payoffs'])} cells")


if __name__ == "__main__":
    main()
