"""The parsed form of a .mod file: expressions, statements and blocks."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from dynpy.errors import Position
from dynpy.syntax.text import MappedText


class Number(NamedTuple):
    value: float
    at: Position


class Name(NamedTuple):
    name: str
    at: Position


class Call(NamedTuple):
    """A function call, a lead or lag, or MATLAB indexing: only the symbol table can tell which."""

    name: str
    arguments: tuple[Expression, ...]
    at: Position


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


class Text(str):
    """An option value that was written in quotes."""


OptionValue: TypeAlias = "str | tuple[OptionValue, ...] | None"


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


@dataclass(frozen=True)
class Command:
    keyword: str
    options: tuple[Option, ...]
    names: tuple[Name, ...]
    at: Position


@dataclass(frozen=True)
class Assignment:
    name: str
    value: Expression
    at: Position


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
class Unsupported:
    """A statement of Dynare's that dynpy knows only by name."""

    keyword: str
    at: Position


Entry: TypeAlias = Assignment | Equation | Shock | Estimated | Unsupported


@dataclass(frozen=True)
class Block:
    """In a `model` block, an `Assignment` defines a `#` local."""

    keyword: str
    options: tuple[Option, ...]
    entries: tuple[Entry, ...]
    at: Position


Statement: TypeAlias = Declaration | Command | Assignment | Block | Unsupported
Item: TypeAlias = Statement | MappedText
"""What a file is a sequence of. A `MappedText` holds lines of MATLAB."""
