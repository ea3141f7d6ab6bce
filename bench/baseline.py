"""The paper's example as a SciPy user would solve it, and LAPACK's banded solves alone.

Usage: baseline.py superlu|lapack CELLS K. Prints JSON: the seconds and, for SuperLU, U(0.5, 1) and U(1, 1).
"""

import json
import math
import sys
import time
from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.linalg import splu

Array = NDArray[np.float64]
EPS = 1e-4


def bakhvalov_nodes(cells: int, k: int) -> Array:
    """Two copies of the two-sided mesh on [0, 1]."""
    s = np.linspace(0, 1, cells // 8 + 1, dtype=np.float64)
    fine = -(k + 1) * EPS / math.sqrt(2) * np.log1p(-s * (1 - 1 / cells))
    half = np.concatenate([fine[:-1], fine[-1] + (0.5 - fine[-1]) * s])
    period = np.concatenate([half[:-1], 1 - half[::-1]])
    return np.concatenate([period[:-1], 1 + period])


def lagrange(nodes: Array, at: Array) -> tuple[Array, Array]:
    """The values and slopes of the Lagrange basis on [0, 1], as [point, function]."""
    series = np.linalg.inv(legendre.legvander(2 * nodes - 1, len(nodes) - 1))
    values, slopes = (np.asarray(legendre.legval(2 * at - 1, c), np.float64) for c in (series, legendre.legder(series)))
    return values.T, 2 * slopes.T


def time_matrix(stages: int) -> tuple[Array, Array]:
    """dG at the right Radau points: the derivative with its jump term, and the factors of the last state."""
    points = (np.sort(np.real(legendre.legroots([0] * (stages - 1) + [-1, 1]))).astype(np.float64) + 1) / 2
    gauss, gauss_weights = legendre.leggauss(stages)
    weights = gauss_weights / 2 @ lagrange(points, (gauss + 1) / 2)[0]
    start = lagrange(points, np.zeros(1))[0][0]
    return lagrange(points, points)[1] + np.outer(start / weights, start), start / weights


def superlu(cells: int, k: int) -> list[float]:
    nodes, size, steps = bakhvalov_nodes(cells, k), cells * k + 1, cells // 4
    gauss, gauss_weights = legendre.leggauss(k + 2)
    values, slopes = lagrange((1 - np.cos(np.pi * np.arange(k + 1) / k)) / 2, (gauss + 1) / 2)
    widths = np.diff(nodes)[:, None]
    x, dx = nodes[:-1, None] + widths * (gauss + 1) / 2, widths * gauss_weights / 2
    unknowns = k * np.arange(cells)[:, None] + np.arange(k + 1)

    def matrix(density: Array, basis: Array, back: int = 0) -> sparse.csr_array:
        entries = np.einsum("cp,pi,pj->cij", density[back:], basis, basis)
        rows, columns = np.broadcast_arrays(unknowns[back:, :, None], unknowns[: cells - back, None, :])
        inner = (np.minimum(rows, columns) > 0) & (np.maximum(rows, columns) < size - 1)
        return sparse.csr_array((entries[inner], (rows[inner] - 1, columns[inner] - 1)), shape=(size - 2, size - 2))

    mass = matrix(dx, values)
    operator = matrix(EPS**2 * dx / widths**2, slopes) + matrix(2 * np.cosh(x - 1) * dx, values)
    operator += matrix(-(1 + x**2 / 2) * dx, values, back=cells // 2)
    load = np.bincount(unknowns.ravel(), ((np.exp(x / 2) * dx) @ values).ravel())[1:-1]
    derivative, start = time_matrix(k)
    factors = splu(sparse.csc_array(sparse.kron(steps * derivative, mass) + sparse.kron(np.eye(k), operator)))
    state = np.zeros(size - 2)
    for _ in range(steps):
        state = factors.solve((load + steps * np.outer(start, mass @ state)).ravel())[-len(state) :]
    return [float(state[cells * k // parts - 1]) for parts in (4, 2)]


def banded_solves(cells: int, k: int) -> Callable[[], list[float]]:
    """Factors one complex band matrix; only the solves with it are timed."""
    random, size = np.random.default_rng(1), cells * k
    band = random.random((3 * k + 1, size)) + 1j * random.random((3 * k + 1, size))
    band[2 * k] += 4 * k
    factors, pivots, _ = lapack.zgbtrf(band, k, k)
    load = np.ones(size, dtype=np.complex128)

    def solves() -> list[float]:
        for _ in range(cells // 4 * math.ceil(k / 2)):
            lapack.zgbtrs(factors, k, k, load, pivots)
        return []

    return solves


def main(method: str, cells: int, k: int) -> None:
    work = banded_solves(cells, k) if method == "lapack" else lambda: superlu(cells, k)
    # Loads the libraries, so that the clock does not see it.
    superlu(16, k)
    start = time.perf_counter()
    values = work()
    print(json.dumps({"seconds": time.perf_counter() - start, "values": values}))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
