"""The deterministic shocks that `shocks`, `mshocks` and `endval(learnt_in=...)` have announced."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from dynpy._arrays import Floats
from dynpy.commands.evaluation import evaluate_vector
from dynpy.commands.local_options import given
from dynpy.commands.options import Reader, flag, whole
from dynpy.commands.workspace import Workspace
from dynpy.errors import ModelError, Position, warn
from dynpy.model.symbols import Kind
from dynpy.output.matfile import StructArray
from dynpy.solve.statics import Point
from dynpy.syntax import tree

SHOCKS_OPTIONS: dict[str, Reader] = {"overwrite": flag, "surprise": flag, "learnt_in": whole(1)}
MSHOCKS_OPTIONS: dict[str, Reader] = {"overwrite": flag, "relative_to_initval": flag, "learnt_in": whole(1)}

_LAST_PERIOD = 10_000_000
_READERS = frozenset(
    """
    discretionary_policy evaluate_planner_objective extended_path perfect_foresight_setup
    perfect_foresight_with_expectation_errors_setup ramsey_policy simul
    """.split()
)
"""The commands that look at the path of a shock that is not `varexo_det`."""


@dataclass(frozen=True, eq=False)
class News:
    """What a shock will be from period `first` to `last`; with no `last`, for ever.

    `how` is values, add or multiply, or else the steady state that is scaled: initial or terminal.
    """

    shock: int
    first: int
    last: int | None
    values: Floats
    how: str
    learnt_in: int
    at: Position

    def apply(self, paths: Floats, initial: Floats) -> None:
        """`paths` has a row for period 0, one for each period, and one for the terminal condition."""
        if self.last is not None and self.last > len(paths) - 2:
            raise ModelError(f"period {self.last} is past the {len(paths) - 2} that are simulated", self.at)
        span = paths[self.first : None if self.last is None else self.last + 1, self.shock]
        old = span[-1] if self.last is None else span
        base = {"multiply": old, "initial": initial[self.shock], "terminal": paths[-1, self.shock]}.get(self.how, 1.0)
        span[:] = old + self.values if self.how == "add" else base * self.values


@dataclass
class Scenario:
    """`initial` is the point that was in force when `endval` came. `series` holds the rows of `initval_file`.

    `path_is_latest` says that no decision rule has been reported since the last path. `unread` is a block that
    has changed the scenario since the last setup command.
    """

    news: list[News] = field(default_factory=list)
    surprises: list[News] = field(default_factory=list)
    initial: Point | None = None
    series: tuple[Floats, Floats] | None = None
    path_is_latest: bool = False
    unread: Position | None = None


def announce(block: tree.Block, entries: Sequence[tree.Path], workspace: Workspace) -> None:
    """Take the paths of a `shocks` or an `mshocks` block."""
    options, scenario = given(block.options, SHOCKS_OPTIONS | MSHOCKS_OPTIONS), workspace.state(Scenario)
    learnt_in, is_surprise = options.get("learnt_in", 1), options.get("surprise", False)
    if is_surprise and "learnt_in" in options:
        raise ModelError("a block cannot have both surprise and learnt_in", block.at)
    plain = "values" if block.keyword == "shocks" else "initial" if options.get("relative_to_initval") else "terminal"
    earliest = learnt_in if is_surprise or learnt_in > 1 else 0
    found: list[News] = []
    for entry in entries:
        if entry.how != "values" and (entry.how == "scales" or plain != "values" or learnt_in == 1):
            hint = "add and multiply belong in shocks(learnt_in=N), with N above 1"
            raise ModelError(f"'values' is needed here, not '{entry.how}'", entry.at, hint=hint)
        shock = workspace.structure.symbols.require(entry.name.name, entry.name.at, Kind.SHOCK).index
        if any(news.shock == shock for news in found):
            raise ModelError(f"this block has already given the periods of '{entry.name.name}'", entry.at)
        for first, last, values in read_spans(entry, workspace):
            if first < earliest:
                raise ModelError(f"this block can give no value before period {earliest}", entry.at)
            if first == 0:
                warn("as in Dynare 5, no equation sees a value for period 0; give it in histval or initval", entry.at)
            how = plain if entry.how == "values" else entry.how
            found.append(News(shock, first, last, values, how, learnt_in, entry.at))
    _warn_if_unread(entries, workspace, {"occbin_setup"} if is_surprise else _READERS)
    kept = scenario.surprises if is_surprise else scenario.news
    if options.get("overwrite"):
        kept[:] = [news for news in kept if news.learnt_in != learnt_in or news.last is None]
    kept += found
    if found and not is_surprise:
        scenario.unread = block.at
    _publish(workspace)


def forget_shocks(workspace: Workspace) -> None:
    """What `M_.det_shocks = []` does."""
    scenario = workspace.state(Scenario)
    scenario.news = [news for news in scenario.news if news.learnt_in > 1]
    _publish(workspace)


def last_shock_period(workspace: Workspace) -> int:
    return max((news.last or 0 for news in workspace.state(Scenario).news), default=0)


def shock_paths(workspace: Workspace, periods: int, base: Floats | None = None) -> Floats:
    """The shocks as they are expected in period 1, from period 0 to the terminal condition, over `base` if given."""
    scenario, terminal = workspace.state(Scenario), workspace.point.shocks
    initial = (scenario.initial or workspace.point).shocks
    if base is None:
        base = np.tile(terminal, (periods + 2, 1))
        base[0] = initial
    if (history := np.ravel(workspace.model_extras.get("exo_histval", ()))).size:
        if history.size != len(initial):
            raise ModelError(f"M_.exo_histval must hold {len(initial)} numbers")
        base = np.vstack([history, base[1:]])
    return revised(base, (news for news in scenario.news if news.learnt_in == 1), initial)


def revised(paths: Floats, news: Iterable[News], initial: Floats) -> Floats:
    """Permanent changes come first, so that temporary ones stand on top of them."""
    paths = paths.copy()
    for item in sorted(news, key=lambda item: item.last is not None):
        item.apply(paths, initial)
    return paths


def _warn_if_unread(entries: Sequence[tree.Path], workspace: Workspace, readers: Collection[str]) -> None:
    """A file that computes nothing may be meant for Python, or for another file to include."""
    random = [entry for entry in entries if entry.name.name not in workspace.structure.deterministic]
    keywords = {item.keyword for item in workspace.file.items if isinstance(item, tree.Command)} if random else set()
    if keywords.isdisjoint(readers) and keywords & {
        *_READERS,
        "stoch_simul",
        "estimation",
        "forecast",
        "occbin_solver",
    }:
        warn(f"no command in this file uses these values of {random[0].name.name}", random[0].at)


def read_spans(entry: tree.Path, workspace: Workspace) -> Iterator[tuple[int, int, Floats]]:
    if len(entry.spans) != len(entry.values):
        hint = "each period or range takes one value, which may be a vector in parentheses"
        message = f"there are {len(entry.spans)} period(s) or ranges, but {len(entry.values)} value(s)"
        raise ModelError(message, entry.at, hint=hint)
    for (first, last), expression in zip(entry.spans, entry.values, strict=True):
        if last > _LAST_PERIOD:
            raise ModelError(f"period {last} is past the limit of {_LAST_PERIOD}", entry.at)
        values = evaluate_vector(expression, workspace)
        if len(values) not in (1, last - first + 1):
            raise ModelError(f"there are {len(values)} values for {last - first + 1} period(s)", expression.at)
        if not np.isfinite(values).all():
            raise ModelError("this value is not finite", expression.at, hint="a parameter in it may have no value yet")
        yield first, last, values


def _publish(workspace: Workspace) -> None:
    structure = workspace.structure
    is_foreseen = [name in structure.deterministic for name in structure.shocks]
    records = StructArray(
        {
            "exo_det": float(is_foreseen[news.shock]),
            "exo_id": is_foreseen[: news.shock].count(is_foreseen[news.shock]) + 1.0,
            "multiplicative": float(news.how != "values"),
            "periods": np.arange(news.first, (news.last or 0) + 1.0)[None],
            "value": news.values,
        }
        for news in workspace.state(Scenario).news
        if news.learnt_in == 1
    )
    if records or "det_shocks" in workspace.model_extras:
        workspace.model_extras["det_shocks"] = records or np.zeros((0, 0))
