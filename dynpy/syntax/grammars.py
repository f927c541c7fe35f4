"""Loading the Lark grammars in `grammar/`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from lark import Lark

from dynpy._folders import data_folder


def load_parser(name: str, start: Sequence[str], **options: Any) -> Lark:
    """An LALR parser for `grammar/NAME.lark`. Callers build it on first use and keep it."""
    grammar = (data_folder("grammar") / f"{name}.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", start=list(start), **options)
