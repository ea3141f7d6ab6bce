"""The other solvers' side of the benchmark: it answers each line of JSON with one. See ../contenders.js.

Usage: serve.py colnew|solve_bvp
"""

from __future__ import annotations

import json
import sys
from statistics import fmean

import colnew
import numpy as np
import scipy_bvp
import sympy
from problem import Problem, formula, read

SOLVERS = {"colnew": colnew.solve, "solve_bvp": scipy_bvp.solve}

Reply = dict[str, object]


def rounded(place: str | float, problem: Problem) -> tuple[float, float]:
    """The nearest double, and what is left of the place."""
    if not isinstance(place, str):
        return place, 0.0
    exact = formula(place, problem.eps).evalf(40)
    return float(exact), float(exact - sympy.Rational(float(exact)))


def reply(solver: str, file: str, tolerance: float, places: list[str | float], duration: float) -> Reply | None:
    """Only the solver's own time counts: not reading the file, deriving the Jacobian or compiling."""
    problem = read(file)
    times: list[float] = []
    while not times or sum(times) < duration:
        solved = SOLVERS[solver](problem, tolerance)
        if solved is None:
            return None
        milliseconds, evaluate = solved
        times.append(milliseconds)
    # Rounding a place inside a thin layer would cost more than the tolerance, through no fault of the solver.
    x, rest = np.array([rounded(place, problem) for place in places], dtype=np.float64).reshape(-1, 2).T.copy()
    y, slope = evaluate(x)
    values = y + slope * rest
    return {"milliseconds": fmean(times), "values": values.tolist()} if np.isfinite(values).all() else None


def main(solver: str) -> None:
    for line in sys.stdin:
        print(json.dumps(reply(solver, **json.loads(line))), flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
