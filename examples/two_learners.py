"""Two learners play each other in OpenSpiel, and an exact evaluation judges what they learned.

    python examples/two_learners.py 'oshi_zumo(coins=4,size=1,min_bid=1)'

A learner is told its own actions and payoffs, and never the game or the other's actions.
"""

import argparse
import random
from typing import Any

import saddlepoint as sp


def play(position: Any, actions: list[int | None]) -> Any:
    """The position after both players' actions, and any moves of chance."""
    after = position.clone()
    if position.is_simultaneous_node():
        after.apply_actions(actions)
    else:
        after.apply_action(actions[position.current_player()])
    while after.is_chance_node():
        after.apply_action(random.choices(*zip(*after.chance_outcomes(), strict=True))[0])
    return after


parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
parser.add_argument("game", nargs="?", default="oshi_zumo(coins=4,size=1,min_bid=1)", help="an OpenSpiel game")
parser.add_argument("--batches", type=int, default=100)
parser.add_argument("--steps", type=int, default=2000, help="in each batch")
parser.add_argument("--seed", type=int, default=0)
parser.add_argument("--url", help="not used: the learners run in this process")
arguments = parser.parse_args()
random.seed(arguments.seed)
try:
    game = sp.Game.from_open_spiel(arguments.game, discount=0.95)
except sp.GameError as error:
    parser.error(str(error))
row = sp.Learner.for_game(game, "row", seed=2 * arguments.seed)
column = sp.Learner.for_game(game, "column", seed=2 * arguments.seed + 1)

print(f"after 0 batches: gap {sp.evaluate(game, row.policy, column.policy).gap:.3f}")
for batch in range(1, arguments.batches + 1):
    # Steps begin anywhere, so that every state is learned.
    for position in random.choices(game.states, k=arguments.steps):
        actions = [row.act(position), column.act(position)]
        after = play(position, actions)
        payoff = after.returns()[0] - position.returns()[0]
        for learner, action in zip((row, column), actions, strict=True):
            learner.observe(position, action, payoff, None if after.is_terminal() else after)
    row.learn()
    column.learn()
    if batch % 25 == 0 or batch == arguments.batches:
        print(f"after {batch} batches: gap {sp.evaluate(game, row.policy, column.policy).gap:.3f}")
