"""Reading the files that `load` reads: binary .mat files, Octave's text format and tables of numbers."""

from __future__ import annotations

import io
import re
import warnings
from collections import deque
from pathlib import Path
from typing import Any

import numpy as np

from dynpy.errors import DataError, Position, UnsupportedError, warn
from dynpy.matlab.operators import colon
from dynpy.matlab.plain import to_plain
from dynpy.matlab.values import EMPTY, Array, Opaque, Struct, Value, cell, char_rows, chars, flat, tidy
from dynpy.syntax.decoding import decode, read_source

_OCTAVE_TEXT = re.compile(rb"(?:[#%][^\n]*\n)?[#%] name: ")
_RESAVE = "save it again with save(..., '-v7')"


def read_mat(path: Path) -> dict[str, object]:
    """The variables of a .mat file as plain values. Objects and function handles are left out."""
    return {name: to_plain(value) for name, value in read_variables(path).items() if not isinstance(value, Opaque)}


def read_variables(path: Path) -> dict[str, Value]:
    """The variables of a .mat file. Integer, single and sparse arrays become full doubles."""
    raw = _bytes(path)
    if raw.startswith(b"MATLAB 7.3") or b"\x89HDF\r\n" in (raw[:6], raw[512:518]):
        raise DataError(f"'{path}' is a version 7.3 (HDF5) .mat file, which dynpy cannot read", hint=_RESAVE)
    if raw.startswith(b"Octave-1-"):
        raise DataError(f"'{path}' is in Octave's binary format, which dynpy cannot read", hint=_RESAVE)
    try:
        return _read_octave_text(decode(raw)) if _OCTAVE_TEXT.match(raw) else _read_binary(raw)
    except (ImportError, UnsupportedError, Warning):
        raise
    except Exception as error:  # SciPy's reader raises many kinds of exception on damaged input.
        raise DataError(f"'{path}' is damaged, or is not a .mat file ({error})") from None


def holds_variables(path: Path) -> bool:
    """Whether the file has named variables, as opposed to a table of numbers."""
    head = _bytes(path, 256)
    return head.startswith((b"MATLAB ", b"Octave-1-", b"\x89HDF")) or bool(_OCTAVE_TEXT.match(head))


def read_table(path: Path) -> Array:
    """A text file with the same number of numbers on each line."""
    source = read_source(path)
    rows: list[list[float]] = []
    offset = 0
    for line in source.text.split("\n"):
        position, offset = Position(source, offset), offset + len(line) + 1
        words = re.split("[%#]", line, maxsplit=1)[0].replace(",", " ").replace(";", " ").split()
        try:
            row = [float(word.lower().replace("d", "e")) for word in words]
        except ValueError:
            raise DataError("'load' needs a table of numbers, and this line has other text", position) from None
        if row and rows and len(row) != len(rows[0]):
            raise DataError(f"this line has {len(row)} numbers, and the first has {len(rows[0])}", position)
        if row:
            rows.append(row)
    return np.array(rows) if rows else EMPTY


def _bytes(path: Path, count: int = -1) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise DataError(f"cannot read '{path}': {error.strerror}") from None


def _read_binary(raw: bytes) -> dict[str, Value]:
    from scipy.io import loadmat

    # Only `mat_dtype` tells logicals from small numbers, but it drops imaginary parts, with a warning.
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        typed = loadmat(io.BytesIO(raw), chars_as_strings=False, mat_dtype=True)
        stored = loadmat(io.BytesIO(raw), chars_as_strings=False) if caught else typed
    names = [name for name in typed if not name.startswith("__")]
    whole = [name for name in names if type(typed[name]) is np.ndarray and typed[name].dtype.kind in "iu"]
    if whole and raw.startswith(b"MATLAB"):  # Version 4 files have no integer classes.
        warn(f"'{whole[0]}' has an integer class and is read as double, so arithmetic on it is not rounded")
    return {name: _convert(typed[name], stored[name]) for name in names}


def _convert(typed: Any, stored: Any) -> Value:
    if typed is None:
        return EMPTY
    if hasattr(typed, "toarray"):
        typed, stored = typed.toarray(), stored.toarray()
    if type(typed) is not np.ndarray:
        return Opaque("an object or a function handle from a .mat file")
    pairs = zip(flat(typed), flat(stored), strict=True)
    if names := typed.dtype.names:
        records = ({name: _convert(one[name], other[name]) for name in names} for one, other in pairs)
        return Struct(names, tidy(cell(records, typed.shape)))
    if typed.dtype.kind == "O":
        if typed.size == 1 and typed.item() is None:
            return Struct.of({})
        return tidy(cell((_convert(one, other) for one, other in pairs), typed.shape))
    if typed.dtype.kind in "Ub":
        return tidy(typed.astype("U1" if typed.dtype.kind == "U" else bool))
    return tidy(stored.astype(complex if stored.dtype.kind == "c" else float))


def _read_octave_text(text: str) -> dict[str, Value]:
    lines = deque(text.split("\n"))
    if not lines[0][1:].startswith(" name: "):
        lines.popleft()
    variables = []
    while any(lines):
        variables.append(_octave_variable(lines))
    return dict(variables)


def _octave_variable(lines: deque[str]) -> tuple[str, Value]:
    def header(key: str) -> str:
        while not lines[0]:
            lines.popleft()
        return lines.popleft()[1:].removeprefix(f" {key}:").strip()

    def shape() -> tuple[list[int], bool]:
        """The dimensions, and whether the elements follow row by row."""
        if "ndims" in lines[0]:
            header("ndims")
            return [int(word) for word in lines.popleft().split()], False
        return [int(header("rows")), int(header("columns"))], True

    def elements(count: int) -> Array:
        words: list[str] = []
        while len(words) < count:
            words += lines.popleft().replace("NA", "NaN").split()
        return np.array([complex(*map(float, word.strip("()").split(","))) for word in words])

    name, kind = header("name"), header("type").removeprefix("global ").replace("complex ", "")
    if kind in ("scalar", "bool"):
        return name, tidy(elements(1) if kind == "scalar" else elements(1) != 0)
    if kind in ("matrix", "bool matrix", "null_matrix"):
        size, by_rows = shape()
        array = elements(int(np.prod(size))).reshape(size, order="C" if by_rows else "F")
        return name, tidy(array != 0 if kind == "bool matrix" else array)
    if kind == "diagonal matrix":
        size, _ = shape()
        array = np.zeros(size, complex)
        np.fill_diagonal(array, elements(min(size)))
        return name, tidy(array)
    if kind in ("range", "double_range"):
        lines.popleft()
        start, stop, step = map(tidy, elements(3))
        return name, colon(start, step, stop)
    if kind.endswith("string") and "elements" in lines[0]:
        rows = []
        for _ in range(int(header("elements"))):
            length, row = int(header("length")), lines.popleft()
            while len(row.encode()) < length:
                row += "\n" + lines.popleft()
            rows.append(row)
        return name, char_rows(rows) if any(rows) else chars("")
    if kind == "cell":
        size, _ = shape()
        return name, cell([_octave_variable(lines)[1] for _ in range(int(np.prod(size)))], size)
    if kind == "scalar struct":
        shape()
        return name, Struct.of(dict(_octave_variable(lines) for _ in range(int(header("length")))))
    raise UnsupportedError(f"'{name}' is a {kind} in Octave's text format, which dynpy cannot read", hint=_RESAVE)
