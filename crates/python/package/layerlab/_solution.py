"""One problem, solved."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._setup import Formula, Parameter, Source, Value, problem_file

Doubles = NDArray[np.float64]


class AccuracyWarning(UserWarning):
    """The error of a solution is over 1% of it, or not known."""


@dataclass(frozen=True)
class Quantity:
    """A number with its estimated absolute error, which is `inf` where it is not known. `float` gives the number."""

    value: float
    error: float

    def __float__(self) -> float:
        return self.value


class _Solve:
    """The compiled solution cannot be stored. So this is pickled as its problem file, and solved again at first use."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._solved: _native.Solved | None = None

    def result(self) -> _native.Solved:
        if self._solved is None:
            self._solved = _native.Solved(self._file)
        return self._solved

    def __reduce__(self) -> tuple[type[_Solve], tuple[str]]:
        return _Solve, (self._file,)

    def __deepcopy__(self, memo: object) -> _Solve:
        # The result never changes, so copies share it.
        return self


class Solution:
    """What `solve` gives. Call it as `u(x)` or `u(x, t)`.

    `x` and `t` are numbers or arrays, and broadcast. `t` defaults to the end time. Where a layer is thinner than the
    doubles around it are apart, give `x` as a text such as `"1 - 2*eps"`, or its distance from `x` as `offset`.
    A system gives one more axis in front, for its unknowns; `u["v"]` is one of them. Masked places give masked values.
    """

    # Python would otherwise iterate by u[0], u[1] and so on.
    __iter__ = None

    def __init__(self, solve: _Solve, chosen: list[int], notes: Sequence[str] = ()) -> None:
        self._notes = list(notes)
        self._solve = solve
        self._chosen = chosen

    @property
    def _solved(self) -> _native.Solved:
        return self._solve.result()

    @cached_property
    def _end(self) -> float:
        times = self._solved.times()
        return times[-1] if times else 0.0

    def __call__(self, x: ArrayLike, t: ArrayLike | None = None, *, offset: ArrayLike = 0.0) -> Doubles:
        return self._evaluate("value", x, t, offset)

    def derivative(self, x: ArrayLike, t: ArrayLike | None = None, *, offset: ArrayLike = 0.0) -> Doubles:
        """The slope in x; at a node, from the right. `error` does not cover it; `quantity` gives it with its own."""
        return self._evaluate("derivative", x, t, offset)

    def error(self, x: ArrayLike, t: ArrayLike | None = None, *, offset: ArrayLike = 0.0) -> Doubles:
        """The estimated absolute error of the value there; `inf` where it is not known."""
        return self._evaluate("error", x, t, offset)

    def quantity(self, formula: str) -> Quantity:
        """A formula of values, derivatives, integrals and unknown constants, such as `"u'(0)"`, with its own error.

        What names no time is taken at the end time. Raises `LayerlabError` where the formula has no value.
        """
        if not isinstance(formula, str):
            raise TypeError(f'a formula is a text, such as "u\'(0)", not {type(formula).__name__}')
        return Quantity(*self._solved.quantity(formula))

    def _evaluate(self, what: str, x: ArrayLike, t: ArrayLike | None, offset: ArrayLike) -> Doubles:
        if isinstance(x, str):
            x, own_offset = self._solved.point(x)
            offset = np.add(offset, own_offset)
        given = (x, offset, self._end if t is None else t)
        parts = [np.asarray(part) for part in given]
        if any(part.dtype.kind not in "fiu" for part in parts):
            raise TypeError("x, t and offset must be real numbers or arrays of them; x may also be one text")
        places = np.stack(np.broadcast_arrays(*parts), axis=-1).astype(np.float64)
        shape = (len(self._chosen), *places.shape[:-1])
        masks = [np.ma.getmaskarray(part) for part in given if isinstance(part, np.ma.MaskedArray)]
        found: Doubles
        if masks:
            # What lies under a mask need not be a place at all.
            is_shown = ~np.any([np.broadcast_to(mask, shape[1:]) for mask in masks], axis=0)
            found = np.ma.MaskedArray(np.full(shape, np.nan), mask=True)
            found[:, is_shown] = self._at(what, places[is_shown])
        else:
            found = self._at(what, places.reshape(-1, 3)).reshape(shape)
        result: Doubles = found if len(self._chosen) > 1 else found[0]
        return result

    def _at(self, what: str, places: Doubles) -> Doubles:
        """From a row of x, offset and t for each place, to a row for each unknown."""
        # Each time is prepared once.
        order = np.argsort(places[:, 2], kind="stable")
        packed = places[order].tobytes()
        found = np.empty((len(self._chosen), len(places)))
        for row, unknown in zip(found, self._chosen):
            row[order] = np.frombuffer(self._solved.evaluate(what, unknown, packed))
        return found

    def __contains__(self, name: object) -> bool:
        return name in self._solved.unknowns()

    def __getitem__(self, name: str) -> Solution:
        names = self._solved.unknowns()
        if name not in names:
            raise KeyError(f"the unknowns are {', '.join(names)}")
        return Solution(self._solve, [names.index(name)], self._notes)

    @property
    def unknowns(self) -> list[str]:
        """Their names, in the order of the equations."""
        return [self._solved.unknowns()[index] for index in self._chosen]

    @property
    def constants(self) -> dict[str, Quantity]:
        """The unknown constants that were solved for, by name."""
        return {name: Quantity(value, error) for name, value, error in self._solved.constants()}

    @property
    def eigenvalues(self) -> Doubles:
        """Those of the modes from 1 to two beyond `mode`, to about four digits; empty for any other problem."""
        return np.array(self._solved.eigenvalues())

    @property
    def estimate(self) -> float:
        """The largest estimated absolute error; `inf` where it is not known."""
        return max(self._solved.estimate(index) for index in self._chosen)

    @property
    def mesh(self) -> Doubles:
        """The nodes, rounded to doubles; of a mesh that moves, those at the end time."""
        return np.array(self._solved.nodes(self._end))

    @property
    def times(self) -> Doubles:
        """The ends of the steps, from 0; empty for a stationary problem."""
        return np.array(self._solved.times())

    @property
    def reading(self) -> str:
        """The kind of problem and its layers, in words."""
        return self._solved.reading()

    @property
    def notes(self) -> list[str]:
        """Remarks on the setup, such as where Newton's method started."""
        return self._notes + self._solved.notes()

    def svg(self, *, surface: bool = False) -> str:
        """A figure of the solution at the end time or, with `surface`, over space and time."""
        return self._solved.svg(self._chosen[0], surface)

    def _repr_svg_(self) -> str:
        return self.svg(surface=self._end > 0.0)

    def __repr__(self) -> str:
        return f"<layerlab.Solution: {self.reading}; {self._solved.accuracy()[0]}>"


def solve(
    source: Source = None,
    /,
    *,
    text: str | None = None,
    parameters: Mapping[str, Parameter] | None = None,
    unknowns: Mapping[str, Formula] | None = None,
    **keys: Value,
) -> Solution:
    """Solves a problem, given by the keys of a problem file: `equation`, `conditions`, `eps`, `tolerance` and so on.

    `source` is a problem file, as a path or as its text, which the keys then change. `text` is instead the problem as
    its paper writes it; keys and `parameters` give what it leaves open. `unknowns` names the constants to solve for,
    each with where it starts. An equation with no method is solved to 1e-8, or in time to 1e-6.

    Raises `LayerlabError` for a mistake, a tolerance that is not reached, and a problem with no trustworthy answer.
    """
    file, notes = problem_file(source, text, keys, parameters, unknowns)
    kept = _Solve(file)
    solved = kept.result()
    _, detail, is_alarming = solved.accuracy()
    if is_alarming:
        warnings.warn(detail, AccuracyWarning, stacklevel=2)
    return Solution(kept, list(range(len(solved.unknowns()))), notes)
