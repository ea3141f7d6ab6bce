"""COLNEW, from the library of the Scilab program that SCILAB names, with each equation compiled as C."""

from __future__ import annotations

import ctypes
import os
import re
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import sympy
from problem import Array, Problem, Solved
from sympy.codegen.rewriting import create_expand_pow_optimization

# COLNEW is in one of Scilab's libraries, which needs most of the others without saying so.
LIBRARY = re.compile(r"=> (\S+/libsci\S+)")


def compiled(source: str, *flags: str) -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        library = str(Path(folder, "library.so"))
        command = ["cc", "-O2", "-shared", "-fPIC", "-o", library, "-x", "c", "-", "-x", "none", *flags, "-lm"]
        subprocess.run(command, input=source, text=True, check=True)
        return ctypes.CDLL(library)


@cache
def driver() -> ctypes.CDLL:
    libraries = LIBRARY.findall(subprocess.check_output(["ldd", os.environ["SCILAB"]], text=True))
    source = Path(__file__).with_suffix(".c").read_text()
    library = compiled(source, "-Wl,--no-as-needed", f"-Wl,-rpath,{Path(libraries[0]).parent}", *libraries)
    library.solve.restype = ctypes.c_double
    return library


def function(name: str, results: tuple[sympy.Expr, ...]) -> str:
    """As one would write it by hand: constants folded, shared parts computed once, and no `pow` for a square."""
    shared, rest = sympy.cse([result.evalf(17) for result in results])
    expand_powers = create_expand_pow_optimization(4, base_req=lambda _: True)
    lines = ["const double x = *at, y = z[0], slope = z[1];"]
    lines += [f"const double {symbol} = {sympy.ccode(expand_powers(part))};" for symbol, part in shared]
    lines += [f"result[{index}] = {sympy.ccode(expand_powers(part))};" for index, part in enumerate(rest)]
    return f"void {name}(const double *at, const double *z, double *result) {{ {' '.join(lines)} }}\n"


@cache
def equation(problem: Problem) -> ctypes.CDLL:
    return compiled("#include <math.h>\n" + function("f", (problem.f,)) + function("df", problem.gradient))


def evaluate(places: Array) -> Array:
    z = np.empty((len(places), 2))
    driver().evaluate(len(places), places.ctypes, z.ctypes)
    return z.T


def solve(problem: Problem, tolerance: float) -> Solved | None:
    code, domain, values = equation(problem), np.array(problem.domain), np.array(problem.end_values)
    milliseconds = driver().solve(
        code.f, code.df, not problem.is_linear, domain.ctypes, values.ctypes, ctypes.c_double(tolerance)
    )
    return (milliseconds, evaluate) if milliseconds >= 0 else None
