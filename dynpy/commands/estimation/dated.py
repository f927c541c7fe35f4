"""`set_time` and `data`: a sample chosen by its dates."""

from __future__ import annotations

from dataclasses import dataclass

from dynpy.commands.estimation.observations import GivenTables, read_table, require_observed
from dynpy.commands.local_options import given, only_checked
from dynpy.commands.options import OptionTable, Reader, text, whole
from dynpy.commands.workspace import Workspace
from dynpy.errors import DataError, ParseError, warn
from dynpy.syntax import tree
from dynpy.syntax.periods import Period, read_period


def _date(value: tree.OptionValue) -> Period:
    if not (period := read_period(text(value))):
        raise ValueError("a date such as 1990Y, 1990Q1 or 1990M12")
    return period


_READERS: dict[str, Reader] = {"file": text, "series": text, "xls_sheet": text, "xls_range": text, "nobs": whole(1)}
_READERS |= {"first_obs": _date, "last_obs": _date}
DATA_OPTIONS: OptionTable = only_checked(_READERS)


@dataclass
class _Calendar:
    """The date of the first row of a file that has none of its own."""

    origin: Period | None = None
    chosen: tuple[str, int, int | None] | None = None
    """The file, the first row and the count of rows that the last `data` gave."""


def set_time(command: tree.Command, workspace: Workspace) -> None:
    try:
        workspace.state(_Calendar).origin = _date(command.options[0].value)
    except ValueError as error:
        raise ParseError(f"set_time takes {error}", command.options[0].at) from None


def first_date(workspace: Workspace) -> tuple[int, int] | None:
    """What `set_time` gave: the periods in a year, and the number of the period."""
    return workspace.state(_Calendar).origin


def data(command: tree.Command, workspace: Workspace) -> None:
    _choose_rows(command, workspace)
    settings = workspace.settings
    workspace.state(_Calendar).chosen = settings.datafile, settings.first_obs, settings.nobs


def keep_dated_sample(command: tree.Command, workspace: Workspace) -> bool:
    """Whether `data` governs the sample. If so, as in Dynare, the command's own `first_obs` and `nobs` do not."""
    calendar, settings = workspace.state(_Calendar), workspace.settings
    if calendar.chosen and any(option.name.lower() == "datafile" for option in command.options):
        calendar.chosen = None
    if not calendar.chosen or settings.datafile != calendar.chosen[0]:
        return False
    for option in command.options:
        if option.name.lower() in ("first_obs", "nobs"):
            warn(f"{option.name} has no effect here, since the data statement has chosen the sample", option.at)
    _, settings.first_obs, settings.nobs = calendar.chosen
    return True


def _choose_rows(command: tree.Command, workspace: Workspace) -> None:
    """The dates become row numbers here, as if `estimation` had been given `first_obs` and `nobs`."""
    options, settings = given(command.options, _READERS), workspace.settings
    if ("file" in options) == ("series" in options):
        raise DataError("data needs file=NAME or series=NAME")
    settings.datafile = options.get("file") or f"<{options['series']}>"
    if "series" in options:
        from dynpy.commands.backward.series import table_of

        table = table_of(options["series"], require_observed(workspace.file), workspace)
        workspace.state(GivenTables)[settings.datafile] = table
    settings.xls_sheet, settings.xls_range = options.get("xls_sheet", ""), options.get("xls_range", "")
    settings.first_obs, settings.nobs = 1, options.get("nobs")
    if not options.keys() & {"first_obs", "last_obs"}:
        return
    table, origin = read_table(workspace), workspace.state(_Calendar).origin
    if table.dates:
        origin = read_period(table.dates[0])

    span = f"the data run from {table.dates[0]} to {table.dates[-1]}" if origin and table.dates else None

    def row(name: str) -> int:
        if origin is None or origin.per_year != options[name].per_year:
            hint = span or "give set_time(DATE) first"
            raise DataError(f"{name} needs data with dates of the same frequency", hint=hint)
        if not 0 <= (offset := int(options[name].number - origin.number)) < len(table.values):
            raise DataError(f"{name} is outside the {len(table.values)} periods of {table.path.name}", hint=span)
        return offset + 1

    last, count = row("last_obs") if "last_obs" in options else None, settings.nobs
    settings.first_obs = row("first_obs") if "first_obs" in options else last - count + 1 if last and count else 1
    if last:
        settings.nobs = last - settings.first_obs + 1
        if min(settings.first_obs, settings.nobs) < 1 or count not in (None, settings.nobs):
            raise DataError("first_obs, last_obs and nobs do not describe one sample")
