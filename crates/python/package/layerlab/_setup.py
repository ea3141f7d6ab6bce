"""From Python's values to the text of a problem file."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import Union

import numpy as np

from . import _native

Source = Union[str, "os.PathLike[str]", None]
Formula = Union[str, float]
Value = Union[Formula, Iterable[Formula], None]


def text(key: str, value: object) -> str:
    """None is the blank text, which gives a key its default."""
    if value is None:
        return ""
    if isinstance(value, np.ndarray):
        return text(key, value.tolist())
    if isinstance(value, str):
        return value
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Real):
        return repr(float(value))
    if isinstance(value, Iterable) and not isinstance(value, (Mapping, bytes, set)):
        return ", ".join(text(key, item) for item in value)
    raise TypeError(f"{key} must be a number, a formula as text, or a list of these, not {type(value).__name__}")


def _read(source: Source) -> bytes:
    if source is None:
        return b"[problem]"
    # Every problem file has an equals sign.
    if isinstance(source, str) and "=" in source:
        return source.encode()
    return Path(source).read_bytes()


def problem_file(source: Source, keys: Mapping[str, Value], parameters: Mapping[str, Formula] | None) -> str:
    return _native.changed(
        _read(source),
        [(key, text(key, value)) for key, value in keys.items()],
        [(name, text(name, value)) for name, value in (parameters or {}).items()],
    )
