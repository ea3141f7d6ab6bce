"""Your own computed solutions, measured against Layerlab's."""

from __future__ import annotations

import base64
import csv
import html
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._setup import Formula, Parameter, Source, Value, problem_file

Run = Union[str, "os.PathLike[str]", Mapping[str, Any]]
Cell = Union[int, float, str, bool, None]

_COUNTS = ("file", "cells", "steps")


@dataclass
class _Given:
    name: str
    path: str | None = None
    arrays: list[tuple[str, bytes]] = field(default_factory=list)
    columns: str = ""
    eps: float | None = None


def _cell(column: str, written: str) -> Cell:
    if not written:
        return None
    if column == "unknown":
        return written
    if column == "marked":
        return written == "true"
    return int(written) if column in _COUNTS else float(written)


def _doubles(name: str, values: ArrayLike) -> NDArray[np.float64]:
    """What is masked becomes NaN, and is refused as that."""
    if np.iscomplexobj(values):
        raise TypeError(f"{name} must be real")
    numbers = np.asarray(values, dtype=np.float64)
    return np.where(values.mask, np.nan, numbers) if isinstance(values, np.ma.MaskedArray) else numbers


def _on_grid(arrays: dict[str, NDArray[np.float64]]) -> dict[str, NDArray[np.float64]]:
    """Lays the two vectors beside a matrix along the axes that have their lengths."""
    vectors = [name for name, array in arrays.items() if array.ndim == 1]
    shapes = {array.shape for array in arrays.values() if array.ndim > 1}
    if not vectors or not shapes:
        return arrays
    if len(vectors) != 2 or len(shapes) != 1:
        raise ValueError("beside matrices of one shape, give two vectors: the places and the times")
    (first, second), (shape,) = vectors, shapes
    ways = [way for way in [(first, second), (second, first)] if shape == tuple(len(arrays[name]) for name in way)]
    if not ways:
        raise ValueError(f"the lengths of {first} and {second} do not fit a matrix of shape {shape}")
    if len(ways) > 1:
        raise ValueError(
            f"the matrix is square, so either axis may be {first}; "
            f"give {first}[:, None] and {second}[None, :], or the other way round"
        )
    down, across = ways[0]
    return {**arrays, down: arrays[down][:, None], across: arrays[across][None, :]}


def _given(run: Run, index: int, columns: str) -> _Given:
    if isinstance(run, (str, os.PathLike)):
        run = {"path": run}
    if not hasattr(run, "keys"):
        raise TypeError(f'values must be paths, or dictionaries such as {{"x": x, "u": u}}, not {type(run).__name__}')
    rest = {str(key): run[key] for key in run.keys()}  # noqa: SIM118 (a table of pandas is no mapping)
    given = _Given(name=f"run {index + 1}", columns=rest.pop("columns", columns))
    if isinstance(rest.get("name"), str):
        given.name = rest.pop("name")
    if "eps" in rest and np.ndim(rest["eps"]) == 0:
        given.eps = float(rest.pop("eps"))
    if "path" in rest:
        given.path = os.fspath(rest.pop("path"))
        if rest:
            raise TypeError(f"beside a path, a run takes columns and eps, not {', '.join(rest)}")
        return given
    arrays = _on_grid({name: _doubles(name, values) for name, values in rest.items()})
    shape = max((array.shape for array in arrays.values()), key=lambda own: (len(own), np.prod(own)), default=())
    try:
        given.arrays = [(name, np.broadcast_to(array, shape).tobytes()) for name, array in arrays.items()]
    except ValueError:
        shapes = ", ".join(f"{name} has {array.shape}" for name, array in arrays.items())
        raise ValueError(f"the arrays of {given.name} differ in shape: {shapes}") from None
    return given


class Check(list[dict[str, Cell]]):
    """What `check` gives: a list with a dictionary for each run that was measured, so `pandas.DataFrame` takes it.

    The keys are the columns of the program's CSV. `notes` says how the values and the problem were read, and
    `failures` which runs were not measured, and why.
    """

    def __init__(self, report: Mapping[str, Any], notes: Sequence[str] = ()) -> None:
        rows = (row for row in csv.DictReader(report["csv"].splitlines()) if row["error"])
        super().__init__({column: _cell(column, written) for column, written in row.items()} for row in rows)
        self._texts: dict[str, str] = {key: report[key] for key in ("csv", "text", "latex", "pgfplots", "svg")}
        self.notes: list[str] = [*notes, *report["notes"]]
        self.failures: list[str] = report["failures"]

    def _document(self, key: str, path: str | os.PathLike[str] | None) -> str:
        if path is not None:
            Path(path).write_text(self._texts[key], encoding="utf-8")
        return self._texts[key]

    def latex(self, path: str | os.PathLike[str] | None = None) -> str:
        """The tables as a document for pdflatex, which is also written to `path`."""
        return self._document("latex", path)

    def pgfplots(self, path: str | os.PathLike[str] | None = None) -> str:
        """The convergence plot as a document for pdflatex, which is also written to `path`."""
        return self._document("pgfplots", path)

    def csv(self) -> str:
        """As the program prints it."""
        return self._texts["csv"]

    def svg(self) -> str:
        """The convergence plot."""
        return self._texts["svg"]

    def __str__(self) -> str:
        return self._texts["text"]

    def _repr_html_(self) -> str:
        plot = base64.b64encode(self.svg().encode()).decode()
        return f'<pre>{html.escape(str(self))}</pre><img alt="Convergence plot" src="data:image/svg+xml;base64,{plot}">'


def check(
    source: Source = None,
    /,
    *,
    values: Run | Iterable[Run],
    columns: str = "",
    text: str | None = None,
    parameters: Mapping[str, Parameter] | None = None,
    unknowns: Mapping[str, Formula] | None = None,
    **keys: Value,
) -> Check:
    """Measures your own `values` against Layerlab's solution of the problem, which is given as to `solve`.

    A run is a dictionary of arrays under the problem's names, such as `{"x": x, "t": t, "u": U}`, or the path of a
    file. The arrays broadcast; beside a matrix, x and t may be vectors. A dictionary may also have `eps`, `name`,
    `columns` and, in place of arrays, `path`. Several runs give rates, and several ε the ε-uniform row.

    A run that cannot be measured gives a warning, or a `LayerlabError` if no other is left.
    """
    is_one = isinstance(values, (str, os.PathLike)) or hasattr(values, "keys")
    runs: list[Any] = list(values) if isinstance(values, Iterable) and not is_one else [values]
    if not runs:
        raise ValueError("values holds no run")
    given = [_given(run, index, columns) for index, run in enumerate(runs)]
    try:
        file, notes = problem_file(source, text, keys, parameters, unknowns)
    except _native.LayerlabError:
        # The runs may give the ε that a text leaves open.
        file, notes = problem_file(source, text, keys, parameters, unknowns, ["eps"])
        file = _native.changed(file.encode(), [("eps", "")], [], [])
    result = Check(_native.checked(file, given), notes)
    for failure in result.failures:
        warnings.warn(f"not measured: {failure}", stacklevel=2)
    return result
