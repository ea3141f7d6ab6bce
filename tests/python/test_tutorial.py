"""The tutorial, as its reader would run it."""

import re
from pathlib import Path

import numpy as np

TUTORIAL = Path(__file__).parents[2] / "docs/tutorials/python.md"


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", TUTORIAL.read_text(encoding="utf-8"), re.DOTALL)


def test_each_program_prints_the_text_that_follows_it(capsys):
    programs, outputs = blocks("python"), blocks("text")
    assert len(programs) == len(outputs) > 0
    names = {}
    for program, output in zip(programs, outputs):
        exec(program, names)
        assert capsys.readouterr().out == output

    # The reduced solution less its layer term is off by about ε.
    z = np.array([0.5, 1, 2])
    np.testing.assert_allclose(names["thin"](1, offset=-1e-20 * z), (np.e - 1) / 2 * (1 - np.exp(-2 * z)), atol=1e-8)
