"""`M_` and `oo_` in Dynare's layout. Indices there start at 1."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from dynpy._arrays import Floats, Ints
from dynpy._version import VERSION
from dynpy.commands.option_fields import option_fields
from dynpy.commands.workspace import Workspace
from dynpy.matlab.values import (
    Handle,
    Map,
    Opaque,
    Struct,
    Typed,
    Value,
    flat,
    is_cell,
    is_char,
    is_vector,
    numbers,
    text,
    texts,
)
from dynpy.model.structure import Structure
from dynpy.model.symbols import Kind, Symbol
from dynpy.output.matfile import RESULTS_FORMAT, StructArray
from dynpy.solve.expansion import deterministic_shocks, random_shocks
from dynpy.solve.statics import all_levels

DYNARE_VERSION = "6.0"
"""The version whose language dynpy reads, for code that asks."""
_EMPTY = np.zeros((0, 0))


class MoreSaved(dict[str, Any]):
    """Variables that commands add to the results file, beside `M_`, `oo_` and `options_`."""


def saved_variables(workspace: Workspace) -> dict[str, Any]:
    structs = {"M_": model_fields(workspace), "oo_": result_fields(workspace), "options_": option_fields(workspace)}
    structs |= workspace.state(MoreSaved)
    return {**_storable(structs), "dynpy_format": RESULTS_FORMAT, "dynpy_version": VERSION}


def model_fields(workspace: Workspace) -> dict[str, Any]:
    return own_model_fields(workspace) | workspace.model_extras


def own_model_fields(workspace: Workspace) -> dict[str, Any]:
    """Without those that commands and MATLAB code have added."""
    calibration, fixed = workspace.calibration, workspace.state(_Fixed)
    if not fixed:
        fixed |= _structure_fields(workspace.structure)
    random = random_shocks(workspace.structure)
    shocks, errors, square = calibration.shocks, calibration.errors, np.ix_(random, random)
    has_errors = errors.matrix.any() or np.triu(errors.correlation, 1).any()
    return {
        "fname": workspace.file.name,
        "dname": workspace.file.name,
        **fixed,
        "params": calibration.point.parameters,
        "Sigma_e": shocks.matrix[square],
        "Correlation_matrix": shocks.correlation[square],
        "sigma_e_is_diagonal": np.count_nonzero(shocks.matrix) == np.count_nonzero(shocks.matrix.diagonal()),
        "H": errors.matrix if has_errors else 0.0,
        "Correlation_matrix_ME": errors.correlation if has_errors else 1.0,
    }


class _Fixed(dict[str, Any]):
    """The fields of `M_` that no statement changes."""


def _structure_fields(structure: Structure) -> dict[str, Any]:
    lagged, _, led = incidence = structure.incidence
    kept = [row for row in range(3) if row == 1 or incidence[row].any()]
    random, deterministic = random_shocks(structure), deterministic_shocks(structure)
    counts = {
        "endo_nbr": len(structure.all_variables),
        "orig_endo_nbr": structure.written_count,
        "exo_nbr": len(random),
        "exo_det_nbr": len(deterministic),
        "param_nbr": len(structure.parameters),
        "eq_nbr": len(structure.dynamic),
        "orig_eq_nbr": (written := structure.planner.equations if structure.planner else len(structure.equations)),
        "nstatic": np.sum(~lagged & ~led),
        "npred": np.sum(lagged & ~led),
        "nboth": np.sum(lagged & led),
        "nfwrd": np.sum(~lagged & led),
        "nspred": lagged.sum(),
        "nsfwrd": led.sum(),
        "ndynamic": np.sum(lagged | led),
        "maximum_lag": lagged.any(),
        "maximum_lead": led.any(),
        "maximum_endo_lag": lagged.any(),
        "maximum_endo_lead": led.any(),
        "maximum_exo_lag": 0,
        "maximum_exo_lead": 0,
    }
    of, declared = structure.symbols.of, len(structure.variables)
    tags = [(float(e.number), *tag) for e in structure.equations[:written] for tag in e.tags.items()]
    return {
        "dynare_version": DYNARE_VERSION,
        **_names("endo", of(Kind.VARIABLE), structure.all_variables[declared:]),
        **_names("exo", [of(Kind.SHOCK)[index] for index in random]),
        **(_names("exo_det", [of(Kind.SHOCK)[index] for index in deterministic]) if len(deterministic) else {}),
        **_names("param", of(Kind.PARAMETER)),
        **{name: float(count) for name, count in counts.items()},
        "lead_lag_incidence": (np.cumsum(incidence).reshape(3, -1) * incidence)[kept].astype(float),
        "state_var": np.flatnonzero(lagged)[None] + 1.0,
        "exo_names_orig_ord": np.arange(1.0, len(random) + 1)[None],
        "aux_vars": _auxiliaries(structure),
        "equations_tags": np.array(tags, dtype=object).reshape(-1, 3),
        **dict.fromkeys(("det_shocks", "endo_histval", "exo_histval"), _EMPTY),
    }


def result_fields(workspace: Workspace) -> dict[str, Any]:
    point, structure = workspace.point, workspace.structure
    fields = {
        "steady_state": all_levels(workspace.model, point),
        "exo_steady_state": point.shocks[random_shocks(structure)],
    }
    if structure.deterministic:
        fields["exo_det_steady_state"] = point.shocks[deterministic_shocks(structure)]
    return fields | workspace.oo


def shock_order(structure: Structure) -> Ints:
    """The random shocks, and then the deterministic ones."""
    return np.append(random_shocks(structure), deterministic_shocks(structure))


def by_name(names: tuple[str, ...] | list[str], columns: Floats) -> dict[str, Floats]:
    """A struct with one field for each position along the last axis."""
    return dict(zip(names, np.moveaxis(columns, -1, 0), strict=False))


def field_of(value: Value) -> Any:
    """A MATLAB value in the layout of these fields, from which the evaluator gets it back (integers as doubles)."""
    value = numbers(value) if isinstance(value, Typed) else value
    if isinstance(value, Struct) and value.records.size == 1:
        return {name: field_of(value.records.item()[name]) for name in value.fields}
    if not isinstance(value, np.ndarray):
        return value
    if is_cell(value):
        items = np.frompyfunc(field_of, 1, 1)(value)
        return (list if value.shape[1] == 1 else tuple)(items.flat) if is_vector(value) else items
    if is_char(value):
        return text(value) if value.shape[:-1] == (1,) or not value.size else value
    return value.item() if value.size == 1 else value


def records_of(array: Struct) -> StructArray:
    return StructArray({name: field_of(record[name]) for name in array.fields} for record in flat(array.records))


def _storable(value: Any) -> Any:
    """With what MATLAB code has put in the structs turned into what a .mat file can hold."""
    if isinstance(value, dict):
        return {name: _storable(field) for name, field in value.items()}
    if isinstance(value, Struct):
        return _storable(records_of(value))
    if isinstance(value, list | tuple):
        return type(value)(map(_storable, value))
    if isinstance(value, Handle | Map | Opaque):
        return value.label if isinstance(value, Handle) else _EMPTY
    if is_cell(value):
        return np.frompyfunc(_storable, 1, 1)(value)
    return np.array(texts(value)) if is_char(value) else value


def _names(prefix: str, symbols: Sequence[Symbol], extra: tuple[str, ...] = ()) -> dict[str, Any]:
    fields: dict[str, Any] = {
        f"{prefix}_names": [*(symbol.name for symbol in symbols), *extra],
        f"{prefix}_names_tex": [*(symbol.tex for symbol in symbols), *(name.replace("_", r"\_") for name in extra)],
        f"{prefix}_names_long": [*(symbol.long_name for symbol in symbols), *extra],
    }
    if keys := dict.fromkeys(key for symbol in symbols for key in symbol.attributes):
        fields[f"{prefix}_partitions"] = {key: tuple(s.attributes.get(key, "") for s in symbols) for key in keys}
    return fields


def _auxiliaries(structure: Structure) -> StructArray:
    """Dynare's types: 0 for a lead, 1 for a lagged variable, 3 for a lagged shock, 4 for an expectation.

    A planner's multipliers come first, with type 6.
    """
    declared = len(structure.variables)
    unset = {"orig_index": _EMPTY, "orig_lead_lag": _EMPTY}
    records = StructArray(
        {"endo_index": index + 1.0, "type": 6.0, **unset, "eq_nbr": float(number)}
        for number, index in enumerate(range(structure.written_count, declared), 1)
    )
    for index, auxiliary in enumerate(structure.auxiliaries, declared + 1):
        root = auxiliary
        if auxiliary.kind == "lag" and auxiliary.origin >= declared:
            copied = structure.auxiliaries[auxiliary.origin - declared]
            root = copied if copied.kind == "shock" else auxiliary
        is_copy = root.origin >= 0
        records.append(
            {
                "endo_index": float(index),
                "type": {"lead": 0.0, "lag": 1.0, "shock": 3.0, "expectation": 4.0}[root.kind],
                "orig_index": root.origin + 1.0 if is_copy else _EMPTY,
                "orig_lead_lag": float(-auxiliary.delay) if is_copy else _EMPTY,
                "eq_nbr": _EMPTY,
            }
        )
    return records
