"""From Python's values to the text of a problem file."""

from __future__ import annotations

import json
import os
import re
import warnings
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Union

import numpy as np

from . import _native

Source = Union[str, "os.PathLike[str]", None]
Number = Union[float, "np.integer[Any]", "np.floating[Any]", np.bool_]
Formula = Union[str, Number]
Parameter = Union[Formula, Iterable[Iterable[Number]]]
Value = Union[Formula, Iterable[Formula], None]


def as_text(key: str, value: object) -> str:
    """None is the blank text, which gives a key its default."""
    if value is None:
        return ""
    if isinstance(value, np.ndarray):
        return as_text(key, value.tolist())
    if isinstance(value, str):
        return value
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Real):
        return repr(float(value))
    if isinstance(value, Iterable) and not isinstance(value, (Mapping, bytes, set)):
        return ", ".join(as_text(key, item) for item in value)
    raise TypeError(f"{key} must be a number, a formula as text, or a list of these, not {type(value).__name__}")


def _is_path(source: str) -> bool:
    """Every problem file holds an equals sign, but so may a path, such as `eps=1e-3/problem.toml`."""
    return "=" not in source or os.path.isfile(source) or re.fullmatch(r"[^\n#]*\.toml", source) is not None


def _read(source: Source) -> bytes:
    if source is None:
        return b"[problem]"
    if isinstance(source, str) and not _is_path(source):
        return source.encode()
    return Path(source).read_bytes()


def _parameter(name: str, value: Parameter) -> str:
    """Rows make a table."""
    if isinstance(value, np.ndarray):
        return _parameter(name, value.tolist())
    if isinstance(value, Iterable) and not isinstance(value, (str, Mapping, bytes, set)):
        return "[" + ", ".join(f"[{as_text(name, row)}]" for row in value) + "]"
    return as_text(name, value)


def problem_file(
    source: Source,
    text: str | None,
    keys: Mapping[str, Value],
    parameters: Mapping[str, Parameter] | None,
    unknowns: Mapping[str, Formula] | None,
    accepted: Iterable[str] = (),
) -> tuple[str, list[str]]:
    """With the notes on how it was read. `text` may leave the keys `accepted` open."""
    if text is not None and source is not None:
        raise TypeError("give a problem file or text, not both")
    if unknowns is not None and not isinstance(unknowns, Mapping):
        raise TypeError('unknowns must be a dictionary of where each constant starts, such as {"c": 0}')
    start = _read(source)
    given = [(name, _parameter(name, value)) for name, value in (parameters or {}).items()]
    starts = [(name, as_text(name, value)) for name, value in (unknowns or {}).items()]
    if "version" in keys:
        if source is not None:
            raise TypeError("a problem file tells its own version")
        start = f"version = {json.dumps(as_text('version', keys['version']))}".encode()
    changes = [(key, as_text(key, value)) for key, value in keys.items() if key != "version"]
    file = _native.changed(start, changes, given, starts)
    file, notes = (file, []) if text is None else _native.with_text(file, text, list(accepted))
    unused = _native.unused_parameters(file, list(parameters)) if parameters else []
    for sentence in unused:
        warnings.warn(sentence, stacklevel=3)
    return file, notes + unused
