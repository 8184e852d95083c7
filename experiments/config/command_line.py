"""Prepares what the user typed for Hydra, and says in one line what Hydra refused."""

import dataclasses
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Glob, Override
from hydra.errors import HydraException, MissingConfigException

from experiments.config.catalogue import Folders, group_files, quoted, source_folder
from experiments.config.schema import Config
from experiments.errors import UsageError, unknown

_CONFIG_DIR = ("-cd", "--config-dir")
_WITH_VALUE = (*_CONFIG_DIR, "-cp", "--config-path", "-cn", "--config-name", "-p", "--package")
_WITH_CHOICE = ("-c", "--cfg", "-i", "--info", "--experimental-rerun")
_MULTIRUN = ("-m", "--multirun", "hydra.mode=MULTIRUN")
_FOLDER_KEY = re.compile(r"(.*[._])?dir|name")
_FILE_KEY = re.compile(r"(.*[._])?path|book|beside")
_CHOOSER = re.compile(r"(?:extra_)?(algorithm|market)s")
_LIST_KEYS = {f.name for f in dataclasses.fields(Config) if f.type in (Any, list[str])} - {"seeds"}


@dataclass
class CommandLine:
    """Hydra wants its overrides in one stretch; users put flags anywhere."""

    overrides: list[str]
    flags: list[str]
    user_dir: Path | None = None

    @classmethod
    def parse(cls, words: Sequence[str]) -> "CommandLine":
        line = cls([], [])
        for before, word in zip(["", *words], words, strict=False):
            flag, equals, value = word.partition("=")
            if before in _CONFIG_DIR or (equals and flag in _CONFIG_DIR):
                line.user_dir = Path(word if before in _CONFIG_DIR else value).expanduser()
            elif word in _CONFIG_DIR and word != words[-1]:
                continue
            elif word.startswith("-") or before in _WITH_VALUE:
                line.flags.append(word)
            else:
                is_choice = before in _WITH_CHOICE and not (equals or word.startswith("~"))
                (line.flags if is_choice else line.overrides).append(word)
        return line

    def has(self, *flags: str) -> bool:
        return any(word in flags for word in (*self.flags, *self.overrides))

    @property
    def multirun(self) -> bool:
        return self.has(*_MULTIRUN)

    @property
    def folders(self) -> list[Path]:
        """Where the user's own config files are."""
        folders = [self.user_dir] if self.user_dir else []
        for word in self.overrides:
            key, _, value = word.partition("=")
            if key.lstrip("+") == "hydra.searchpath":
                if not (parsed := _parsed(value)) or not isinstance(paths := parsed.value(), list):
                    raise UsageError(f"{key} takes a list, as in {key}=[file://my_conf]")
                folders += [source_folder(str(path)) for path in paths]
        return folders

    def for_hydra(self, params: Mapping[str, str] | None = None) -> list[str]:
        """`params` are those of the experiment's sweeper, if it asks for a multirun itself."""
        overrides = self.overrides
        if not self.has("-sc", "--shell-completion"):
            overrides = prepared(overrides, self.multirun or params is not None)
            globs = [f"{key}={v}" for key, v in (params or {}).items() if "glob(" in str(v)]
            # Of two values for one key, a sweeper takes the last.
            overrides = [_expanded(word, self.folders) for word in [*globs, *overrides]]
        folder = ["--config-dir", str(self.user_dir)] if self.user_dir else []
        return [*overrides, *self.flags, *folder]


def prepared(overrides: Sequence[str], multirun: bool = False) -> list[str]:
    """The overrides in Hydra's grammar. Common slips get better words than Hydra's."""
    words = []
    for override in overrides:
        key, equals, value = override.partition("=")
        _check_key(key, equals, value)
        if equals:
            value = _as_typed(key.lstrip("+"), value, multirun)
            if not multirun:
                _refuse_sweep(key, value)
        words.append(f"{key}{equals}{value}")
    return words


def refusal(error: Exception) -> UsageError:
    """One line for an error of Hydra's or OmegaConf's."""
    if isinstance(error, MissingConfigException) and error.options and error.missing_cfg_file:
        group, _, name = error.missing_cfg_file.rpartition("/")
        if group == "hydra/launcher" and name.startswith(("joblib", "submitit")):
            plugin = f"hydra-{name.partition('_')[0]}-launcher"
            return UsageError(f"hydra/launcher={name} is a plugin; pip install {plugin}")
        return unknown(group, name, error.options)
    lines = [str(e).partition("\n")[0] for e in (error, error.__cause__) if e and str(e)]
    return UsageError(
        f"{': '.join(dict.fromkeys(lines)).rstrip('.')}; --help lists the keys; write a list as "
        """[a,b], and quote its odd entries twice, as "key=['a (1)',b]\""""
    )


def _check_key(key: str, equals: str, value: str) -> None:
    name = key.lstrip("+~")
    if not equals and not key.startswith("~"):
        raise UsageError(
            f"{key!r} is not key=value; write lists without spaces, as n_assets=[2,5], and put "
            "quotes around a path that has one"
        )
    if key == "experiment":
        raise UsageError(f"write +experiment={value}, with the plus")
    if name in ("algorithm", "market"):
        listed = value if "(" in value else f"[{value}]"
        raise UsageError(f"pick {name}s with {name}s={listed}")
    if key in ("+solver", "+parallel"):
        raise UsageError(f"write {name}={value}, without the plus")
    keys = [*(field.name for field in dataclasses.fields(Config)), "experiment", "hydra"]
    if (top := re.split("[./@]", name)[0]) not in keys:
        raise unknown("key", top, keys)


def _as_typed(key: str, value: str, multirun: bool) -> str:
    """Quote text that Hydra would refuse or misread. What it reads well is left to it."""
    parsed, is_folder = _parsed(value), _FOLDER_KEY.fullmatch(key)
    if not (is_folder or _FILE_KEY.fullmatch(key)):
        is_text = not re.match(r"""[\[{'"]|\w+\(""", value) and not (multirun and "," in value)
        return quoted(value) if parsed is None and is_text else value
    path = os.path.expanduser(value)  # noqa: PTH111 (a Path would respell the rest)
    if value != "null" and (value.startswith("\\\\") or os.path.exists(path)):  # noqa: PTH110
        return quoted(path)
    if parsed is None and multirun and "," in value:
        return ",".join(_as_typed(key, part, False) for part in value.split(","))
    if parsed is None or (parsed.is_sweep_override() and not multirun):
        return quoted(path)
    is_plain = parsed.is_sweep_override() or isinstance(parsed.value(), str | None)
    return value if is_plain or not is_folder else quoted(path)


def _expanded(override: str, folders: Folders) -> str:
    """Hydra globs only over a group, and takes a sweep over nothing for a success."""
    key, _, value = override.partition("=")
    if not (parsed := _parsed(value)) or not parsed.is_discrete_sweep():
        return override
    if isinstance(glob := parsed.value(), Glob):
        chooser = _CHOOSER.fullmatch(name := key.lstrip("+"))
        if names := glob.filter(list(group_files(chooser[1] if chooser else name, folders))):
            return f"{key}=choice({','.join(map(quoted, names))})" if chooser else override
    elif next(parsed.sweep_string_iterator(), None):
        return override
    raise UsageError(
        f"{override} gives no value, so no job would run; glob chooses among the names that "
        "--help lists for algorithms, markets and +experiment"
    )


def _refuse_sweep(key: str, value: str) -> None:
    if (parsed := _parsed(value)) and parsed.is_sweep_override():
        as_list = "write a list as [a,b], or " if key.lstrip("+") in _LIST_KEYS else ""
        raise UsageError(
            f"{key}={value} has several values; {as_list}add -m to make one run for each"
        )


def _parsed(value: str) -> Override | None:
    try:
        return OverridesParser.create().parse_overrides([f"key={value}"])[0]
    except HydraException:
        return None
