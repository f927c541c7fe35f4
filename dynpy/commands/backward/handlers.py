"""The statements that declare models of expectations. They shape the model, so here they only add fields to `M_`."""

from __future__ import annotations

from typing import Any

import numpy as np

from dynpy.commands.handler import Handler
from dynpy.commands.options import Fate, fated
from dynpy.commands.workspace import Workspace
from dynpy.model.expectation_options import OPTIONS
from dynpy.syntax import tree


def _describe(command: tree.Command, workspace: Workspace) -> None:
    declared, extras = workspace.structure.expectations, workspace.model_extras
    assert declared
    for name, forecaster in declared.forecasters.items():
        family = extras.setdefault("trend_component" if forecaster.trends else "var", {})
        family[name] = {"model_name": name, "eqtags": list(forecaster.tags)}
    for name, model in declared.var.items():
        extras.setdefault("var_expectation", {})[name] = {
            "auxiliary_model_name": model.forecaster.name,
            "horizon": float(model.first) if model.first == model.last else np.array([[model.first, model.last]]),
            "time_shift": float(-model.delay),
            "param_indices": np.array([model.weights]) + 1.0,
        }
    for name, pac in declared.pac.items():
        fields: dict[str, Any] = {"auxiliary_model_name": pac.forecaster.name if pac.forecaster else ""}
        if pac.forecaster:
            fields["h_param_indices"] = np.array([pac.weights]) + 1.0
        if pac.growth is not None:
            fields["growth_neutrality_param_index"] = pac.growth + 1.0
        extras.setdefault("pac", {})[name] = fields


HANDLERS = {
    keyword: Handler(_describe, fated(Fate.ALREADY_SO, f"{names} auxiliary_model_name"))
    for keyword, names in OPTIONS.items()
}
