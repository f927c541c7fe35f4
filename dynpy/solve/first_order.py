"""The first-order solution around a steady state."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from dynpy._arrays import Complexes, Floats, Ints
from dynpy.codegen.compiled import CompiledModel
from dynpy.codegen.program import column_name
from dynpy.errors import SolutionError, UnsupportedError
from dynpy.linalg.quadratic import QuadraticSolver, Verdict
from dynpy.model.information import restrictions
from dynpy.model.structure import Structure
from dynpy.solve.faults import Unstable
from dynpy.solve.statics import Point, all_levels, require_parameters

_MOST_ROOTS_BY_SCHUR = 300
_DOUBT = 1e-4
"""Rounding can scatter a repeated unit root this far."""
_CODES = {Verdict.NO_STABLE_SOLUTION: "E401", Verdict.MANY_SOLUTIONS: "E402", Verdict.RANK_FAILURE: "E403"}


@dataclass(frozen=True)
class SolveOptions:
    """A root is explosive when its modulus is `qz_criterium` or more."""

    qz_criterium: float = 1.000001
    loglinear: bool = False


@dataclass(frozen=True, eq=False)
class FirstOrder:
    """y[t] - mean = transition (y[t-1] - mean)[states] + impact e[t], for all variables, as they are numbered.

    With `in_logs`, as under `loglinear`, y and `mean` are in logs.
    """

    mean: Floats
    states: Ints
    transition: Floats
    impact: Floats
    in_logs: bool = False


@dataclass(frozen=True, eq=False)
class Stability:
    """The outcome of the Blanchard-Kahn test. `roots` are sorted by modulus."""

    verdict: Verdict
    roots: Complexes
    explosive: int
    forward: int
    evidence: Unstable | None = None

    @property
    def solved(self) -> bool:
        return self.verdict == Verdict.SOLVED

    def error(self) -> SolutionError:
        if self.verdict == Verdict.UNINFORMED:
            hint = "each variable of an information set needs the equation that chooses it tagged, and no other"
            return SolutionError(
                "the other equations cannot absorb a shock that an information set does not see", hint=hint
            )
        counts = f"{self.explosive} root(s) larger than 1 in modulus for {self.forward} forward-looking variable(s)"
        timing = "check the timing: a stock chosen today and used tomorrow enters production as k(-1)"
        message, hint = {
            Verdict.NO_STABLE_SOLUTION: (f"there is no stable solution: {counts}", timing),
            Verdict.MANY_SOLUTIONS: (
                f"the solution is indeterminate: {counts}",
                "check for a passive policy rule, or a process written with a lead instead of a lag",
            ),
            Verdict.RANK_FAILURE: (
                "the rank condition fails: the explosive roots do not belong to the forward-looking variables",
                timing,
            ),
        }.get(self.verdict, ("", ""))
        if not message:
            hint = "one equation may follow from the others, as under Walras' law, or a variable may drop out"
            return SolutionError(
                "the linearised equations do not determine every variable",
                hint=hint,
                code="E404",
                evidence=self.evidence,
            )
        message = f"the Blanchard-Kahn conditions are not met; {message}"
        return SolutionError(message, hint=hint, code=_CODES[self.verdict], evidence=self.evidence)


def system_columns(structure: Structure) -> Ints:
    """The columns of the dynamic Jacobian that make up the solver's [A B C D]."""
    size = len(structure.all_variables)
    shocks = 3 * size + np.arange(len(structure.shocks))
    return np.concatenate([structure.states, size + np.arange(size), 2 * size + structure.forward, shocks])


def quadratic_solver(structure: Structure, options: SolveOptions) -> QuadraticSolver:
    if structure.planner and not structure.planner.commits:
        raise UnsupportedError("this command cannot be used under discretion")
    size, shocks, late = len(structure.all_variables), len(structure.shocks), restrictions(structure.information)
    return QuadraticSolver(size, structure.states, structure.forward, shocks, options.qz_criterium, late)


def attempt_first_order(
    model: CompiledModel, steady: Point, options: SolveOptions
) -> tuple[Stability, FirstOrder | None]:
    structure = model.structure
    require_parameters(structure, structure.dynamic, steady.parameters)
    levels, states, forward = all_levels(model, steady), structure.states, structure.forward
    values = model.dynamic_jacobian(np.tile(levels, 3), steady.shocks, steady.parameters, levels)
    _require_finite(model, values)
    if structure.planner and not structure.planner.commits:
        from dynpy.solve.discretion import discretionary_rule

        rule = discretionary_rule(structure, steady, levels, _dense_system(model, values))
        roots = np.linalg.eigvals(rule[states, : len(states)]).astype(complex)
        if np.any(np.abs(roots) >= options.qz_criterium):
            raise SolutionError(
                f"the economy explodes under discretion: it has a root of modulus {np.abs(roots).max():.6g}"
            )
        verdict, explosive = Verdict.SOLVED, len(forward)
        roots = np.concatenate([roots, np.full(explosive, np.inf)])
    elif large := _solve_if_large(model, values, options):
        verdict, rule, roots, explosive = large
    else:
        solver = quadratic_solver(structure, options)
        verdict, rule = solver(_dense_system(model, values))
        explosive = solver.explosive
        roots = solver.roots() if explosive >= 0 else np.zeros(0, dtype=complex)
    stability = Stability(verdict, roots[np.argsort(np.abs(roots), kind="stable")], explosive, len(forward))
    if not stability.solved:
        return replace(stability, evidence=Unstable(model, steady, options.qz_criterium)), None
    solution = FirstOrder(levels, states, rule[:, : len(states)] + 0.0, rule[:, len(states) :] + 0.0)
    return stability, _in_logs(structure, solution) if options.loglinear else solution


def solve_first_order(model: CompiledModel, steady: Point, options: SolveOptions) -> tuple[Stability, FirstOrder]:
    stability, solution = attempt_first_order(model, steady, options)
    if solution is None:
        raise stability.error()
    return stability, solution


def _dense_system(model: CompiledModel, values: Floats) -> Floats:
    return model.dynamic_pattern.dense(values)[:, system_columns(model.structure)]


def _solve_if_large(
    model: CompiledModel, values: Floats, options: SolveOptions
) -> tuple[Verdict, Floats, Complexes, int] | None:
    """The verdict, the rule, the roots and the number that explode. None leaves the matter to the Schur form."""
    structure = model.structure
    states, forward = structure.states, structure.forward
    if len(states) + len(forward) <= _MOST_ROOTS_BY_SCHUR or structure.information or not len(states):
        return None
    from dynpy.linalg.large_quadratic import solve_large

    found = solve_large(model.dynamic_pattern.sparse(values)[:, system_columns(structure)], states, forward)
    if found is None:
        return None
    roots = np.concatenate([found.own, found.others])
    sizes = np.abs(roots) / options.qz_criterium
    if sizes[: len(states)].max() < 1 <= sizes[len(states) :].min(initial=np.inf):
        verdict = Verdict.SOLVED
    elif np.sum(sizes > 1 + _DOUBT) > len(forward):
        verdict = Verdict.NO_STABLE_SOLUTION
    elif np.sum(sizes > 1 - _DOUBT) < len(forward):
        verdict = Verdict.MANY_SOLUTIONS
    else:
        return None
    return verdict, found.rule, roots, int(np.sum(sizes >= 1))


def _require_finite(model: CompiledModel, values: Floats) -> None:
    structure, pattern = model.structure, model.dynamic_pattern
    for k in np.flatnonzero(~np.isfinite(values)):
        row, by = int(pattern.rows[k]), column_name(structure, int(pattern.columns[k]))
        equation = structure.equations[row] if row < len(structure.equations) else None
        raise SolutionError(
            f"at the steady state, the derivative of {equation.label if equation else 'a term with a long lead'} "
            f"with respect to {by} is {values[k]}",
            equation.at if equation else None,
            hint="look for a division by zero, or a log or a power of a variable whose steady state is zero",
            code="E405",
        )


def _in_logs(structure: Structure, solution: FirstOrder) -> FirstOrder:
    scale = np.where(structure.loggable, solution.mean, 1.0)
    if bad := [f"{structure.all_variables[i]} = {scale[i]:.4g}" for i in np.flatnonzero(~(scale > 0))]:
        raise SolutionError(f"loglinear needs a positive steady state, but {', '.join(bad[:6])}")
    return FirstOrder(
        np.where(structure.loggable, np.log(scale), solution.mean),
        solution.states,
        solution.transition * scale[solution.states] / scale[:, None],
        solution.impact / scale[:, None],
        in_logs=True,
    )
