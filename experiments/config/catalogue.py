"""Finds the YAML files of learners, markets and experiments: ours, and the user's."""

import os
import shlex
import subprocess
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, suppress
from copy import deepcopy
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

import yaml
from omegaconf import DictConfig, OmegaConf

from experiments.config.schema import CLAIMS
from experiments.errors import UsageError, one_line

_PACKAGED = Path(__file__).parents[1] / "conf"
CONF = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2] / "conf"
CATALOGUE = ("algorithm", "market")  # the groups of which a run takes many

Folders = Path | Sequence[Path] | None  # the user's: --config-dir, and hydra.searchpath


def run_command(words: Iterable[str]) -> str:
    """A run with these overrides, as the user can type it: a wheel has no run.py."""
    program = ["barrons-run"] if CONF == _PACKAGED else ["python", "run.py"]
    return (subprocess.list2cmdline if os.name == "nt" else shlex.join)([*program, *words])


def read_group(group: str, user_dir: Folders = None) -> dict[str, Any]:
    """The content of each file of a config group, by name."""
    entries: dict[str, Any] = {
        name: _read(file) for name, file in group_files(group, user_dir).items()
    }
    for name, own in entries.items():
        if group in CATALOGUE and "defaults" in own:
            entries[name] = entry = OmegaConf.to_container(
                compose_config(None, [f"+{group}={name}"], user_dir).get(group, OmegaConf.create())
            )
            if isinstance(entry, dict) and isinstance(about := entry.get("about"), dict):
                for key in set(CLAIMS).difference(own.get("about") or ()):
                    about.pop(key, None)
    return entries


def group_files(group: str, user_dir: Folders = None) -> dict[str, Path]:
    files: dict[str, Path] = {}
    for folder in dict.fromkeys(path.resolve() for path in [CONF, *_listed(user_dir)]):
        for file in sorted((folder / group).glob("*.yaml")):
            if first := files.get(file.stem):
                other = f"a built-in {group}" if first.is_relative_to(CONF.resolve()) else first
                raise UsageError(f"{file} has the name of {other}; rename it")
            files[file.stem] = file
    return files


def compose_config(
    primary: str | None, overrides: Sequence[str], user_dir: Folders, with_hydra: bool = False
) -> DictConfig:
    """Hydra's `compose` over our folder and the user's, whether or not Hydra is running."""
    from hydra import compose, initialize_config_dir
    from hydra.core.global_hydra import GlobalHydra

    folders = [quoted(f"file://{path.resolve().as_posix()}") for path in _listed(user_dir)]
    words = [f"hydra.searchpath=[{','.join(folders)}]", *overrides]
    with ExitStack() as stack:
        if not GlobalHydra.instance().is_initialized():
            stack.enter_context(initialize_config_dir(str(CONF.resolve()), version_base="1.3"))
        return compose(primary, words, return_hydra_config=with_hydra)


def quoted(text: str) -> str:
    from hydra.core.override_parser.types import Quote, QuotedString

    return QuotedString(text, Quote.single).with_quotes()


def source_folder(source: str) -> Path:
    """The folder of one entry of Hydra's search path."""
    scheme, _, path = source.rpartition("://")
    if scheme == "pkg":
        with suppress(ImportError, AttributeError):
            return Path(next(iter(import_module(path.replace("/", ".")).__path__)))
    elif Path(path).is_dir():
        return Path(path)
    raise UsageError(
        f"{source} is not a folder; for --config-dir or hydra.searchpath, name the one that "
        "holds algorithm/, market/ or experiment/"
    )


def _listed(user_dir: Folders) -> Sequence[Path]:
    folders = [user_dir] if isinstance(user_dir, Path) else user_dir or []
    return [source_folder(str(folder)) for folder in folders]


def _read(file: Path) -> dict[Any, Any]:
    try:
        content = deepcopy(_parsed(file, file.read_bytes()))
    except (yaml.YAMLError, OSError, UnicodeError) as error:
        raise UsageError(f"{file} is not readable YAML ({one_line(error)}); mend it") from None
    if not isinstance(content, dict):
        raise UsageError(f"{file} must hold keys and values, such as `_target_: my.Learner`")
    return content


@cache
def _parsed(file: Path, _content: bytes) -> Any:
    """Parsing is slow, and a run reads each group several times. An edit changes the key."""
    return OmegaConf.to_container(OmegaConf.load(file))
