"""The short cuts for real scalars, against the general evaluator."""

from itertools import product

import numpy as np
import pytest

from dynpy.errors import DynpyError
from dynpy.matlab.evaluator import Evaluator

NUMBERS = ["0", "-0", "1", "2", "-3", "2.5", "-0.5", "7", "Inf", "NaN", "true", "'a'", "1i", "[1 2]"]
STATEMENTS = [
    *(f"x = {name}(a);" for name in ("sin", "cos", "tanh", "atan", "sqrt", "log")),
    *("x = 1/floor(a);", "x = 1/ceil(a);", "x = max(a, b);", "x = min(a, b);", "x = mod(a, b);", "x = a^b;"),
    *("x = [1 2; 3 4]; x(a) = b;", "x = [1 2; 3 4]; x(a, 2) = b;", "y = [1 2; 3 4]; x = y(a, b);"),
    *("x = [true false]; x(a) = b;", "x = zeros(2, 2, 2); x(a) = b;", "x = 'no'; x(a) = b;"),
    *(f"x = 0; if {test}, x = 1; end" for test in ("a < b", "a ~= b", "~(a >= b)", "a > 0 && b > 0 || a == b")),
]


def outcome(run, code):
    try:
        return run(code).base.variables["x"]
    except DynpyError as error:
        return error.message


@pytest.mark.parametrize("statement", STATEMENTS)
def test_a_short_cut_changes_nothing(run, monkeypatch, statement):
    codes = [f"a = {a}; b = {b}; {statement}" for a, b in product(NUMBERS, NUMBERS if "b" in statement else ["0"])]
    quick = [outcome(run, code) for code in codes]
    monkeypatch.setattr(Evaluator, "takes_shortcuts", False)
    for code, found in zip(codes, quick, strict=True):
        wanted = outcome(run, code)
        assert np.asarray(found).dtype == np.asarray(wanted).dtype, code
        assert repr(np.asarray(found).tolist()) == repr(np.asarray(wanted).tolist()), code


@pytest.mark.parametrize("formula", ["exp(#)", "log(#)", "sin(#)", "tanh(#)", "atan(#)", "#.^0.3", "#.^2", "#.^-1"])
def test_an_element_is_rounded_as_in_the_whole_array(run, formula):
    code = f"g = linspace(0.01, 3, 300); v = {formula.replace('#', 'g')}; x = 0*g;"
    found = run(f"{code} for k = 1:300, x(k) = {formula.replace('#', 'g(k)')}; end").base.variables
    assert found["x"].tolist() == found["v"].tolist()


def test_an_element_changes_in_its_own_array_only(run):
    code = "x = zeros(1, 3); c = {}; for k = 1:3, y = x; c{k} = x; f = @() x; x(k) = k; end; z = [y, c{2}, f()];"
    assert run(code).base.variables["z"].tolist() == [[1, 2, 0, 1, 0, 0, 1, 2, 0]]


def test_the_users_own_function_comes_first(run, files):
    files(max="function y = max(a, b)\ny = 42;")
    assert run("x = max(1, 2); sin = [5 6]; y = sin(2); x = x + y;").base.variables["x"] == 48
