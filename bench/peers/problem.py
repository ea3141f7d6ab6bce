"""A problem file as the other solvers need it: y'' = f(x, y, y'), with y given at both ends."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
import sympy
import tomli
from numpy.typing import NDArray

Array = NDArray[np.float64]
# The milliseconds of a solve, and the function that gives y and y' at some places.
Solved = tuple[float, Callable[[Array], Array]]

X, Y, SLOPE, CURVATURE = sympy.symbols("x y slope curvature")
ARGUMENTS = (X, Y, SLOPE)


@dataclass(frozen=True)
class Problem:
    eps: sympy.Expr
    f: sympy.Expr
    # By y and by y'.
    gradient: tuple[sympy.Expr, ...]
    domain: tuple[float, ...]
    end_values: tuple[float, ...]

    @property
    def is_linear(self) -> bool:
        return not any(part.has(Y, SLOPE) for part in self.gradient)


def formula(text: str, eps: sympy.Expr | None = None) -> sympy.Expr:
    """Decimals stay exact, so that a place such as 1 - eps loses no digits."""
    text = text.replace("y''", CURVATURE.name).replace("y'", SLOPE.name)
    return sympy.sympify(text, locals={"eps": eps}, rational=True)


@cache
def read(file: str) -> Problem:
    keys = tomli.loads(file)["problem"]
    eps = formula(keys["eps"])
    left, right = (formula(side, eps) for side in keys["equation"].split("="))
    residual = left - right
    f = -residual.subs(CURVATURE, 0) / residual.diff(CURVATURE)

    given = {}
    for condition in keys["conditions"]:
        place, value = condition.removeprefix("y(").split(") =")
        given[float(place)] = float(formula(value, eps).evalf(30))
    domain = tuple(map(float, keys["domain"]))
    return Problem(eps, f, (f.diff(Y), f.diff(SLOPE)), domain, tuple(given[end] for end in domain))
