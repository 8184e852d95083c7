"""From command-line overrides to a checked `Config`, and to the name of its folder."""

import dataclasses
import hashlib
import json
import logging
import re
from collections.abc import Sequence
from copy import deepcopy
from typing import Any, TypeGuard

from hydra.core.config_store import ConfigStore
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import MISSING, DictConfig, OmegaConf, open_dict
from omegaconf.errors import OmegaConfBaseException

from experiments.config.about import flattened, learner_about, market_about
from experiments.config.catalogue import CATALOGUE, Folders, compose_config, group_files, read_group
from experiments.config.clashes import clash
from experiments.config.command_line import CommandLine, prepared, refusal
from experiments.config.component import locate
from experiments.config.schema import OPERATIONAL_KEYS, About, Config, ParallelConfig, SolverConfig
from experiments.errors import UsageError, unknown

logger = logging.getLogger(__name__)

_BACKENDS = ("loky", "dask")
_FOLDER_NAME = re.compile(r"\w([\w.,=+-]*\w)?")


def load_config(overrides: Sequence[str], user_dir: Folders = None) -> tuple[Config, str]:
    """`checked_config` of these overrides, for a caller outside Hydra."""
    user_dir = user_dir or CommandLine([*overrides], []).folders
    try:
        register_schema(user_dir)
        words = [word for word in prepared(overrides) if "hydra.searchpath=" not in word]
        whole = compose_config("config", words, user_dir, with_hydra=True)
        with open_dict(whole):
            hydra = whole.pop("hydra")
        return checked_config(whole, hydra, user_dir)
    except (HydraException, OmegaConfBaseException) as error:
        raise refusal(error) from None


def register_schema(user_dir: Folders) -> None:
    """Give Hydra the schema, with every learner and market in it for overrides to reach."""
    groups = {group: read_group(group, user_dir) for group in CATALOGUE}
    if user_dir:  # Hydra would pass over a file that has the name of one of ours.
        for group in ("experiment", "solver", "parallel"):
            read_group(group, user_dir)
    schema = OmegaConf.structured(Config(**groups))  # type: ignore[arg-type]
    for key in (*CATALOGUE, "budgets"):  # Their keys need no plus, and are checked later.
        OmegaConf.set_struct(schema[key], False)
    ConfigStore.instance().store(name="schema", node=schema)


def sweeper_params(line: CommandLine) -> dict[str, str] | None:
    """`hydra.sweeper.params`, if the user's experiment is run as a multirun; else None."""
    words = [word for word in line.overrides if re.fullmatch(r"\+experiment=[\w.-]+", word)]
    if not (words and line.folders) or line.has("hydra.mode=RUN", "-sc", "--shell-completion"):
        return None
    hydra = compose_config("config", words, line.folders, with_hydra=True).hydra
    multirun = line.multirun or hydra.mode == RunMode.MULTIRUN
    return dict(hydra.sweeper.get("params") or {}) if multirun else None


def checked_config(composed: DictConfig, hydra: Any, user_dir: Folders) -> tuple[Config, str]:
    """The config, holding only the chosen learners and markets, and the name of the run.

    `hydra` is Hydra's own node of the config.
    """
    if (experiment := hydra.runtime.choices.get("experiment")) is None:
        names = ", ".join(read_group("experiment", user_dir))
        raise UsageError(f"name an experiment with +experiment=NAME; choose from: {names}")
    unchanged = compose_config("config", [f"+experiment={experiment}"], user_dir)
    config, listed = _as_config(composed), _as_config(unchanged)
    is_named = any(word.lstrip("+").startswith("name=") for word in hydra.overrides.task)
    asked = config.name if is_named else ""
    config.name = listed.name = experiment
    for key in config.options.keys() - listed.options.keys():
        raise unknown(f"option of {experiment}", key, listed.options)
    for key in config.budgets.keys() - config.algorithm.keys():
        raise unknown("algorithm in budgets", key, config.algorithm)
    for key in {*config.weights_on} - {*config.market, *map(str, _as_list(config.markets))}:
        if key not in _as_list(config.extra_markets):
            raise unknown("market in weights_on", key, config.market)
    _check_machinery(config, user_dir)

    for each in (config, listed):
        _normalise_numbers(each)
    for group in CATALOGUE:
        files: Any = read_group(group, user_dir)
        if "${" in repr(files):  # OmegaConf is slow to build so large a tree.
            files = OmegaConf.to_container(OmegaConf.create(files, parent=unchanged), resolve=True)
        earlier = [files, getattr(listed, group)]
        for each in (config, listed):
            _select(each, group, earlier)
    for key, value in flattened(dataclasses.asdict(config)):
        if value == MISSING:
            raise UsageError(f"{key} has no value; add {key}=VALUE")

    computed = computing_keys(config)
    is_own = computed == computing_keys(listed) and asked in ("", experiment)
    if asked and not is_own:
        _check_name(asked, user_dir)
    if is_own or (asked and hydra.mode != RunMode.MULTIRUN):  # Jobs must not share a folder.
        return config, asked or experiment
    digest = hashlib.sha256(json.dumps(computed, sort_keys=True).encode()).hexdigest()
    return config, f"{asked or experiment}-{digest[:8]}"


def _check_name(name: str, user_dir: Folders) -> None:
    if not _FOLDER_NAME.fullmatch(name):
        raise UsageError(
            f"name={name} must be one folder's name, of letters, digits, _ and -; output_dir "
            "says where it goes"
        )
    if name.casefold() in map(str.casefold, group_files("experiment", user_dir)):
        raise UsageError(f"name={name} would replace that experiment's own run; choose another")


def computing_keys(config: Config) -> dict[str, Any]:
    return {k: v for k, v in dataclasses.asdict(config).items() if k not in OPERATIONAL_KEYS}


def _check_machinery(config: Config, user_dir: Folders) -> None:
    solvers = [entry["name"] for entry in read_group("solver", user_dir).values()]
    if config.solver.name not in solvers:
        raise unknown("solver", config.solver.name, solvers)
    if config.parallel.backend not in _BACKENDS:
        raise unknown("parallel.backend", config.parallel.backend, _BACKENDS)
    if config.parallel.address is not None and config.parallel.backend != "dask":
        raise UsageError("parallel.address names a dask scheduler; add parallel=dask")


def _as_config(composed: DictConfig) -> Config:
    try:
        plain: Any = OmegaConf.to_container(composed, resolve=True)
    except OmegaConfBaseException as error:
        raise refusal(error) from None
    plain |= {
        "solver": SolverConfig(**plain["solver"]),
        "parallel": ParallelConfig(**plain["parallel"]),
    }
    return Config(**plain)


def _normalise_numbers(config: Config) -> None:
    config.n_assets = sorted({_whole("n_assets", n, 2) for n in _listed(config, "n_assets")})
    config.horizons = sorted({_whole("horizons", t, 2) for t in _listed(config, "horizons")})
    config.floors = sorted({_fraction("floors", f) for f in _listed(config, "floors")})
    config.fees = sorted({_fraction("fees", f) for f in _as_list(config.fees)})
    config.seeds = _whole("seeds (a count)", config.seeds, 1)
    _whole("curve_points", config.curve_points, 1)
    for key, seconds in {"max_cell_seconds": config.max_cell_seconds, **config.budgets}.items():
        if not seconds >= 0:
            raise UsageError(f"the limit for {key} must be a number of seconds, not {seconds}")
    if config.n_jobs == 0:
        raise UsageError("n_jobs must be a number of workers, or -1 for every core, not 0")
    if config.periods_per_year is not None and not config.periods_per_year > 0:
        raise UsageError("periods_per_year must be positive, such as 252 for trading days")


# Released commands set the keys of these, in experiments that now list the successor.
_SUCCESSORS = {"tuned_siege": "record"}


def _select(config: Config, group: str, earlier: list[dict[str, Any]]) -> None:
    """Keep the chosen entries of a catalogue, in order, each with a full `about` block.

    `earlier` is the catalogue as its files have it, and as the experiment does.
    """
    named = [*_listed(config, f"{group}s"), *_as_list(getattr(config, f"extra_{group}s"))]
    names = list(dict.fromkeys(map(str, named)))
    layers = [_with_classes(each, names) for each in (*earlier, getattr(config, group))]
    _, original, entries = layers
    names += [name for name in entries if name not in (*original, *names)]
    for name in entries.keys() - names:
        if entries[name] != original[name] and _SUCCESSORS.get(name) in names:
            names.append(name)
        elif entries[name] != original[name]:
            raise UsageError(f"{group}.{name} is set but not run; add extra_{group}s=[{name}]")

    chosen: dict[str, Any] = {}
    for name in names:
        if not _is_entry(entry := entries.get(name)):
            if name in original:
                raise UsageError(f"{group} {name} has no _target_; add `_target_: module.Class`")
            for key, value in entry.items() if isinstance(entry, dict) else ():
                if key != "about" and isinstance(value, dict):
                    path = f"{name}.{key}"
                    raise UsageError(f"{path} is set but not run; add extra_{group}s=[{path}]")
            raise unknown(group, name, original)
        if name not in earlier[1] and (hidden := clash(target := str(entry["_target_"]))):
            locate(target)  # which fails, unless we have that name too
            logger.warning("warning: %s is the suite's own: %s", target, hidden)
        history = [
            _checked(group, name, each[name]) for each in layers if _is_entry(each.get(name))
        ]
        about = learner_about(history, name) if group == "algorithm" else market_about(history)
        about.label = str(about.label or name)
        if about.label in (other["about"]["label"] for other in chosen.values()):
            about.label += f" [{name}]"
        chosen[name] = {**entry, "about": dataclasses.asdict(about)}
    setattr(config, group, chosen)
    setattr(config, f"{group}s", names)
    setattr(config, f"extra_{group}s", [])


def _with_classes(catalogue: dict[str, Any], names: list[str]) -> dict[str, Any]:
    """With an entry for each module.Class in `names`. Hydra nests its settings at each dot."""
    entries = deepcopy(catalogue)
    for name in names:
        if "." in name:
            own = {**entries.get(name, {}), **_taken(entries, name.split("."))}
            entries[name] = {"_target_": name, **own}
    return entries


def _taken(tree: dict[str, Any], path: list[str]) -> dict[str, Any]:
    """Remove the mapping at this path, with any that only led to it."""
    if not isinstance(branch := tree.get(path[0]), dict):
        return {}
    found = _taken(branch, path[1:]) if path[1:] else branch
    if found is branch or not branch:
        del tree[path[0]]
    return found


def _is_entry(value: Any) -> TypeGuard[dict[str, Any]]:
    return isinstance(value, dict) and "_target_" in value


def _checked(group: str, name: str, entry: dict[str, Any]) -> dict[str, Any]:
    place = f"{group}.{name}.about"
    if not isinstance(about := entry.get("about") or {}, dict):
        raise UsageError(f"{place} must hold keys and values, such as `label: My learner`")
    known = [field.name for field in dataclasses.fields(About)]
    for key in about.keys() - known:
        raise unknown(f"key in {place}", key, known)
    return {**entry, "about": about}


def _as_list(value: Any) -> list[Any]:
    if value is None:
        return []
    return value if isinstance(value, list) else [value]


def _listed(config: Config, key: str) -> list[Any]:
    if values := _as_list(getattr(config, key)):
        return values
    raise UsageError(f"{key} is empty; give at least one value")


def _whole(key: str, value: Any, least: int) -> int:
    if type(value) in (int, float) and value >= least and float(value).is_integer():
        return int(value)
    raise UsageError(f"{key} takes whole numbers of at least {least}, not {value!r}")


def _fraction(key: str, value: Any) -> float:
    if type(value) in (int, float) and 0 <= value < 1:
        return float(value)
    raise UsageError(f"{key} takes numbers from 0 up to but not including 1, not {value!r}")
