"""The evidence that a failure to solve carries. Nothing is done with it unless the error is shown."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dynpy._arrays import Floats
    from dynpy.codegen.compiled import CompiledModel
    from dynpy.model.steady_block import Search
    from dynpy.model.structure import Structure
    from dynpy.solve.statics import Point


@dataclass(frozen=True, eq=False)
class Unset:
    """`names` are needed, and are NaN among `parameters`."""

    structure: Structure
    names: tuple[str, ...]
    parameters: Floats


@dataclass(frozen=True, eq=False)
class Unsteady:
    """From `guess`, the block or the solver came to `reached`, where `rows` fail; or else `search` found no root."""

    model: CompiledModel
    guess: Point
    tolerance: float
    reached: Point | None = None
    rows: tuple[int, ...] = ()
    search: Search | None = None


@dataclass(frozen=True, eq=False)
class Unstable:
    """There is no unique stable solution around `steady`."""

    model: CompiledModel
    steady: Point
    criterium: float
