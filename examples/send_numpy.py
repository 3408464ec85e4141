"""Sends a game that was built with NumPy and SciPy to a running server, densely and sparsely.

    python examples/send_numpy.py --url http://127.0.0.1:8080

The game is a race to two wins at matching pennies. The state is the row player's lead, and a lead of two pays 1.
"""

import argparse

import numpy as np
import scipy.sparse

import saddlepoint as sp

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
parser.add_argument("--url", default="http://127.0.0.1:8080")
client = sp.Client(parser.parse_args().url)

# States 0 and 4 are the ends.
dense = np.zeros((5, 2, 2, 5))
dense[0, :, :, 0] = dense[4, :, :, 4] = 1
for state in (1, 2, 3):
    for row, column in np.ndindex(2, 2):
        dense[state, row, column, state + (1 if row == column else -1)] = 1
payoffs = np.zeros((5, 2, 2))
payoffs[1:4] = dense[1:4, :, :, 4]

# A sparse matrix has a row for each cell, so it also suits large games.
for layout, transitions in [("dense", dense), ("sparse", scipy.sparse.csr_array(dense.reshape(-1, 5)))]:
    solution = client.solve(sp.Game.from_arrays(payoffs, transitions, discount=0.9, start=2))
    print(f"{layout}: value {solution.value:.6f}, gap {solution.gap:.1e}, {solution.termination}")
