"""The parsed form of a .mod file: expressions, statements and blocks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from dynpy.errors import Position
from dynpy.syntax.text import MappedText

ADL = "adl()"
"""The name of the call that stands for the operator `adl`. No user can write it."""
PAC_DEFINITION = "pac_model()"
"""Likewise, the call that stands for what the variable of a PAC expectation equals."""


class Number(NamedTuple):
    value: float
    at: Position


class Name(NamedTuple):
    name: str
    at: Position


class Call(NamedTuple):
    """A function call, a lead or lag, or MATLAB indexing: only the symbol table can tell which.

    `by` has an entry for each prime of a derivative: the name of an argument, or '' for the first.
    """

    name: str
    arguments: tuple[Expression, ...]
    at: Position
    by: tuple[str, ...] = ()


class Negation(NamedTuple):
    operand: Expression
    at: Position


class Binary(NamedTuple):
    operator: str
    left: Expression
    right: Expression
    at: Position


class Expectation(NamedTuple):
    date: Expression
    operand: Expression
    at: Position


Expression: TypeAlias = Number | Name | Call | Negation | Binary | Expectation


def names_in(expression: Expression) -> Iterator[Name | Call]:
    """Every name and every call in it."""
    stack = [expression]
    while stack:
        match node := stack.pop():
            case Name():
                yield node
            case Call():
                yield node
                stack += node.arguments
            case Binary():
                stack += (node.left, node.right)
            case Negation() | Expectation():
                stack.append(node.operand)


class Text(str):
    """An option value that was written in quotes."""


@dataclass(frozen=True)
class Formula:
    """The value of one of the few options that take an expression."""

    expression: Expression


@dataclass(frozen=True)
class Tags:
    """Equation tags in brackets, as an argument of `model_remove`."""

    tags: tuple[Option, ...]


OptionValue: TypeAlias = "str | Formula | Tags | tuple[OptionValue, ...] | None"


class Option(NamedTuple):
    """`value` is None for a flag. A value with no name, as in `resid(1)`, has the name ''."""

    name: str
    value: OptionValue
    at: Position


class Symbol(NamedTuple):
    name: str
    tex: str | None
    attributes: tuple[Option, ...]
    at: Position


@dataclass(frozen=True)
class Declaration:
    keyword: str
    symbols: tuple[Symbol, ...]
    at: Position
    options: tuple[Option, ...] = ()


@dataclass(frozen=True)
class Command:
    """`value` is the expression after `planner_objective` or `periods`."""

    keyword: str
    options: tuple[Option, ...]
    names: tuple[Name, ...]
    at: Position
    value: Expression | None = None


@dataclass(frozen=True)
class Assignment:
    name: str
    value: Expression
    at: Position
    operator: str = "="


@dataclass(frozen=True)
class Equation:
    left: Expression
    right: Expression | None
    tags: tuple[Option, ...]
    at: Position


@dataclass(frozen=True)
class Shock:
    """One entry of a `shocks` block. `second` is set for a covariance or a correlation."""

    kind: Literal["variance", "stderr", "correlation"]
    first: Name
    second: Name | None
    value: Expression
    at: Position


@dataclass(frozen=True)
class Estimated:
    """One line of `estimated_params` or its companions. An empty field is None."""

    kind: Literal["parameter", "stderr", "correlation"]
    names: tuple[Name, ...]
    fields: tuple[Expression | None, ...]
    at: Position


@dataclass(frozen=True)
class Path:
    """`var NAME; periods 1:4 8; values 0.1 0.2;`. `how` is the third word: values, scales, add or multiply."""

    name: Name
    spans: tuple[tuple[int, int], ...]
    how: str
    values: tuple[Expression, ...]
    at: Position


@dataclass(frozen=True)
class Row:
    """A line of one of the small blocks.

    | start rule | written             | label | names | values    |
    | dated      | k(-1) = 2           |       | k     | -1, 2     |
    | numbers    | beta, 0.9, 0.99     |       | beta  | 0.9, 0.99 |
    | weight     | y, pi 0.5           |       | y, pi | 0.5       |
    | clause     | bind r <= 0         | bind  |       | r <= 0    |
    | clause     | name 'ELB'          | name  | ELB   |           |
    | members    | 'Supply' = a, b     | Supply| a, b  |           |
    | outputs    | [a, b] = f(x)       |       | a, b  | f(x)      |
    | pair       | k e                 |       | k, e  |           |
    | trend      | log y, c: g         | log   | y, c  | g         |
    """

    label: str
    names: tuple[Name, ...]
    values: tuple[Expression, ...]
    at: Position


@dataclass(frozen=True)
class Function:
    name: str
    arguments: tuple[Name, ...]
    body: Expression
    at: Position


class Unknown(NamedTuple):
    """`NAME from START in [LOW, HIGH]`."""

    name: str
    start: Expression | None
    low: Expression | None
    high: Expression | None
    at: Position


@dataclass(frozen=True)
class Search:
    """A `solve` block, or a `calibrate` statement. Each `Equation` among the entries is a condition."""

    unknowns: tuple[Unknown, ...]
    entries: tuple[Entry, ...]
    at: Position


@dataclass(frozen=True)
class Unsupported:
    """A statement of Dynare's that dynpy knows only by name."""

    keyword: str
    at: Position


Entry: TypeAlias = Assignment | Equation | Shock | Path | Row | Estimated | Search | Command | Unsupported


@dataclass(frozen=True)
class Block:
    """In a `model` block, an `Assignment` defines a `#` local."""

    keyword: str
    options: tuple[Option, ...]
    entries: tuple[Entry, ...]
    at: Position


Statement: TypeAlias = Declaration | Command | Assignment | Block | Function | Search | Unsupported
Item: TypeAlias = Statement | MappedText
"""What a file is a sequence of. A `MappedText` holds lines of MATLAB."""


def blocks(items: Iterable[Item], *keywords: str) -> list[Block]:
    return [item for item in items if isinstance(item, Block) and item.keyword in keywords]


def commands(items: Iterable[Item], *keywords: str) -> list[Command]:
    return [item for item in items if isinstance(item, Command) and item.keyword in keywords]


def declarations(items: Iterable[Item], *keywords: str) -> list[Declaration]:
    """All of them, if no keyword is given."""
    return [item for item in items if isinstance(item, Declaration) and (not keywords or item.keyword in keywords)]


def chain(expression: Expression) -> tuple[Expression, list[Binary]]:
    """The first operand of `a + b + ...` and the operations on it in order, so that a long sum needs no recursion."""
    steps = []
    while isinstance(expression, Binary):
        steps.append(expression)
        expression = expression.left
    return expression, steps[::-1]
