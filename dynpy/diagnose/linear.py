"""A linearised model as a list of terms, which is easy to cut into blocks and to alter."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dynpy._arrays import Complexes, Floats, Ints
from dynpy.codegen.compiled import CompiledModel
from dynpy.linalg.quadratic import QuadraticSolver, Verdict
from dynpy.solve.nonlinear import triangular_blocks
from dynpy.solve.statics import Point, all_levels

ANYWHERE = 0.6 + 0.7j
"""A value of z that is unlikely to be a root."""


class Budget:
    """A number of trials that falls with the cube of the model's size. No clock is read, so messages never vary."""

    def __init__(self, size: int, *, most: int, least: int) -> None:
        self.left = int(np.clip(1e8 / max(size, 1) ** 3, least, most))

    def spend(self) -> bool:
        self.left -= 1
        return self.left >= 0


class Outcome(NamedTuple):
    """`excess` is the number of explosive roots less that of forward-looking variables."""

    verdict: Verdict
    excess: int
    roots: Complexes


@dataclass(frozen=True, eq=False)
class Linear:
    """Equation `rows[k]` has the term `values[k]` times variable `columns[k]` at date `leads[k]`.

    The roots are the zeros of det P(z), where P(z) sums the terms with z^lead for each date.
    """

    size: int
    rows: Ints
    columns: Ints
    leads: Ints
    values: Floats

    def at(self, z: complex) -> Complexes:
        matrix = np.zeros((self.size, self.size), dtype=complex)
        np.add.at(matrix, (self.rows, self.columns), self.values * complex(z) ** self.leads)
        return matrix

    def slope(self, z: complex) -> Complexes:
        """z P'(z)."""
        return replace(self, values=self.values * self.leads).at(z)

    def leverage(self, z: complex) -> Complexes:
        """The derivative of log det P(z) by each term's value."""
        return np.asarray(complex(z) ** self.leads * np.linalg.inv(self.at(z))[self.columns, self.rows])

    def blocks(self) -> list[tuple[Ints, Ints]]:
        """The equations and variables of each part that can be solved in turn. Each root belongs to one."""
        kept = self.values != 0
        return triangular_blocks(self.rows[kept], self.columns[kept], self.size)

    def inside(self, equations: Ints, variables: Ints) -> Ints:
        return np.flatnonzero(np.isin(self.rows, equations) & np.isin(self.columns, variables))

    def part(self, equations: Ints, variables: Ints) -> Linear:
        """Its terms are those that `inside` numbers."""
        kept, places = self.inside(equations, variables), np.zeros((2, self.size), dtype=int)
        places[0, equations] = places[1, variables] = np.arange(len(equations))
        rows, columns = places[0, self.rows[kept]], places[1, self.columns[kept]]
        return Linear(len(equations), rows, columns, self.leads[kept], self.values[kept])

    def outcome(self, criterium: float, *, with_roots: bool = False) -> Outcome:
        short = self._shortened()
        dense = np.zeros((3, short.size, short.size))
        np.add.at(dense, (short.leads + 1, short.rows, short.columns), short.values)
        lagged, led = (np.unique(short.columns[short.leads == lead]) for lead in (-1, 1))
        solver = QuadraticSolver(short.size, lagged, led, 0, criterium)
        verdict = solver(np.hstack([dense[0][:, lagged], dense[1], dense[2][:, led]]))[0]
        roots = solver.roots() if with_roots and solver.explosive >= 0 else np.zeros(0, dtype=complex)
        return Outcome(verdict, solver.explosive - len(led) if solver.explosive >= 0 else 0, roots)

    def _shortened(self) -> Linear:
        """With one lead and one lag, through a chain of new variables for each longer one."""
        columns, leads, links = self.columns.copy(), np.sign(self.leads), dict[tuple[int, int], int]()
        added: list[tuple[int, int, int, int]] = []
        for term in np.flatnonzero(np.abs(self.leads) > 1):
            for _ in range(abs(self.leads[term]) - 1):
                link = int(columns[term]), int(leads[term])
                if link not in links:
                    new = links[link] = self.size + len(links)
                    added += [(new, new, 0, 1), (new, *link, -1)]
                columns[term] = links[link]
        more = np.array(added, dtype=int).reshape(-1, 4).T
        parts = (np.concatenate(pair) for pair in zip((self.rows, columns, leads, self.values), more, strict=True))
        return Linear(self.size + len(links), *parts)


def linearise(model: CompiledModel, steady: Point) -> Linear:
    pattern, levels = model.dynamic_pattern, all_levels(model, steady)
    values = model.dynamic_jacobian(np.tile(levels, 3), steady.shocks, steady.parameters, levels)
    kept, size = pattern.columns < 3 * len(levels), len(levels)
    dates, columns = np.divmod(pattern.columns[kept].astype(int), size)
    return Linear(size, pattern.rows[kept].astype(int), columns, dates - 1, values[kept])


class Part(NamedTuple):
    equations: Ints
    variables: Ints
    outcome: Outcome


def failing_parts(linear: Linear, criterium: float) -> list[Part]:
    """The blocks with no unique stable solution of their own. In a sound model, two of these may offset each other."""
    blocks = ((block, linear.part(*block)) for block in linear.blocks())
    parts = (Part(*block, part.outcome(criterium, with_roots=True)) for block, part in blocks if part.leads.any())
    return [part for part in parts if part.outcome.verdict != Verdict.SOLVED]


def joined(parts: Sequence[Part]) -> tuple[Ints, Ints]:
    return np.concatenate([part.equations for part in parts]), np.concatenate([part.variables for part in parts])


def null_spaces(matrix: Complexes, *, least: int = 0) -> tuple[Complexes, Complexes]:
    """Columns w and v with w'M = 0 and Mv = 0, and at least that many of each, in units in which M is balanced."""
    left, values, right = np.linalg.svd(matrix / scales(matrix))
    first = len(values) - max(least, int(np.count_nonzero(values <= 1e-11 * values[0])))
    return left[:, first:].conj(), right[first:].conj().T


def scales(matrix: Complexes) -> Floats:
    """What to divide each entry by, to make rows and columns of like size."""
    by_row = np.abs(matrix).max(axis=1, keepdims=True)
    by_row[by_row < 1e-13] = 1.0
    by_column = np.abs(matrix / by_row).max(axis=0, keepdims=True)
    by_column[by_column < 1e-13] = 1.0
    return np.asarray(by_row * by_column)


def largest(weights: Floats, share: float) -> list[int]:
    """The places of the weights above that share of the largest, heaviest first."""
    rounded = np.round(weights / weights.max(), 9)
    return [int(place) for place in np.argsort(-rounded, kind="stable") if rounded[place] > share]
