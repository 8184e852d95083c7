"""Finds the YAML files of learners, markets and experiments: ours, and the user's."""

import shlex
from collections.abc import Iterable
from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from omegaconf import OmegaConf

from experiments.errors import UsageError, one_line

_PACKAGED = Path(__file__).parents[1] / "conf"
CONF = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2] / "conf"


def run_command(words: Iterable[str]) -> str:
    """A run with these overrides, as the user can type it: a wheel has no run.py."""
    program = ["barrons-run"] if CONF == _PACKAGED else ["python", "run.py"]
    return shlex.join([*program, *words])


def read_group(group: str, user_dir: Path | None = None) -> dict[str, Any]:
    """The content of each file of a config group, by name."""
    return {name: _read(file) for name, file in group_files(group, user_dir).items()}


def group_files(group: str, user_dir: Path | None = None) -> dict[str, Path]:
    files = {file.stem: file for file in sorted((CONF / group).glob("*.yaml"))}
    if user_dir is not None and user_dir.resolve() != CONF.resolve():
        if not user_dir.is_dir():
            raise UsageError(
                f"--config-dir {user_dir} is not a folder; name the one that holds algorithm/, "
                "market/ or experiment/"
            )
        for file in sorted((user_dir / group).glob("*.yaml")):
            if file.stem in files:
                raise UsageError(f"{file} has the name of a built-in {group}; rename it")
            files[file.stem] = file
    return files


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
