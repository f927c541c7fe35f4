"""The sparse methods for large models, against the dense ones on a small model."""

from pathlib import Path

import numpy as np
import pytest

import dynpy
from dynpy.linalg import large_quadratic
from dynpy.simulate import moments
from dynpy.solve import first_order, statics

COUNTRIES = Path(__file__).parents[2] / "benchmarks" / "countries.mod"
RULE = """
var y infl r; varexo e;
model(linear); y = y(+1) - r + infl(+1); infl = 0.99*infl(+1) + 0.1*y; r = {}*r(-1) + {}*infl + e; end;
"""


@pytest.fixture
def as_if_large(monkeypatch):
    """Once called, every model counts as large, and the Schur form is out of reach."""

    def switch():
        monkeypatch.setattr(statics, "_MOST_DENSE", 0)
        monkeypatch.setattr(first_order, "_MOST_ROOTS_BY_SCHUR", 0)
        monkeypatch.setattr(first_order, "quadratic_solver", None)

    return switch


def assert_same_solutions(model, as_if_large):
    plain = model.solve()._solved
    as_if_large()
    fast = model.solve()._solved
    for field in ("mean", "transition", "impact"):
        np.testing.assert_allclose(getattr(fast.solution, field), getattr(plain.solution, field), atol=1e-9, rtol=0)
    sizes = [np.minimum(np.abs(solved.stability.roots), 1e6) for solved in (fast, plain)]
    np.testing.assert_allclose(*sizes, atol=1e-7)
    assert fast.stability.explosive == plain.stability.explosive


def test_linked_countries(as_if_large):
    assert_same_solutions(dynpy.load(COUNTRIES, defines={"N": 4}), as_if_large)


@pytest.mark.parametrize(
    "text",
    [
        RULE.format(0.5, 1.5),
        "var a b; varexo e; model; a = 0.5*a(-1) + 0.2*b(-2) + e; b = 1 + 0.3*a; end;",
        # Today's matrix alone is singular.
        "var k c; varexo e; model; k = 2.5*k(-1) - c + e; c(+1) = -4*k(-1) + 2*k + 2*c; end;",
    ],
)
def test_small_models_of_every_shape(write_mod, as_if_large, text):
    assert_same_solutions(dynpy.load(write_mod(text)), as_if_large)


def test_a_unit_root_leaves_the_steady_state_nearest_the_guess(write_mod, as_if_large):
    text = "var a b; varexo e; model; a = a(-1) + e; b^3 = a + 0.5*b(+1); end; initval; a = 5; b = 1; end;"
    with pytest.warns(dynpy.DynpyWarning, match="not unique"):
        assert_same_solutions(dynpy.load(write_mod(text)), as_if_large)


@pytest.mark.parametrize(
    ("text", "code"),
    [(RULE.format(0.5, 0.2), "E402"), ("var k y; varexo e; model; k = 1.5*k(-1) + e; y = y(+1)/2 + k; end;", "E401")],
)
def test_failures_get_the_same_verdict(write_mod, as_if_large, text, code):
    model, messages = dynpy.load(write_mod(text)), []
    for _ in range(2):
        with pytest.raises(dynpy.DynpyError) as caught:
            model.solve()
        messages.append((caught.value.code, caught.value.message))
        as_if_large()
    assert messages[0] == messages[1]
    assert messages[0][0] == code


def test_an_answer_that_fails_its_check_gives_way_to_the_schur_form(write_mod, monkeypatch):
    model = dynpy.load(write_mod(RULE.format(0.5, 1.5)))
    plain = model.solve().decision_rule
    monkeypatch.setattr(first_order, "_MOST_ROOTS_BY_SCHUR", 0)
    monkeypatch.setattr(large_quadratic, "_double", lambda e, y, w, f, size: w)
    assert np.array_equal(model.solve().decision_rule, plain)


def test_the_dual_variance_decomposition(monkeypatch):
    solved = dynpy.load(COUNTRIES, defines={"N": 4}).solve()._solved
    given = solved.solution, solved.shock_covariance, np.array([0, 1, 14]), 0
    plain = moments.theoretical_moments(*given).by_shock
    monkeypatch.setattr(moments, "_MANY_STATES", 0)
    np.testing.assert_allclose(moments.theoretical_moments(*given).by_shock, plain, rtol=1e-9)
