from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dynpy.errors import DynpyWarning, ParseError, SourceFile
from dynpy.syntax.macro_expander import expand

DEFINES = {"v": "[10, 20, 30]", "s": '"abc"', "f(x)": "x + 1", "g(x, y)": "x - y"}


def value(expression, **defines):
    return expand(SourceFile("a.mod", f"@{{{expression}}}"), Path(), defines=DEFINES | defines, echo=print).text


# What Dynare 5.3 prints for each expression.
AS_IN_DYNARE = {
    "1/3": "0.333333333333333",
    "[1e15, 1e-5, 0.0001, 5., .5, -0]": "[1e+15, 1e-05, 0.0001, 5, 0.5, -0]",
    "[1/0, -1/0, log(0), 10^400, 0^-1, gamma(0), NaN]": "[inf, -inf, -inf, inf, inf, inf, nan]",
    "[-2^2, 2^-1*4, 1-2-3, 2+3*4]": "[-4, 2, -4, 14]",
    "[1 || 0 && 0, 0 && unknown, 1 || unknown, !2, TRUE]": "[true, false, true, false, true]",
    '["a" < "b", "a" == 1, [1] == [true], 1:3 == 1:3, 0/0 == 0/0]': "[true, false, false, true, false]",
    "1:3+1": "[1, 2, 3, 4]",
    "6:-2.1:-1": "[6, 3.9, 1.8, -0.3]",
    "[0.8 in 0:0.1:1, 0.7999999999999999 in 0:0.1:1]": "[false, true]",
    "[3:1, [1:2]]": "[[], [[1, 2]]]",
    "[1,1,2] | [2,3,3]": "[1, 1, 2, 3]",
    "[1,1,2,3] & [3,1,1]": "[3, 1, 1]",
    "[1,1,2] - [2] + [4]": "[1, 1, 4]",
    "[1] | [2] & [3]": "[1]",
    '[1,2] * ["a"] * [4]': "[(1, a, 4), (2, a, 4)]",
    "[1,2]^2": "[(1, 1), (1, 2), (2, 1), (2, 2)]",
    "[(), (1,), (1), 1 in (1,2)]": "[(), (1), 1, true]",
    "[v[2], v[1:1], v[1,3], v[1:2,3], v[2:1]]": "[20, 10, [10, 30], [10, 20, 30], []]",
    's[2] + s[1:2] + "}//"': "bab}//",
    "[mod(-5,3), round(2.5), round(-2.5), ceil(-0.2), trunc(-1.7), sign(-3)]": "[-2, 3, -3, -0, -1, -1]",
    "[EXP(1), ln(1), log10(1000), cbrt(27), max(1,2), min(1,2)]": "[2.71828182845905, 0, 3, 3, 2, 1]",
    "[normpdf(1), normcdf(1,2,3)]": "[0.241970724519143, 0.369441340181764]",
    "[length(s), length(v), sum(v), isempty([])]": "[3, 3, 60, true]",
    "[isreal(true), isboolean(true), isstring(s), istuple(v), isarray(v)]": "[false, true, true, false, true]",
    '[(bool)"FALSE", (bool)-1, (real)"1e3" + 1, (real)[5.5], (real)true]': "[false, true, 1001, 5.5, 1]",
    '[(string)2^2 + "x", (tuple)[1,2], (array)5 + (array)(6,7)]': "[4x, (1, 2), [5, 6, 7]]",
    "[i in 1:5 when mod(i,2) == 0]": "[2, 4]",
    "[(j, i+1) for (i,j) in (1:2)^2 when i < j]": "[(2, 2)]",
    "[i^2 for i in 1:3] + [i]": "[1, 4, 9, 3]",
    "[defined(v), defined(f), defined(q), f(f(2))]": "[true, true, false, 4]",
}


@pytest.mark.parametrize(("expression", "text"), AS_IN_DYNARE.items())
def test_values(expression, text):
    assert value(expression) == text


def test_dynare_4_habits():
    assert value("(1 == 1) + (2 > 1)") == "2"
    assert value("gamma + length(array) + true", gamma="1", array="[1, 2]", true="1") == "4"


def test_functions_see_globals_at_the_call_and_keep_their_names_to_themselves():
    assert value("[h(2), i]", **{"h(n)": "[i * k for i in 1:n]", "k": "3", "i": "7"}) == "[[3, 6], 7]"
    assert value("h(2)", **{"h(z)": "f(z) * z"}) == "6"


def test_captured_arguments_follow_dynare_with_a_warning():
    with pytest.warns(DynpyWarning, match="'x' stands for the earlier parameter"):
        assert value("g(y, x)", x="1", y="5") == "0"
    with pytest.warns(DynpyWarning, match="'x' stands for the global"):
        assert value("h(2)", x="7", **{"h(x)": "f(x)"}) == "8"


def test_a_step_of_zero():
    with pytest.warns(DynpyWarning, match="step of 0"):
        assert value("1:0:1") == "[]"


def test_true_is_not_one():
    with pytest.warns(DynpyWarning, match="a boolean never equals a real"):
        assert value("true == 1") == "false"


@pytest.mark.parametrize(
    ("expression", "column", "message"),
    [
        ("1 + w", 7, "unknown macro variable 'w'"),
        ("abs(1)", 3, "unknown macro function 'abs'"),
        ("s + 1", 5, "a string and a real"),
        ("3 > 2 > 1", 9, "a boolean and a real"),
        ("v[4]", 4, "index 4 is outside an array of length 3"),
        ("v[0]", 4, "index 0 is outside"),
        ("v[1.5]", 4, "whole number"),
        ("2^3^2", 6, "unexpected '\\^'"),
        ("1 +", 6, "incomplete"),
        ("", 3, "missing"),
        ("'a'", 3, "double quotes"),
        ("1 && s", 8, "must be a boolean or a real"),
        ("(real) s", 3, "cannot be cast"),
        ("f(1, 2)", 3, "takes 1 argument"),
        ("max(1)", 3, "takes 2 argument"),
        ("1:1e12", 3, "more than 2,000,000"),
        ("(1:2000)^3", 11, "more than 2,000,000"),
        ("[i for i in 3]", 15, "runs over an array"),
        ("[i for (i, j) in v]", 3, "needs tuples of 2"),
        ("[1 for 2 in v]", 10, "expected the name"),
        pytest.param("1" + "+1" * 5000, 1, "nested too deeply", id="deep"),
    ],
)
def test_errors(expression, column, message):
    with pytest.raises(ParseError, match=message) as caught:
        value(expression)
    assert (caught.value.file, caught.value.line, caught.value.column) == ("a.mod", 1, column)


SUMS = st.recursive(
    st.integers(0, 9).map(str),
    lambda inner: st.tuples(inner, st.sampled_from("+-*"), inner).map("".join) | inner.map("(-{})".format),
    max_leaves=10,
)
ATOMS = st.sampled_from(["0", "-1", "2", ".5", "inf", "nan", "1e308", "true", "s", "v", "[]", "(1,s)"])
FORMS = [f"({{}} {symbol} {{}})" for symbol in ["+", "-", "*", "/", "^", "<", "==", "in", "|", "&", "&&", ":"]]
FORMS += [f"{name}({{}})" for name in ["round", "gamma", "lgamma", "log", "normpdf", "sum", "(real)", "(bool)", "!"]]
FORMS += ["({})[{}]", "mod({}, {})", "normcdf(1, {}, {})", "[{} for i in {}]"]


@settings(derandomize=True, deadline=None)
@given(SUMS)
def test_arithmetic_agrees_with_python(expression):
    assert float(value(expression)) == eval(expression)


@pytest.mark.filterwarnings("ignore::dynpy.errors.DynpyWarning")
@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.recursive(ATOMS, lambda inner: st.builds(str.format, st.sampled_from(FORMS), inner, inner), max_leaves=4))
def test_any_operands_give_a_value_or_a_parse_error(expression):
    with suppress(ParseError):
        value(expression)
