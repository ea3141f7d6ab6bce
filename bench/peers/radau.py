"""SciPy's Radau, with its exact Jacobian, on van der Pol's oscillator. It answers each line of JSON with one.

See ../order.js.
"""

from __future__ import annotations

import json
import sys
import time
from statistics import fmean

from problem import Array
from scipy.integrate import solve_ivp

EPS = 1e-3
START = [2.0, 0.0]
SPAN = (0.0, 2.0)


def rates(_: float, z: Array) -> list[float]:
    u, v = z
    return [v, ((1 - u * u) * v - u) / EPS]


def jacobian(_: float, z: Array) -> list[list[float]]:
    u, v = z
    return [[0.0, 1.0], [(-2 * u * v - 1) / EPS, (1 - u * u) / EPS]]


def reply(tolerance: float, duration: float) -> dict[str, object] | None:
    times: list[float] = []
    while not times or sum(times) < duration:
        start = time.process_time()
        result = solve_ivp(rates, SPAN, START, method="Radau", jac=jacobian, rtol=tolerance, atol=tolerance)
        times.append(1e3 * (time.process_time() - start))
        if not result.success:
            return None
    return {"milliseconds": fmean(times), "values": [result.y[0, -1]]}


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(reply(**json.loads(line))), flush=True)
