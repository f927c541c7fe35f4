"""Dynare's class `dates`, for years, half-years, quarters and months."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from dynpy.errors import MatlabError, UnsupportedError
from dynpy.matlab import tree
from dynpy.matlab.indexing import select
from dynpy.matlab.library import DRAWING
from dynpy.matlab.plain import from_plain
from dynpy.matlab.scalars import COMPARISONS
from dynpy.matlab.values import (
    Array,
    Instance,
    Opaque,
    Value,
    check_size,
    describe,
    flat,
    integer,
    is_char,
    numbers,
    text,
)
from dynpy.syntax.periods import read_period

if TYPE_CHECKING:
    from dynpy.matlab.evaluator import Evaluator
    from dynpy.matlab.registry import Call

_LETTERS = {1: "Y", 2: "S", 4: "Q", 12: "M"}
OPERATOR_OF = {"plus": "+", "minus": "-", "uplus": "+", "uminus": "-", "mtimes": "*", "mrdivide": "/", "mpower": "^"}
OPERATOR_OF |= {"eq": "==", "ne": "~=", "!=": "~=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}


class WithMethods(Instance):
    """`object.name(...)` is `name(object, ...)`, unless the name is that of a member."""

    def member(self, name: str) -> object | None:
        raise NotImplementedError

    def selected(self, evaluator: Evaluator, index: tree.Index) -> Value:
        raise NotImplementedError

    def method(self, name: str) -> Callable[..., object] | None:
        raise NotImplementedError

    def indexed(self, call: Call, steps: Sequence[tree.Step]) -> tuple[list[Value], Sequence[tree.Step]]:
        step, *rest = steps
        if isinstance(step, tree.Index):
            return [self.selected(call.caller, step)], rest
        name, arguments = call.caller.field_name(step), []
        if (member := self.member(name)) is not None:
            return [from_plain(member)], rest
        if rest and isinstance(first := rest[0], tree.Index) and not first.braces:
            arguments, rest = call.caller.arguments(first.arguments), rest[1:]
        outputs = 1 if rest else call.outputs
        return self.apply(name, [self, *arguments], call._replace(outputs=outputs))[: max(outputs, 1)], rest

    def apply(self, name: str, arguments: Sequence[Value], call: Call | None = None) -> list[Value]:
        if call and call.name == name and name in DRAWING:
            call.caller.environment.note(f"'{name}' is skipped, since it is given a {self.kind} object", call.position)
            return [Opaque(f"the result of '{name}'")] * call.outputs
        if (method := self.method(OPERATOR_OF.get(name, name))) is None:
            raise UnsupportedError(f"'{name}' is neither a member of this {self.kind} object nor a supported method")
        try:
            result = method(*arguments)
        except (TypeError, ValueError, AttributeError):
            raise UnsupportedError(f"'{name}' is not supported with ({', '.join(map(describe, arguments))})") from None
        return list(map(from_plain, result if isinstance(result, tuple) else [result]))


class Dates(WithMethods):
    """`serials` count periods from the first of the year 0. An empty object may have the frequency 0."""

    kind = "dates"

    def __init__(self, frequency: int, serials: Any) -> None:
        self.frequency, self.serials = frequency, np.asarray(serials, dtype=np.int64).ravel()

    @classmethod
    def parse(cls, label: str) -> Dates:
        period = read_period(label.strip())
        if not period or (period.per_year == 1 and label.strip()[-1].isdigit()):
            raise UnsupportedError(f"'{label[:30]}' is not a date such as 1990Y, 1990S2, 1990Q1 or 1990M12")
        return cls(*period)

    @property
    def serial(self) -> int:
        if len(self.serials) != 1:
            raise MatlabError(f"expected one date, found {len(self.serials)}")
        return int(self.serials[0])

    def like(self, serials: Any) -> Dates:
        return Dates(self.frequency, serials)

    def labels(self) -> list[str]:
        parts = (divmod(int(serial), self.frequency) for serial in self.serials)
        return [f"{year}{_LETTERS[self.frequency]}{part + 1 if self.frequency > 1 else ''}" for year, part in parts]

    def lines(self) -> list[str]:
        labels = self.labels() if len(self.serials) < 8 else [*self.labels()[:2], "...", *self.labels()[-2:]]
        return [f"<dates: {', '.join(labels) or 'empty'}>"]

    def saved(self) -> dict[str, object]:
        return {"freq": float(self.frequency), "labels": self.labels()}

    def member(self, name: str) -> object | None:
        return {"freq": float(self.frequency or np.nan), "ndat": float(len(self.serials))}.get(name)

    def method(self, name: str) -> Callable[..., object] | None:
        return _METHODS.get(name)

    def selected(self, evaluator: Evaluator, index: tree.Index) -> Value:
        column = self.serials[:, None].astype(float)
        if index.braces or len(subscripts := evaluator.subscripts(column, index)) != 1:
            raise UnsupportedError("a dates object takes one index, in parentheses")
        return self.like(flat(numbers(select(column, subscripts))))

    def assigned(self, evaluator: Evaluator, steps: Sequence[tree.Step], new: Value) -> Value:
        raise UnsupportedError("a part of a dates object cannot be assigned to")


def dates_in(value: Value) -> Dates:
    if is_char(value):
        return Dates.parse(text(value))
    if not isinstance(value, Dates):
        raise MatlabError(f"expected dates, found a {describe(value)}")
    return value


def common_frequency(*frequencies: int) -> int:
    if len(known := set(frequencies) - {0}) > 1:
        raise MatlabError("dates of different frequencies cannot be combined")
    return max(known, default=0)


def whole_numbers(value: Value) -> Array:
    found = flat(numbers(value))
    if not ((found == np.round(found)) & (abs(found) < 1e12)).all():
        raise MatlabError("a number of periods must be whole")
    return found.astype(np.int64)


def joined_dates(*parts: Value) -> Dates:
    kept = [dates_in(part) for part in parts if not isinstance(part, np.ndarray) or part.size]
    check_size([sum(len(part.serials) for part in kept)])
    return Dates(common_frequency(*(part.frequency for part in kept)), np.concatenate([p.serials for p in kept]))


def _pair(a: Dates, b: Dates) -> tuple[Array, Array]:
    common_frequency(a.frequency, b.frequency)
    return a.serials, b.serials


def _plus(a: Value, b: Value | None = None) -> Dates:
    """With one operand, the next period. Two lists of dates are joined."""
    if isinstance(a, Dates) and isinstance(b, Dates):
        return joined_dates(a, b)
    if b is not None and not isinstance(a, Dates):
        a, b = b, a
    return dates_in(a).like(dates_in(a).serials + (1 if b is None else whole_numbers(b)))


def _minus(a: Dates, b: Value | None = None) -> object:
    if isinstance(b, Dates):
        return np.subtract(*_pair(a, b))
    return a.like(a.serials - (1 if b is None else whole_numbers(b)))


def _colon(first: Dates, *rest: Any) -> Dates:
    step, last = integer(rest[0]) if len(rest) == 2 else 1, rest[-1]
    common_frequency(first.frequency, last.frequency)
    if step < 1:
        raise MatlabError("the step between dates must be above zero")
    check_size([max(0, last.serial - first.serial) / step])
    return first.like(np.arange(first.serial, last.serial + 1, step))


def _as_sets(combine: Callable[[Array, Array], Array]) -> Callable[..., Dates]:
    return lambda *parts: joined_dates(*parts).like(reduce(combine, (part.serials for part in parts)))


def _compared(compare: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    return lambda a, b: compare(*_pair(a, b))


def _is_equal(a: Value, b: Value) -> bool:
    return isinstance(a, Dates) and isinstance(b, Dates) and a.labels() == b.labels()


def _label(one: Dates) -> str:
    return one.like(one.serial).labels()[0]


_METHODS: dict[str, Callable[..., object]] = {
    **{name: _compared(compare) for name, compare in COMPARISONS.items()},
    **dict.fromkeys(("horzcat", "vertcat", "append"), joined_dates),
    **dict.fromkeys(("isequal", "isequaln"), _is_equal),
    **dict.fromkeys(("char", "date2string"), _label),
    "+": _plus,
    "-": _minus,
    "colon": _colon,
    "copy": lambda a: a,
    "double": lambda a: a.serials / (a.frequency or 1),
    "intersect": _as_sets(np.intersect1d),
    "isempty": lambda a: not len(a.serials),
    "length": lambda a: len(a.serials),
    "max": lambda *parts: joined_dates(*parts).like(joined_dates(*parts).serials.max()),
    "min": lambda *parts: joined_dates(*parts).like(joined_dates(*parts).serials.min()),
    "setdiff": _as_sets(np.setdiff1d),
    "sort": lambda a: a.like(np.sort(a.serials)),
    "strings": lambda a: from_plain(tuple(a.labels())),
    "subperiod": lambda a: a.serials % a.frequency + 1,
    "union": _as_sets(np.union1d),
    "unique": lambda a: a.like(np.unique(a.serials)),
    "year": lambda a: a.serials // a.frequency,
}
