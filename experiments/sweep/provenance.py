"""The code behind a cell's result, so that no result of other code is reused.

Following `import` lines misses a module that is loaded by a name in a string. So all of this
suite's source counts for every cell. Outside code counts by what the worker had really loaded,
which is known only after the game, and is stored beside the outcome.
"""

import hashlib
import math
import os
import re
import site
import sys
import sysconfig
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.machinery import all_suffixes
from importlib.metadata import PackageNotFoundError, version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numba

from barrons.sources import source_digest
from experiments.config.clashes import PACKAGES

# Their versions stand for their source.
LIBRARIES = ("numpy", "scipy", "numba", "llvmlite", "pandas", "cma", "clarabel", "mosek")

Places = tuple[str, ...]  # a module's file, or a package's folders
Loaded = dict[str, tuple[Places, str]]  # by top-level name, with the digest of what is there

_ROOT = Path(__file__).resolve().parents[2]
_OURS = tuple(str(_ROOT / package) for package in PACKAGES)
_UNKNOWN = "unknown"  # equal to no digest
_INSTALLED = (*site.getsitepackages(), site.getusersitepackages())
_STANDARD = (sysconfig.get_path("stdlib"), str(Path(sys.base_prefix, "DLLs")))
_DOTTED = re.compile(r"([^\W\d]\w*)(?:\.\w+)+")

# By top-level name: the import that was hashed, which a reload replaces, and what was found.
_seen: dict[str, tuple[Any, Places, str]] = {}
_intact: dict[int, bool] = {}  # by the number of modules loaded: whether our files were unchanged


def code_behind(targets: Iterable[str]) -> list[str]:
    """What is known before a game, and must be the same for its planner and its worker."""
    python = ".".join(map(str, sys.version_info[:2]))
    mode = "interpreted" if numba.config.DISABLE_JIT else "compiled"  # They round differently.
    return [_SUITE, python, mode, *map(installed_version, LIBRARIES), *map(_named_code, targets)]


@cache
def installed_version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:
        return "not installed"


@contextmanager
def watching(settings: Any) -> Iterator[Loaded]:
    """Fills a record of the outside code that this process has loaded by the end of the block.

    It stays empty unless the settings name such code, since ours loads none by itself.
    """
    record: Loaded = {}
    if named := set(_outside_names(settings)):
        _look(edited_after=math.inf)
    began = time.time()
    yield record
    if named:
        record |= _look(edited_after=began)
        # A class from a notebook has no file to compare.
        record |= {name: ((), _UNKNOWN) for name in named if not _places(name)}
    if (count := len(sys.modules)) not in _intact:
        _intact[count] = _digest(_OURS) == _SUITE
    if not all(_intact.values()):  # A late import may have met source that the key does not hold.
        record[PACKAGES[0]] = (), _UNKNOWN


def is_current(record: Loaded, digests: dict[Places, str]) -> bool:
    """Whether importing these names here would load the same code. `digests` saves rereading."""
    for name, (places, digest) in record.items():
        here = _places(name) or tuple(places)
        if here not in digests:
            digests[here] = _digest(here)
        if digests[here] != digest:
            return False
    return True


def _outside_names(settings: Any) -> Iterator[str]:
    """The top-level modules in which any text of these settings could be a name."""
    if isinstance(settings, dict | list | tuple):
        for item in settings.values() if isinstance(settings, dict) else settings:
            yield from _outside_names(item)
    elif isinstance(settings, str) and (dotted := _DOTTED.fullmatch(settings)):
        top = dotted[1]
        loaded = top in sys.modules and top not in sys.stdlib_module_names
        if top not in (*PACKAGES, *LIBRARIES) and (loaded or _places(top)):
            yield top


def _look(edited_after: float) -> Loaded:
    modules = [module for name, module in sys.modules.copy().items() if "." not in name]
    specs = (getattr(module, "__spec__", None) for module in modules)
    tops = {spec.name: spec for spec in specs if spec and "." not in spec.name}
    for name in tops.keys() - {*PACKAGES, *LIBRARIES}:
        if name not in _seen or _seen[name][0] is not tops[name]:
            places = _outside(tops[name])
            # What was both loaded and edited during a game may have run in either form.
            edits = (file.stat().st_mtime for file in _own(places))
            unsure = any(edited_after <= edit <= time.time() for edit in edits)
            _seen[name] = tops[name], places, _UNKNOWN if unsure else _digest(places)
    return {name: _seen[name][1:] for name in tops.keys() & _seen.keys() if _seen[name][1]}


@cache
def _named_code(target: str) -> str:
    """A user's module and its imports, or the whole of an installed package."""
    top = target.partition(".")[0]
    if top in PACKAGES or top in LIBRARIES or not (places := _places(top)):
        return ""
    if _within(places, _INSTALLED):
        return _digest(places)
    name, file = top, Path(places[0])
    for part in target.split(".")[1:]:
        if (file / part).is_dir() or (file / f"{part}.py").is_file():
            name, file = f"{name}.{part}", file / (part if (file / part).is_dir() else f"{part}.py")
    file = file / "__init__.py" if file.is_dir() else file
    return source_digest(name, str(file)) if file.is_file() else ""


def _places(name: str) -> Places:
    """Where a top-level name leads, without importing it."""
    try:
        return _outside(find_spec(name))
    except ValueError:  # It is loaded but has no spec, as a script that is being run.
        file = getattr(sys.modules.get(name), "__file__", None)
        return (file,) if file else ()


def _outside(spec: Any) -> Places:
    if spec is None:
        return ()
    places = tuple(spec.submodule_search_locations or ([spec.origin] if spec.has_location else []))
    return () if _within(places, _STANDARD) and not _within(places, _INSTALLED) else places


def _within(places: Places, folders: Iterable[str]) -> bool:
    return any(Path(place).is_relative_to(folder) for place in places for folder in folders)


def _own(places: Places) -> Iterator[Path]:
    """The files that somebody may be editing."""
    for place in () if _within(places, _INSTALLED) else places:
        yield from _files(Path(place))


def _digest(places: Places) -> str:
    digest = hashlib.sha256()
    for place in map(Path, places):
        installed = _within((str(place),), _INSTALLED)
        for file in _files(place):
            digest.update(file.relative_to(place.parent).as_posix().encode() + b"\0")
            if file.suffix == ".py":
                digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
            elif installed:  # Its binaries can run to gigabytes.
                digest.update(str(file.stat().st_size).encode())
            else:
                digest.update(file.read_bytes())
    return digest.hexdigest()


def _files(place: Path) -> list[Path]:
    """All that could be imported from there. A zip file on the path stands for what it holds."""
    if not place.is_dir():
        return [file for file in (place, *place.parents) if file.is_file()][:1]
    found = []
    for folder, inner, names in os.walk(place, followlinks=True):
        inner[:] = [name for name in inner if name.isidentifier() and name != "__pycache__"]
        found += [Path(folder, name) for name in names if name.endswith(tuple(all_suffixes()))]
    return sorted((file for file in found if file.is_file()), key=Path.as_posix)


# Now, while the files are those that this process is importing.
_SUITE = _digest(_OURS)
