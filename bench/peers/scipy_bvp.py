"""SciPy's solve_bvp, with vectorised NumPy functions and exact Jacobians."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import cache

import numpy as np
import sympy
from problem import ARGUMENTS, Array, Problem, Solved
from scipy.integrate import solve_bvp

FIRST_NODES = 11
MOST_NODES = 100_000
CONDITION_GRADIENTS = (np.array([[1.0, 0.0], [0.0, 0.0]]), np.array([[0.0, 0.0], [1.0, 0.0]]))

Function = Callable[[Array, Array], Array]


@cache
def first_order(problem: Problem) -> tuple[Function, Function]:
    """The system for z = (y, y'), and its Jacobian."""
    f = sympy.lambdify(ARGUMENTS, problem.f.evalf(17), "numpy", cse=True)
    gradient = sympy.lambdify(ARGUMENTS, [part.evalf(17) for part in problem.gradient], "numpy", cse=True)

    def system(x: Array, z: Array) -> Array:
        return np.array([z[1], f(x, z[0], z[1])])

    def jacobian(x: Array, z: Array) -> Array:
        result = np.zeros((2, 2, len(x)))
        result[0, 1] = 1
        result[1, 0], result[1, 1] = gradient(x, z[0], z[1])
        return result

    return system, jacobian


def solve(problem: Problem, tolerance: float) -> Solved | None:
    system, jacobian = first_order(problem)
    (left, right), (first, last) = problem.domain, problem.end_values
    x = np.linspace(left, right, FIRST_NODES)
    line = np.array([np.linspace(first, last, FIRST_NODES), np.full(FIRST_NODES, (last - first) / (right - left))])

    def conditions(at_left: Array, at_right: Array) -> Array:
        return np.array([at_left[0] - first, at_right[0] - last])

    # An iteration that diverges overflows, and then reports its failure.
    with np.errstate(all="ignore"):
        start = time.perf_counter()
        result = solve_bvp(
            system,
            conditions,
            x,
            line,
            fun_jac=jacobian,
            bc_jac=lambda _left, _right: CONDITION_GRADIENTS,
            tol=tolerance,
            max_nodes=MOST_NODES,
        )
        milliseconds = 1e3 * (time.perf_counter() - start)
    return (milliseconds, result.sol) if result.success else None
