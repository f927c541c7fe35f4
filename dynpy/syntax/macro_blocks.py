"""Splitting a file into text, substitutions and nested directives."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from dynpy.errors import ParseError, Position, SourceFile, did_you_mean
from dynpy.syntax.macro_expressions import NAME, Expression, parse_expression

# A directive is the first thing on its line; a substitution may stand anywhere, comments included.
_START = re.compile(r"^[ \t]*@#|@\{", re.MULTILINE)
# Where one word starts another, the longer comes first: no space is needed after the word.
_WORDS = (
    *("define", "ifdef", "ifndef", "if", "elseif", "else", "endif", "for", "endfor"),
    *("includepath", "include", "echomacrovars", "echo", "error", "line"),
)
_WORD = re.compile(rf"[ \t]*({'|'.join(_WORDS)})", re.IGNORECASE | re.ASCII)
_STRING = r'"[^"]*"'
_CONTINUATION = r"\\\\[ \t]*(?://.*)?\n"
_ARGUMENT = re.compile(rf"(?:{_STRING}|{_CONTINUATION}|//.*|.)*+")
_NOT_CODE = re.compile(rf"({_STRING})|{_CONTINUATION}|//.*")
_REST_OF_LINE = re.compile(r".*")
_NOTHING = re.compile(r"[\s;]*(?:(?://|%).*|/\*.*\*/\s*)?")
_SUBSTITUTION = re.compile(rf'((?:{_STRING}|[^"}}])*+)\}}')
_LISTING = re.compile(rf"\s*(\(\s*save\s*\))?((?:[\s,]*{NAME.pattern})*+)\s*", re.IGNORECASE)
_LINE = re.compile(rf"\s*{_STRING}\s*[0-9]+\s*")


class Text(NamedTuple):
    text: str
    offset: int


class Substitution(NamedTuple):
    expression: Expression
    offset: int


class Directive(NamedTuple):
    """`define`, `include`, `includepath`, `echo` or `error`."""

    word: str
    expression: Expression
    offset: int


class Listing(NamedTuple):
    """`echomacrovars`"""

    names: tuple[str, ...]
    save: bool
    offset: int


class Branch(NamedTuple):
    """A branch of a conditional. An `else` has no condition."""

    word: str
    condition: Expression | None
    body: list[Block]


@dataclass
class Conditional:
    offset: int
    branches: list[Branch] = field(default_factory=list)


class Loop(NamedTuple):
    header: Expression
    body: list[Block]
    offset: int


Block: TypeAlias = Text | Substitution | Directive | Listing | Conditional | Loop


def parse_blocks(file: SourceFile, via: tuple[str, ...] = ()) -> list[Block]:
    """The blocks of `file`. A directive takes its whole line with it, the line ending too."""
    return _Reader(file, via).read()


class _Reader:
    def __init__(self, file: SourceFile, via: tuple[str, ...]) -> None:
        self._file = file
        self._via = via
        self._top: list[Block] = []
        self._open: list[Conditional | Loop] = []

    @property
    def _body(self) -> list[Block]:
        """Where the next block goes."""
        if not self._open:
            return self._top
        inner = self._open[-1]
        return inner.body if isinstance(inner, Loop) else inner.branches[-1].body

    def read(self) -> list[Block]:
        text, done = self._file.text, 0
        while found := _START.search(text, done):
            if found.start() > done:
                self._body.append(Text(text[done : found.start()], done))
            at = found.end() - 2
            done = self._substitution(at) if found[0] == "@{" else self._directive(at)
        if self._open:
            word = _opening_word(self._open[-1])
            raise self._error(f"this @#{word} has no @#end{word}", self._open[-1].offset)
        if done < len(text):
            self._top.append(Text(text[done:], done))
        return self._top

    def _substitution(self, at: int) -> int:
        """Read the `@{...}` at offset `at`, and return where it ends."""
        found = _SUBSTITUTION.match(self._file.text, at + 2)
        if not found:
            raise self._error("this '@{' has no closing '}'", at)
        try:
            expression = parse_expression(found[1], Position(self._file, at + 2, self._via))
        except ParseError as error:
            if error.line == Position(self._file, at).line:
                raise
            raise self._error("this '@{' is not closed after a macro expression", at, error.message) from None
        self._body.append(Substitution(expression, at))
        return found.end()

    def _directive(self, at: int) -> int:
        """Read the directive at offset `at`, and return where the next line starts."""
        text = self._file.text
        found = _WORD.match(text, at + 2)
        if not found:
            name = re.sub(r"\W.*", "", text[at + 2 : at + 80].lstrip(" \t"), flags=re.DOTALL)
            hint = "write @#endif or @#endfor" if name.lower() == "end" else did_you_mean(name, _WORDS)
            raise self._error(f"unknown macro directive '@#{name}'", at, hint)
        word, start = found[1].lower(), found.end()
        bare = word in ("else", "endif", "endfor")
        argument = (_REST_OF_LINE if bare else _ARGUMENT).match(text, start)
        assert argument
        if not bare:
            code = _NOT_CODE.sub(lambda part: part[1] or " " * len(part[0]), argument[0])
            self._with_argument(word, code.rstrip().removesuffix(";"), start, at)
        elif not _NOTHING.fullmatch(argument[0]):
            hint = "write @#elseif as one word" if argument[0].lower().lstrip().startswith("if") else None
            raise self._error(f"unexpected text after @#{word}", argument.end() - len(argument[0].lstrip()), hint)
        elif word == "else":
            self._branch(word, None, at)
        else:
            self._innermost(word, word.removeprefix("end"), at)
            self._open.pop()
        return argument.end() + 1

    def _with_argument(self, word: str, code: str, start: int, at: int) -> None:
        if word == "line":
            # Messages always give the place in the file itself, so the marker changes nothing.
            if not _LINE.fullmatch(code):
                raise self._error('expected @#line "FILE" NUMBER', at)
            return
        if word == "echomacrovars":
            if not (listing := _LISTING.fullmatch(code)):
                raise self._error("expected @#echomacrovars, then optionally (save) and names", at)
            self._body.append(Listing(tuple(NAME.findall(listing[2])), bool(listing[1]), at))
            return
        rule = {"define": "definition", "for": "loop"}.get(word, "expression")
        expression = parse_expression(code, Position(self._file, start, self._via), rule)
        if word in ("ifdef", "ifndef") and expression.root.kind != "name":
            raise self._error(f"@#{word} takes one name", at, "combine tests as in @#if defined(a) && !defined(b)")
        if word == "elseif":
            self._branch(word, expression, at)
        elif word == "for":
            self._enter(Loop(expression, [], at))
        elif word.startswith("if"):
            self._enter(Conditional(at, [Branch(word, expression, [])]))
        else:
            self._body.append(Directive(word, expression, at))

    def _enter(self, block: Conditional | Loop) -> None:
        self._body.append(block)
        self._open.append(block)

    def _branch(self, word: str, condition: Expression | None, at: int) -> None:
        inner = self._innermost(word, "if", at)
        assert isinstance(inner, Conditional)
        if inner.branches[-1].word == "else":
            raise self._error(f"@#{word} cannot follow @#else", at)
        inner.branches.append(Branch(word, condition, []))

    def _innermost(self, word: str, opening: str, at: int) -> Conditional | Loop:
        """The open block that `word` belongs to, which must have begun with `opening`."""
        if not self._open:
            raise self._error(f"this @#{word} has no @#{opening}", at)
        inner = self._open[-1]
        if (actual := _opening_word(inner)) != opening:
            line = Position(self._file, inner.offset).line
            raise self._error(f"the @#{actual} of line {line} needs its @#end{actual} before this @#{word}", at)
        return inner

    def _error(self, message: str, offset: int, hint: str | None = None) -> ParseError:
        return ParseError(message, Position(self._file, offset, self._via), hint=hint)


def _opening_word(block: Conditional | Loop) -> str:
    return "for" if isinstance(block, Loop) else "if"
