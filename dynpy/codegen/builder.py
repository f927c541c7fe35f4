"""A script that compiles `NAME.pyx` in the current folder: `python -P builder.py NAME`.

It runs as a process of its own, so that it can work beside a run and be stopped with it.
"""

from __future__ import annotations

import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Distribution, Extension
from setuptools.command.build_ext import build_ext

# The tape calls C's library and rounds after each operation. These flags make native code do just the same.
_MSVC_FLAGS = ["/O1", "/fp:strict"]
_UNIX_FLAGS = ["-O1", "-g0", "-w", "-ffp-contract=off", "-fno-fast-math", "-fno-builtin"]


class _BuildKernels(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        is_msvc = self.compiler.compiler_type == "msvc"
        extension.extra_compile_args = _MSVC_FLAGS if is_msvc else _UNIX_FLAGS
        extension.libraries = [] if is_msvc else ["m"]
        super().build_extension(extension)


def build(name: str) -> None:
    above_package = Path(__file__).parents[2]
    extensions = cythonize([Extension(name, [f"{name}.pyx"])], include_path=[str(above_package)], quiet=True)
    command = _BuildKernels(Distribution({"ext_modules": extensions}))
    command.build_lib, command.build_temp = ".", "o"
    command.ensure_finalized()
    command.run()


if __name__ == "__main__":
    build(sys.argv[1])
