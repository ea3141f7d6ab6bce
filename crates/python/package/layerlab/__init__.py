"""Reference solutions, with error estimates, for differential equations with layers, shifts and delays.

>>> import layerlab
>>> u = layerlab.solve(equation="-eps*u'' + u' = 1", conditions=["u(0) = 0", "u(1) = 0"], eps=1e-9)
>>> round(float(u("1 - eps")), 6)
0.632121
"""

from ._check import Check, check
from ._native import LayerlabError, preset
from ._solution import AccuracyWarning, Quantity, Solution, solve
from ._study import Study, study

__all__ = ["AccuracyWarning", "LayerlabError", "Solution", "Study", "preset", "solve", "study"]
__all__ += ["Check", "Quantity", "check"]
