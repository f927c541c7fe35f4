"""Steady states from the user's code, alone and in estimation."""

import numpy as np
import pytest
from scipy.optimize import brentq

import dynpy
from dynpy.commands.steady_files import MatlabProcedure

MODEL = """
var y g; varexo e; parameters a rho scale; a = 3; rho = 0.5;
model; y + y^3 = a + rho*(y(-2) - steady_state(y)) + e; g = scale*y; end;
shocks; var e; stderr 0.5; end;
"""
ROOT = brentq(lambda y: y + y**3 - 3, 0, 2)

NEW = """function [ys, params, check] = m_steadystate(ys, exo, M_, options_)
for k = 1:M_.param_nbr, eval([M_.param_names{k} ' = M_.params(' int2str(k) ');']); end
params = M_.params; check = 0;
if a < 0, check = 1; return; end
SOLVE
scale = 2/y; g = 2;
for k = 1:M_.param_nbr, eval(['params(k) = ' M_.param_names{k} ';']); end
for k = 1:M_.orig_endo_nbr, ys(k) = eval(M_.endo_names{k}); end
end
function r = gap(y, a)
r = y + y^3 - a;
end
"""
OLD = """function [ys, check] = another_name(ys, exo)
global M_
for k = 1:M_.param_nbr, eval([deblank(M_.param_names(k,:)) ' = M_.params(k);']); end
y = fzero(@(y) y + y^3 - a, [0 5]); g = 2; check = 0;
set_param_value('scale', 2/y);
for k = 1:M_.endo_nbr, ys(k) = eval(deblank(M_.endo_names(k,:))); end
"""
FSOLVE = "[y, ~, flag] = fsolve(@(y) gap(y, a), 1, optimset('Display', 'off', 'TolFun', 1e-12)); check = flag < 1;"
ROOTS = "r = roots([1 0 1 -a]); y = real(r(abs(imag(r)) < 1e-9));"
CARDANO = (
    "if a > 3.5, d = sqrt(a^2/4 + 1/27); y = (a/2 + d)^(1/3) - (d - a/2)^(1/3); else, y = fzero(@(y) gap(y, a), 1); end"
)
FILES = {"old": OLD} | {name: NEW.replace("SOLVE", globals()[name]) for name in ("FSOLVE", "ROOTS", "CARDANO")}
PYTHON = """
from scipy.optimize import brentq

def steady_state(values):
    y = brentq(lambda y: y + y**3 - values["a"], 0, 5)
    return {"y": y, "g": 2, "scale": 2 / y}
"""
BLOCK = "steady_state_model; [y, g] = helper(a); scale = g/y; end;\n"
HELPER = "function [y, g] = helper(a)\ny = fzero(@(y) y + y^3 - a, 1); g = 2;\n"
REFERENCE = "steady_state_model; solve y in [0, 5]; such_that y + y^3 = a; end; g = 2; scale = g/y; end;\n"


@pytest.mark.parametrize("form", FILES)
def test_a_file_gives_variables_and_parameters(run, form):
    results = run("stoch_simul(order=1);", MODEL, m_steadystate=FILES[form])
    assert results.steady_state[["y", "g"]].tolist() == pytest.approx([ROOT, 2])
    assert results.parameters["scale"] == pytest.approx(2 / ROOT)


def test_a_block_comes_before_a_file(run):
    with pytest.warns(dynpy.DynpyWarning, match="m_steadystate.m is not used"):
        results = run(REFERENCE + "steady;", MODEL, m_steadystate=NEW.replace("SOLVE", "y = 1;"))
    assert results.steady_state["y"] == pytest.approx(ROOT)


def test_a_file_can_add_the_auxiliary_variables(run):
    added = "ys = add_auxiliary_variables_to_steadystate(ys, M_.aux_vars, M_.fname, 0, [], M_.params, 0);"
    file = f"{OLD}{added}\nassert(ys(3) == y);"
    assert run("steady;", MODEL, m_steadystate=file).steady_state["y"] == pytest.approx(ROOT)


def test_a_block_calls_a_function_with_no_formula(run):
    results = run(BLOCK + "steady;", MODEL, helper=HELPER)
    assert (results.steady_state["y"], results.parameters["scale"]) == pytest.approx((ROOT, 2 / ROOT))


@pytest.mark.parametrize(
    ("solve", "message"),
    [
        ("y = 1;", "m_steadystate.m does not solve the model"),
        ("y = sqrt(-a);", "complex value for y"),
        ("check = 1; return", "reports that it found no steady state"),
        ("y = 1; ys = 1; return", "gives 1 values for 2 variables"),
        ("y = 1; set_shock_stderr_value('e', 1);", "cannot change the variances"),
        ("y = 1; steady;", "cannot itself ask"),
    ],
)
def test_a_faulty_file_is_explained(run, solve, message):
    with pytest.raises(dynpy.DynpyError, match=message):
        run("steady;", MODEL, m_steadystate=NEW.replace("SOLVE", solve))


def test_a_file_serves_the_planner_for_any_instrument(run):
    model = """
        var c t; varexo e; model; c = t*(2 - t) + 0.5*(c(-1) - steady_state(c)) + e; end; planner_objective log(c) - t;
        initval; t = 0.3; end; ramsey_model(instruments=(t), planner_discount=0.9); steady;
        """
    file = """function [ys, params, check] = m_steadystate(ys, exo, M_, options_)
        t = ys(strmatch(options_.instruments{1}, M_.endo_names, 'exact'));
        ys(1) = t*(2 - t); params = M_.params; check = 0;"""
    expected = run("steady_state_model; c = t*(2 - t); end;", model).steady_state
    assert run("", model, m_steadystate=file).steady_state.tolist() == pytest.approx(expected.tolist())
    assert 0.4 < expected["t"] < 1


def test_python_runs_only_when_allowed(write_mod):
    path = write_mod("// --+ options: nograph +--\n" + MODEL + "steady;")
    path.with_name("m_steadystate.py").write_text(PYTHON)
    with pytest.raises(dynpy.DynpyError, match="--allow-python"):
        dynpy.run(path, quiet=True, save=False)
    assert dynpy.run(path, quiet=True, save=False, allow_python=True).steady_state["y"] == pytest.approx(ROOT)
    path.with_name("m_steadystate.py").write_text("def steady_state(values):\n    return {'y': values['b']}\n")
    with pytest.raises(dynpy.DynpyError, match="KeyError") as caught:
        dynpy.run(path, quiet=True, save=False, allow_python=True)
    assert caught.value.line == 2


@pytest.fixture
def estimate(write_mod, monkeypatch):
    """The mode of `a` and the log posterior there, and how often MATLAB code gave the steady state."""
    calls, plain = [], MatlabProcedure.__call__
    monkeypatch.setattr(MatlabProcedure, "__call__", lambda *a, **k: calls.append(1) or plain(*a, **k))

    def estimate(block="", files=None, estimated="a, normal_pdf, 3, 1", level=1.25, draws=0):
        calls.clear()
        code = f"""varobs y; estimated_params; {estimated}; end;
            estimation(datafile='d.csv', mh_replic={draws}, mh_nblocks=1, mh_jscale=2, nograph, nodiagnostic);"""
        path = write_mod(MODEL + block + code, name="m" if files else "reference")
        data = level + 0.1 * np.random.default_rng(0).standard_normal(20)
        path.with_name("d.csv").write_text("y\n" + "\n".join(map(str, data)))
        for name, text in (files or {}).items():
            path.with_name(name).write_text(text)
        oo = dynpy.run(path, quiet=True, save=False, kernels="tape", allow_python=True).oo_
        found = oo["posterior_mean" if draws else "posterior_mode"]["parameters"]
        return [*found.values(), oo["MarginalDensity"]["LaplaceApproximation"]], len(calls)

    return estimate


@pytest.mark.parametrize(
    ("block", "files"),
    [("", {"m_steadystate.m": FILES[form]}) for form in ("old", "FSOLVE")] + [(BLOCK, {"helper.m": HELPER})],
)
def test_estimation_compiles_the_code(estimate, block, files):
    found, calls = estimate(block, files, draws=400)
    assert found == pytest.approx(estimate(REFERENCE, draws=400)[0], abs=2e-3)
    assert calls < 40


def test_estimation_turns_to_the_file_off_the_compiled_branch(estimate):
    found, _ = estimate(files={"m_steadystate.m": FILES["CARDANO"]}, level=1.5)
    assert found[0] > 3.5
    assert found == pytest.approx(estimate(REFERENCE, level=1.5)[0], abs=1e-3)


@pytest.mark.parametrize("files", [{"m_steadystate.m": FILES["ROOTS"]}, {"m_steadystate.py": PYTHON}])
def test_code_with_no_formula_runs_for_each_draw_only_if_it_must(estimate, files, recwarn):
    unmoved = "rho, beta_pdf, 0.5, 0.1"
    assert estimate(files=files, estimated=unmoved)[0] == pytest.approx(
        estimate(REFERENCE, estimated=unmoved)[0], abs=1e-3
    )
    assert not [warning for warning in recwarn if "each draw" in str(warning.message)]
    with pytest.warns(dynpy.DynpyWarning, match="runs anew for each draw"):
        found, _ = estimate(files=files)
    assert found == pytest.approx(estimate(REFERENCE)[0], abs=1e-3)


def test_the_gradient_has_room_for_formulas_far_longer_than_the_model(estimate):
    passes = NEW.replace("SOLVE", "y = 1; for k = 1:600, y = y - 0.05*(y + y^3 - a)/(1 + 3*y^2); end")
    found, calls = estimate(files={"m_steadystate.m": passes})
    assert found == pytest.approx(estimate(REFERENCE)[0], abs=1e-5)
    assert calls < 40


def test_a_bisection_is_not_taken_for_a_constant(estimate):
    halve = "y = (low + high)/2; if gap(y, a) > 0, high = y; else, low = y; end"
    file = NEW.replace("SOLVE", f"low = 0; high = 5; while high - low > 1e-13, {halve}, end")
    with pytest.warns(dynpy.DynpyWarning, match="its path through the code changes"):
        found, _ = estimate(files={"m_steadystate.m": file})
    assert found == pytest.approx(estimate(REFERENCE)[0], abs=1e-3)
