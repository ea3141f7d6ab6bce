"""Formulas of a solution, unknown constants and eigenvalues; and the older methods on any order and any condition."""

import math
import pickle
from xml.etree import ElementTree

import layerlab
import numpy as np
import pytest

BLASIUS = "f''' + f*f''/2 = 0, f(0) = f'(0) = 0, f'(inf) = 1"
CLAMPED = "eps^2*u'''' - u'' = 1, u(0) = u'(0) = u(1) = u'(1) = 0"
WAVE = "u'' + c*u' + u*(1 - u)*(u - 0.2) = 0, u(-inf) = 1, u(inf) = 0, u(0) = 0.5"
STRING = {"equation": "-u'' = lambda*u", "conditions": "u(0) = u(1) = 0", "unknowns": {"lambda": 0}}
SINE = {"equation": "y'' + w^2*y = 0", "conditions": "y(0) = y(1) = 0, y'(0) = w", "guess": "sin(2*pi*x)"}
FREE_END = "u'' = 1, u(0) = u(L) = 0, u'(L) = 1, find L"
JUMP = "u'' = 0, u(0) = u(1) = 0, jump(u, 0.5) = 1, jump(u', 0.5) = 0"
MARCH = "u' = v, v' = -u, u(0) = 0, v(0) = 1, 0 < x < 10"
TELEGRAPH = "u_tt = u_xx, u(0, t) = u(1, t) = 0, u(x, 0) = sin(pi*x), u_t(x, 0) = 0, T = 0.25"


def assert_covers(found: layerlab.Quantity, truth: float, most: float) -> None:
    assert abs(found.value - truth) <= found.error <= most, found


def test_a_formula_has_its_own_error() -> None:
    u = layerlab.solve(text=CLAMPED, eps=1e-6)
    assert_covers(u.quantity("u'(eps)"), 0.5 - 1e-6 - 0.5 / math.e, 1e-8)
    assert float(u.quantity("u(0.5)")) == u(0.5)
    assert u.constants == {} and u.eigenvalues.size == 0


def test_a_formula_serves_keys_time_and_given_meshes() -> None:
    keyed = layerlab.solve(eps=1, a=1, f=1, domain=[0, 1], cells=16, k=3)
    assert_covers(keyed.quantity("u'(0)"), math.tanh(0.5), 1e-4)
    assert_covers(layerlab.solve(text=TELEGRAPH).quantity("u_t(0.5)"), -math.pi / math.sqrt(2), 1e-3)


def test_a_formula_with_no_value_raises() -> None:
    u = layerlab.solve(text=CLAMPED, eps=0.1)
    for formula, cause in [("u(2)", "has no value"), ("u", "name the place"), ("u(0.5) +", "value")]:
        with pytest.raises(layerlab.LayerlabError, match=cause):
            u.quantity(formula)
    with pytest.raises(TypeError, match="is a text"):
        u.quantity(0.5)  # type: ignore[arg-type]


def test_mode_picks_an_eigenvalue_among_its_neighbours() -> None:
    u = layerlab.solve(**STRING, mode=3)
    assert_covers(u.constants["lambda"], 9 * math.pi**2, 1e-6)
    np.testing.assert_allclose(u.eigenvalues, (math.pi * np.arange(1, 6)) ** 2, rtol=1e-4)
    assert pickle.loads(pickle.dumps(u)).constants == u.constants


def test_unknowns_declare_a_constant_or_move_its_start() -> None:
    text = f"{SINE['equation']}, {SINE['conditions']}"
    file = f'[problem]\nequation = "{SINE["equation"]}"\nconditions = "{SINE["conditions"]}"\n[parameters]\nw = 1'
    for u in [
        layerlab.solve(**SINE, unknowns={"w": 6}),
        layerlab.solve(file, guess=SINE["guess"], unknowns={"w": "2*pi"}),
        layerlab.solve(text=text, guess=SINE["guess"], unknowns={"w": 6}),
        layerlab.solve(text=f"{text}, unknown w = -6", guess=SINE["guess"], unknowns={"w": np.float64(6)}),
    ]:
        assert_covers(u.constants["w"], 2 * math.pi, 1e-7)
    with pytest.raises(TypeError, match="dictionary"):
        layerlab.solve(**SINE, unknowns=["w"])  # type: ignore[arg-type]


def test_values_and_slopes_go_on_beyond_the_cut_of_an_infinite_end() -> None:
    u = layerlab.solve(text=WAVE, unknowns={"c": 0})
    assert_covers(u.constants["c"], 0.3 * math.sqrt(2), 1e-8)
    x = np.array([-1e6, -3, 0, 2, 1e6])
    truth = (1 - np.tanh(x / math.sqrt(8))) / 2
    assert np.all(np.abs(u(x) - truth) <= u.error(x)) and u.error(x).max() < 1e-7
    np.testing.assert_allclose(u.derivative(x), -truth * (1 - truth) / math.sqrt(2), atol=1e-7)

    f = layerlab.solve(text=BLASIUS)
    assert f(1000) == pytest.approx(1000 - 1.7207876575, abs=1e-6)
    assert f.derivative(1000) == pytest.approx(1, abs=1e-8)
    with pytest.raises(layerlab.LayerlabError, match="outside"):
        f.derivative(-1)


def test_an_unknown_end_bounds_the_mesh_and_the_places() -> None:
    u = layerlab.solve(text=FREE_END)
    assert_covers(u.constants["L"], 2, 1e-8)
    assert u.mesh[-1] == pytest.approx(2, abs=1e-8) and u(1.5) == pytest.approx(-0.375, abs=1e-8)
    with pytest.raises(layerlab.LayerlabError, match="outside"):
        u(2.1)


def test_a_jump_has_both_its_sides() -> None:
    u = layerlab.solve(text=JUMP)
    np.testing.assert_allclose(u(0.5, offset=[-1e-30, 0]), [-0.5, 0.5], atol=1e-8)
    assert_covers(u.quantity("u(0.5+) - u(0.5-)"), 1, 1e-7)


def test_a_marched_system_has_an_axis_for_its_unknowns() -> None:
    u = layerlab.solve(text=MARCH)
    x = np.linspace(0, 10, 7)
    assert np.all(np.abs(u(x) - [np.sin(x), np.cos(x)]) <= u.error(x)) and u.estimate < 1e-7
    assert_covers(u["v"].quantity("u(1)^2 + v(1)^2"), 1, 1e-7)


@pytest.mark.parametrize("text", [BLASIUS, FREE_END, JUMP, MARCH, TELEGRAPH])
def test_every_family_draws_itself(text: str) -> None:
    u = layerlab.solve(text=text)
    for figure in (u.svg(), u.svg(surface=True)):
        assert ElementTree.fromstring(figure).tag.endswith("svg") and '"NaN' not in figure
    assert np.all(np.diff(u.mesh) > 0) and u.reading in repr(u)


def test_a_study_of_a_collocated_problem_has_no_triple_norm() -> None:
    rows = layerlab.study(**STRING, mode=2, cells=[32, 64])
    assert rows[1]["max_rate"] == pytest.approx(4, abs=0.05) and rows[1]["triple"] is None
    assert "triple" not in str(rows) + rows.latex() + rows.svg()
    assert str(pickle.loads(pickle.dumps(rows))) == str(rows)
    with pytest.raises(layerlab.LayerlabError, match="take max"):
        layerlab.study(**STRING, norm="triple")


def test_check_takes_unknowns_and_an_infinite_domain() -> None:
    x = np.linspace(-200, 200, 401)
    values = {"x": x, "u": (1 - np.tanh(x / math.sqrt(8))) / 2 + 1e-3 * (x == 150)}
    [row] = layerlab.check(text=WAVE, unknowns={"c": 0}, values=values)
    assert (row["cells"], row["x"]) == (400, 150) and row["error"] == pytest.approx(1e-3, rel=1e-3)
