"""Equations and tables as LaTeX. Only a declared TeX name is markup: all other text of the user's is escaped."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from dynpy.errors import ModelError
from dynpy.model.symbols import Kind, SymbolTable
from dynpy.output.tables import Table, printable
from dynpy.syntax import tree

_ESCAPES = {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", "<": "$<$", ">": "$>$", "|": "$|$"}
_ESCAPES |= {char: "\\" + char for char in "#$%&_{}"}
_MORE_THAN_A_SYMBOL = re.compile(
    r"\^\^|(?<!\\)[%#&]|\\(?:[egx]?def|let|csname|catcode|input|include|write|read|open|immediate|special|directlua"
    r"|begin|end|loop|makeatletter|usepackage|(?:re)?newcommand|scantokens|expandafter|pdf|ExplSyntax)"
)
_NUMBER = re.compile(r"-?\d+(\.\d*)?(e[-+]\d+)?")
_COLUMNS_ACROSS = 8
_COMPARISON, _SUM, _PRODUCT, _ATOM = range(4)
_RELATIONS = {"<": "<", ">": ">", "<=": r"\leq", ">=": r"\geq", "==": "=", "!=": r"\neq"}
_NAMED = {name: "\\" + name for name in "exp log ln sin cos tan sinh cosh tanh max min".split()}
_NAMED |= {"normcdf": r"\Phi", "normpdf": r"\phi", "norminv": r"\Phi^{-1}", "log10": r"\log_{10}", "diff": r"\Delta"}


def escaped(text: str) -> str:
    return "".join(_ESCAPES.get(char, char) for char in printable(text))


def symbol(name: str, symbols: SymbolTable) -> str:
    """Its TeX name, unless that would do more than draw a symbol."""
    declared, depth = symbols.get(name), 0
    tex = declared.tex if declared else escaped(name)
    for brace in re.findall(r"\\.|[{}]", tex):
        depth += {"{": 1, "}": -1}.get(brace, 0) if depth >= 0 else 0
    is_sound = not depth and not _MORE_THAN_A_SYMBOL.search(tex) and not tex.endswith("\\")
    return f"{{{printable(tex) if is_sound else escaped(name)}}}"


@dataclass(frozen=True)
class Typesetter:
    """`delay` says how many periods earlier each variable is dated than written. With no `dates`, none is shown."""

    symbols: SymbolTable
    dates: bool = True
    delay: Callable[[str], int] = lambda name: 0
    spell: Callable[[str, SymbolTable], str] = symbol

    def __call__(self, expression: tree.Expression) -> str:
        try:
            return self._text(expression, _COMPARISON)
        except RecursionError:
            raise ModelError("this expression is nested too deeply to typeset", expression.at) from None

    def _text(self, expression: tree.Expression, least: int) -> str:
        first, steps = tree.chain(expression)
        text, binding = self._operand(first)
        for step in steps:
            text, binding = self._binary(step, text, binding)
        return _grouped(text, binding, least)

    def _binary(self, step: tree.Binary, left: str, binding: int) -> tuple[str, int]:
        match step.operator:
            case "/":
                return rf"\frac{{{left}}}{{{self._text(step.right, _COMPARISON)}}}", _PRODUCT
            case "^":
                return f"{{{_grouped(left, binding, _ATOM)}}}^{{{self._text(step.right, _COMPARISON)}}}", _PRODUCT
            case "*":
                right = self._text(step.right, _PRODUCT)
                between = r" \cdot " if right.lstrip("{")[0].isdigit() else r" \, "
                return _grouped(left, binding, _PRODUCT) + between + right, _PRODUCT
            case "+" | "-":
                return f"{_grouped(left, binding, _SUM)} {step.operator} {self._text(step.right, _PRODUCT)}", _SUM
        return (
            f"{_grouped(left, binding, _SUM)} {_RELATIONS[step.operator]} {self._text(step.right, _SUM)}",
            _COMPARISON,
        )

    def _operand(self, expression: tree.Expression) -> tuple[str, int]:
        match expression:
            case tree.Number(value):
                digits, _, power = f"{value:.15g}".partition("e")
                return (rf"{digits} \times 10^{{{int(power)}}}", _PRODUCT) if power else (digits, _ATOM)
            case tree.Negation(operand):
                return f"-{self._text(operand, _PRODUCT)}", _SUM
            case tree.Name(name):
                return self._dated(name, 0), _ATOM
            case tree.Expectation(date, operand) if self.dates:
                return rf"E_{{{_date(_whole(date))}}}\left[{self(operand)}\right]", _ATOM
            case tree.Expectation(_, operand):
                return self._text(operand, _ATOM), _ATOM
        assert isinstance(expression, tree.Call)
        return self._call(expression)

    def _call(self, call: tree.Call) -> tuple[str, int]:
        name, first = call.name.lower(), call.arguments[0]
        if call.name in self.symbols:
            return self._dated(call.name, _whole(first)), _ATOM
        if name == "steady_state":
            return rf"\overline{{{Typesetter(self.symbols, False, spell=self.spell)(first)}}}", _ATOM
        if name in ("sqrt", "abs"):
            return (r"\sqrt{%s}" if name == "sqrt" else r"\left|%s\right|") % self(first), _ATOM
        if call.name == tree.ADL:
            pairs = zip(call.arguments[1::2], call.arguments[2::2], strict=True)
            polynomial = " + ".join(f"{self(weight)} L^{{{self(lag)}}}" for lag, weight in pairs)
            return rf"\left({polynomial}\right) {self._text(first, _ATOM)}", _PRODUCT
        head = _NAMED.get(name) or rf"\mathrm{{{escaped(call.name)}}}"
        head += f"_{{{escaped(','.join(call.by))}}}" if any(call.by) else "'" * len(call.by)
        return rf"{head}\left({', '.join(map(self, call.arguments))}\right)", _ATOM

    def _dated(self, name: str, lead: int) -> str:
        declared, text = self.symbols.get(name), self.spell(name, self.symbols)
        is_dated = self.dates and declared and declared.kind != Kind.PARAMETER
        return f"{text}_{{{_date(lead - self.delay(name))}}}" if is_dated else text


def long_table(caption: str, columns: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The cells are already LaTeX."""
    return _long_table(caption, "l" * len(columns), [list(map(escaped, columns)), *rows])


def results_table(table: Table, symbols: SymbolTable) -> str:
    """Declared names appear as their TeX names. Columns that do not fit across a page continue in further tables."""

    def label(name: str) -> str:
        return f"${symbol(name, symbols)}$" if name in symbols else escaped(name)

    def number(cell: str) -> str:
        digits, _, power = cell.partition("e")
        if not _NUMBER.fullmatch(cell):
            return escaped(cell)
        return rf"${digits} \times 10^{{{int(power)}}}$" if power else f"${digits}$"

    rows = [list(map(label, table.columns)), *(list(map(number, cells)) for cells in table.cells())]
    labels, parts = [escaped(table.corner), *map(label, table.index)], []
    for first in range(0, len(table.columns), _COLUMNS_ACROSS):
        lines = [[name, *row[first : first + _COLUMNS_ACROSS]] for name, row in zip(labels, rows, strict=True)]
        caption = table.heading + " (continued)" * bool(first)
        parts.append(_long_table(caption, "l" + "r" * (len(lines[0]) - 1), lines))
    return "\n".join(parts)


def _long_table(caption: str, alignment: str, rows: Sequence[Sequence[str]]) -> str:
    """The first row is the heading. A row that began with [ or * would be read as part of the line break before it."""
    lines = ["{}" * cells[0].startswith(("[", "*")) + " & ".join(cells) + r" \\" for cells in rows]
    head = [rf"\begin{{longtable}}{{{alignment}}}", rf"\caption{{{escaped(caption)}}} \\", r"\hline", lines[0]]
    return "\n".join([*head, r"\hline", r"\endhead", *lines[1:], r"\hline", r"\end{longtable}", ""])


def document(body: str) -> str:
    head = [r"\documentclass[10pt,a4paper]{article}", r"\usepackage[margin=2cm]{geometry}"]
    head += [r"\usepackage{amsmath,amssymb,longtable,breqn}", r"\begin{document}", r"\footnotesize"]
    return "\n".join([*head, body, r"\end{document}", ""])


def _grouped(text: str, binding: int, least: int) -> str:
    return text if binding >= least else rf"\left({text}\right)"


def _date(lead: int) -> str:
    return f"t{lead:+d}" if lead else "t"


def _whole(expression: tree.Expression) -> int:
    if isinstance(expression, tree.Negation):
        return -_whole(expression.operand)
    assert isinstance(expression, tree.Number)  # the model has been assembled
    return int(expression.value)
