"""The `dynpy` command: arguments in, exit status out."""

from __future__ import annotations

import argparse
import io
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import dynpy

FAILED, INTERRUPTED, BROKEN_PIPE = 1, 130, 141

_DYNARE_OPTIONS = """\
Dynare's options go after the file:
  -DNAME=VALUE          define a macro variable
  -IFOLDER              look for @#include files there too
  nograph               draw no plots
  nostrict              drop unused variables; make undeclared names shocks
  nowarn, notime        leave out warnings, or the computing time
  savemacro[=FILE]      save the text after macro expansion
  onlymacro             stop after macro expansion"""


def main(arguments: Sequence[str] | None = None) -> int:
    compiles, given, words = _parse(list(sys.argv[1:] if arguments is None else arguments))
    try:
        with _as_a_program():
            if compiles:
                _compile(given, words)
            else:
                dynpy.run(given.file, options=words, kernels=given.kernels, seed=given.seed, jobs=given.jobs)
    except dynpy.DynpyError as error:
        sys.stderr.write(f"{error}\n")
        return FAILED
    except MemoryError:
        sys.stderr.write("error: there is not enough memory; look for a very large periods, irf or mh_replic\n")
        return FAILED
    except KeyboardInterrupt:
        sys.stderr.write("error: interrupted\n")
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    return 0


def _parse(arguments: list[str]) -> tuple[bool, argparse.Namespace, list[str]]:
    """Whether the command is `compile`, dynpy's own arguments, and Dynare's."""
    macro_words: list[str] = []
    rest: list[str] = []
    while arguments:
        word = arguments.pop(0)
        if word in ("-D", "-I") and arguments:
            macro_words.append(word + arguments.pop(0))
        else:
            (macro_words if word.startswith(("-D", "-I")) else rest).append(word)
    compiles = rest[:1] == ["compile"]
    parser = argparse.ArgumentParser(
        prog="dynpy compile" if compiles else "dynpy",
        description="Build a model's native kernels, and run nothing."
        if compiles
        else "Run a Dynare .mod file. `dynpy compile FILE` only builds its kernels.",
        epilog=_DYNARE_OPTIONS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("file", help="the .mod file")
    parser.add_argument("options", nargs="*", default=[], help="Dynare's options")
    if compiles:
        parser.add_argument("--pyx", metavar="FILE", type=Path, help="also write the generated Cython there")
    else:
        parser.add_argument("--kernels", choices=("auto", "native", "tape"), default="auto", help="default: auto")
        parser.add_argument("--seed", type=int, default=0, metavar="N", help="fixes every random draw (default: 0)")
        parser.add_argument("--jobs", type=int, metavar="N", help="the most cores to estimate on (default: all)")
        parser.add_argument("--version", action="version", version=f"dynpy {dynpy.__version__}")
    given = parser.parse_intermixed_args(rest[compiles:])
    if not compiles and (given.seed < 0 or (given.jobs is not None and given.jobs < 1)):
        parser.error("--seed must be at least 0, and --jobs at least 1")
    return compiles, given, [*given.options, *macro_words]


def _compile(given: argparse.Namespace, words: list[str]) -> None:
    model = dynpy.load(given.file, options=words, kernels="tape")
    if given.pyx:
        if given.pyx.suffix != ".pyx":
            raise dynpy.DynpyError(f"--pyx takes a file name that ends in .pyx, not {given.pyx}")
        try:
            given.pyx.write_text(model.kernel_source(), encoding="ascii")
        except OSError as error:
            raise dynpy.DynpyError(f"{given.pyx} cannot be written: {error.strerror}") from error
        sys.stdout.write(f"Cython source: {given.pyx}\n")
    sys.stdout.write(f"Native kernels: {model.compile()}\n")


@contextmanager
def _as_a_program() -> Iterator[None]:
    """Show each warning once as a plain line, print any character, and treat SIGTERM as Ctrl-C."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    seen: set[str] = set()

    def show(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
        text = str(message) if issubclass(category, dynpy.DynpyWarning) else f"warning: {message}"
        if text not in seen:
            seen.add(text)
            sys.stderr.write(f"{text}\n")

    on_main_thread = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGTERM, signal.default_int_handler) if on_main_thread else None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", dynpy.DynpyWarning)
            warnings.showwarning = show
            yield
    finally:
        if before is not None:
            signal.signal(signal.SIGTERM, before)
