"""Errors and rates as the mesh is refined."""

from __future__ import annotations

import base64
import csv
import html
import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Union

from . import _native
from ._setup import Formula, Parameter, Source, Value, as_text, problem_file

Cell = Union[int, float, str, None]

_FLAGS = ("cells", "steps", "eps", "k", "mesh", "weight", "scheme", "errors", "refine", "against", "norm")
_COUNTS = ("k", "q", "cells", "steps")
_WORDS = ("mesh", "weight", "scheme", "errors", "marked")


def _cell(column: str, written: str) -> Cell:
    if column in _WORDS:
        return written
    if not written:
        return None
    return int(written) if column in _COUNTS else float(written)


class Study(list[dict[str, Cell]]):
    """What `study` gives: a list with a dictionary for each solve, so `pandas.DataFrame(rows)` takes it.

    The keys are the columns of the program's CSV. Where any error is not to be trusted, `marked` names its norms.
    """

    def __init__(self, studied: _native.Studied, notes: Sequence[str] = ()) -> None:
        rows = csv.DictReader(studied.csv().splitlines())
        super().__init__({column: _cell(column, written) for column, written in row.items()} for row in rows)
        self._studied = studied
        self._notes = list(notes)

    @property
    def notes(self) -> list[str]:
        """Remarks on the setups of the rows."""
        return self._notes + self._studied.notes()

    @property
    def failures(self) -> list[str]:
        """Each row that could not be computed, with its cause. Its errors are `None`."""
        return self._studied.failures()

    def latex(self, path: str | os.PathLike[str] | None = None) -> str:
        """The tables as a document for pdflatex, which is also written to `path`."""
        document = self._studied.latex()
        if path is not None:
            Path(path).write_text(document, encoding="utf-8")
        return document

    def csv(self) -> str:
        """As the program prints it."""
        return self._studied.csv()

    def svg(self) -> str:
        """The convergence plot."""
        return self._studied.svg()

    def __str__(self) -> str:
        return self._studied.text()

    def _repr_html_(self) -> str:
        plot = base64.b64encode(self.svg().encode()).decode()
        return f'<pre>{html.escape(str(self))}</pre><img alt="Convergence plot" src="data:image/svg+xml;base64,{plot}">'


def study(
    source: Source = None,
    /,
    *,
    text: str | None = None,
    parameters: Mapping[str, Parameter] | None = None,
    unknowns: Mapping[str, Formula] | None = None,
    **keys: Value,
) -> Study:
    """Measures errors and rates. It takes what `solve` does, and the flags of `layerlab study`.

    `cells`, `steps`, `eps`, `k`, `mesh`, `weight`, `scheme`, `errors` and `norm` are lists, or texts such as
    `"2^-2..2^-20"`. `refine` and `against` are words. A row that fails gives a warning, unless all do.
    """
    flags = [(key, as_text(key, value)) for key, value in keys.items() if key in _FLAGS and value is not None]
    others = {key: value for key, value in keys.items() if key not in _FLAGS}
    file, notes = problem_file(source, text, others, parameters, unknowns, [key for key, _ in flags if key == "eps"])
    rows = Study(_native.Studied(file, flags), notes)
    for failure in rows.failures:
        warnings.warn(f"a row has failed {failure}", RuntimeWarning, stacklevel=2)
    return rows
