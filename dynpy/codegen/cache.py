"""The cache of built kernels.

An entry is one file, `KEY-DIGEST.EXT`, where DIGEST is a hash of the file's own bytes. It is built elsewhere and
renamed into place. So two runs that build at once need no lock, a killed build leaves no entry, and a damaged
entry is recognised before any of it runs.
"""

from __future__ import annotations

import hashlib
import importlib.machinery
import importlib.util
import shutil
import sys
import sysconfig
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from types import ModuleType

from dynpy._folders import cache_folder, data_folder
from dynpy._version import VERSION
from dynpy.codegen.program import Program

_SUFFIX = importlib.machinery.EXTENSION_SUFFIXES[0]
_ABANDONED_AFTER = 24 * 3600


def cache_key(programs: Sequence[Program]) -> str:
    """Covers the equations, the generator, the compiler flags and the ABI, but no parameter value."""
    digest = hashlib.sha256(f"{VERSION} {_SUFFIX} {sysconfig.get_platform()} {sys.implementation.name}".encode())
    here = Path(__file__).parent
    generator = (here / "elementary.pxd", here / "render.py", here / "builder.py")
    for path in (data_folder("templates") / "kernels.pyx.jinja", *generator):
        digest.update(path.read_bytes())
    for program in programs:
        digest.update(f"{program.name} {len(program.steps)} {len(program.constants)} {len(program.results)}".encode())
        for array in (program.steps, program.constants, program.results):
            digest.update(array.tobytes())
    return digest.hexdigest()[:24]


def module_name(key: str) -> str:
    return f"kernels_{key}"


def load(key: str) -> ModuleType | None:
    """The cached module, if there is a sound one. Damaged entries are removed."""
    for path in _folder().glob(f"{key}-*{_SUFFIX}"):
        with suppress(OSError):
            if path.name == _entry_name(key, path):
                with suppress(ImportError):
                    return import_file(key, path)
            else:
                path.unlink()
    return None


def import_file(key: str, path: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location(module_name(key), path)
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def new_build_folder() -> Path:
    """An empty folder on the cache's own disk. Those that killed builds left behind are swept away."""
    _folder().mkdir(parents=True, exist_ok=True)
    for old in _folder().glob("build-*"):
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > _ABANDONED_AFTER:
                shutil.rmtree(old, ignore_errors=True)
    return Path(tempfile.mkdtemp(prefix="build-", dir=_folder()))


def store(key: str, build_folder: Path) -> Path:
    """Move the module that was built in `build_folder` into the cache."""
    built = build_folder / f"{module_name(key)}{_SUFFIX}"
    entry = _folder() / _entry_name(key, built)
    try:
        built.replace(entry)
    except PermissionError:  # Windows will not replace a file that another run has loaded
        if not entry.exists():
            raise
    return entry


def _folder() -> Path:
    return cache_folder() / "kernels"


def _entry_name(key: str, path: Path) -> str:
    return f"{key}-{hashlib.sha256(path.read_bytes()).hexdigest()[:24]}{_SUFFIX}"
