"""The observed series, read as the data options in force say."""

from __future__ import annotations

from dynpy.commands.modfile import ModFile
from dynpy.commands.workspace import Workspace
from dynpy.errors import EstimationError
from dynpy.estimate.datafiles import DataTable, read_data
from dynpy.estimate.sample import Sample, make_sample


class GivenTables(dict[str, DataTable]):
    """The data that `data(series=...)` has given, under the label that stands for a file's name."""


def require_observed(file: ModFile) -> tuple[str, ...]:
    if not file.observed:
        raise EstimationError("the file does not say which variables are observed", hint="list them in varobs")
    return file.observed


def read_table(workspace: Workspace) -> DataTable:
    settings, file = workspace.settings, workspace.file
    observed = require_observed(file)
    if not settings.datafile:
        raise EstimationError("there are no data", hint="add datafile=NAME")
    return workspace.state(GivenTables).get(settings.datafile) or read_data(
        settings.datafile,
        file.folder,
        observed,
        sheet=settings.xls_sheet or None,
        cell_range=settings.xls_range or None,
        write=workspace.console.write,
    )


def read_sample(workspace: Workspace) -> Sample:
    settings, table = workspace.settings, read_table(workspace)
    return make_sample(
        workspace.file.observed,
        table.values,
        table.dates,
        first_obs=settings.first_obs,
        nobs=settings.nobs,
        take_logs=settings.loglinear and not settings.logdata,
        prefilter=settings.prefilter,
        periods_per_row=settings.periods_per_row,
    )
