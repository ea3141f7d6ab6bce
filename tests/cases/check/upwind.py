"""Solves problem.toml with upwind differences on a Shishkin mesh, as a user's script would.

It writes 32.csv and 64.csv into the present folder, each with its true error in its first line.
"""

import numpy as np
from scipy.linalg import solve_banded

EPS = 1e-6

for n in (32, 64):
    transition = 1 - 2 * EPS * np.log(n)
    x = np.append(np.linspace(0, transition, n // 2, endpoint=False), np.linspace(transition, 1, n // 2 + 1))
    left, right = np.diff(x)[:-1], np.diff(x)[1:]
    below = -2 * EPS / (left + right) / left - 1 / left
    above = -2 * EPS / (left + right) / right
    bands = [np.roll(above, 1), -below - above, np.roll(below, -1)]
    u = np.pad(solve_banded((1, 1), bands, np.ones(n - 1)), 1)
    error = np.abs(u - x + np.exp((x - 1) / EPS)).max()
    np.savetxt(f"{n}.csv", np.column_stack([x, u]), delimiter=",", header=f"true error: {error:.9e}")
