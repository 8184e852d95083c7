"""From a class, an instance or a config name to a learner, and to what is true of it."""

import copy
import inspect
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from barrons.arrays import Floats
from barrons.base import given_arguments
from barrons.game import built
from barrons.restarting import Restarting
from experiments.config.about import about_for
from experiments.config.catalogue import read_group
from experiments.config.component import Component, locate
from experiments.config.schema import About
from experiments.errors import unknown
from experiments.markets.fixed import FixedMarket
from experiments.sweep.cell import MARKET_FLOOR

Configs = dict[str, dict[str, Any]]


@dataclass
class Entrant:
    name: str  # of its class or its config, as the user wrote it
    about: About
    notes: list[str] = field(default_factory=list)
    learner: Any = None
    error: Exception | None = None


def entrants(learners: Any, rows: Floats) -> dict[str, Entrant]:
    """Each learner, built for these rows, by its label."""
    if isinstance(learners, str) or not isinstance(learners, Iterable):
        learners = [learners]
    labelled = isinstance(learners, Mapping)
    pairs = [*learners.items()] if labelled else [(None, learner) for learner in learners]
    if not pairs:
        raise ValueError("there are no learners to compare; give a list, such as ['eg', 'ons']")
    configs = read_group("algorithm")
    for _, given in pairs:
        if isinstance(given, str) and given not in configs:
            raise unknown("learner", given, configs)

    entered: dict[str, Entrant] = {}
    for key, given in pairs:
        entrant = _entrant(given, configs, rows)
        label = stem = str(key) if labelled else entrant.about.label
        copies = 1
        while label in entered:
            copies += 1
            label = f"{stem} ({copies})"
        entrant.about = replace(entrant.about, label=label)
        if any(other.about.colour == entrant.about.colour for other in entered.values()):
            entrant.about = replace(entrant.about, colour="", marker="")
        entered[label] = entrant
    return entered


def _entrant(given: Any, configs: Configs, rows: Floats) -> Entrant:
    name = given if isinstance(given, str) else _name(given)
    entrant = Entrant(name, About(**configs[name]["about"]) if given is name else About(name))
    try:
        if isinstance(given, str):
            _build_config(entrant, configs[given], rows)
        else:
            learner = built(given, len(rows), rows.shape[1], {})
            # Running a notebook's cell again must find an instance as it was.
            entrant.learner = copy.deepcopy(learner) if learner is given else learner
            _describe(entrant, configs, len(rows))
    except Exception as error:  # A user's class may raise anything.
        entrant.error = error
    return entrant


def _name(given: Any) -> str:
    """Of a class or a function, even inside a `partial` or a `Restarting`; or of an instance's."""
    inner = given.make if isinstance(given, Restarting) else getattr(given, "func", given)
    return getattr(inner, "__name__", type(inner).__name__)


def _build_config(entrant: Entrant, entry: dict[str, Any], rows: Floats) -> None:
    if entry.get("floor") == MARKET_FLOOR:
        entry = {**entry, "floor": FixedMarket(rows).floor}
        entrant.notes.append(f"tuned to the market's floor of {entry['floor']:.3g}, in hindsight")
    component = Component.from_config(entrant.name, entry)
    entrant.learner = component.build(n_assets=rows.shape[1], horizon=len(rows))


def _describe(entrant: Entrant, configs: Configs, n_rounds: int) -> None:
    """One of our learners is labelled, drawn and marked as the experiments would its settings."""
    learner = entrant.learner
    restarting = isinstance(learner, Restarting)
    inner = learner.current if restarting else learner
    entrant.about = About(type(inner).__name__)
    kin = {name: e for name, e in configs.items() if locate(e["_target_"]) is type(inner)}
    if kin and (arguments := given_arguments(inner)) is not None:
        settings = _defaults(type(inner)) | arguments
        settings = {key: settings[key] for key in settings if key not in ("n_assets", "horizon")}
        twin = next((e for e in kin.values() if _configures(e, inner, settings)), None)
        first = next(iter(kin.values()))
        changes = {key: settings[key] for key in settings if key in arguments or key in first}
        entrant.about = About(**twin["about"]) if twin else about_for(first, changes)
        entrant.notes += [
            f"not told the market's floor, as the config {name!r} is"
            for name, entry in kin.items()
            if entry.get("floor") == MARKET_FLOOR and settings["floor"] is None
        ]
    if restarting:
        entrant.about.label += ", no horizon"
    elif getattr(learner, "horizon", None) not in (None, n_rounds):
        entrant.notes.append(f"told a horizon of {learner.horizon}")
    if played := getattr(learner, "rounds_played", 0):
        entrant.notes.append(f"had played {played} rounds before")


def _defaults(cls: type) -> dict[str, Any]:
    parameters = inspect.signature(cls).parameters
    return {name: p.default for name, p in parameters.items() if p.default is not p.empty}


def _configures(entry: dict[str, Any], learner: Any, settings: dict[str, Any]) -> bool:
    """Whether the config has these settings, or spells out what a None among them came to."""
    wanted = _defaults(type(learner)) | entry
    return all(
        repr(wanted[key]) in (repr(value), value is None and repr(getattr(learner, key, None)))
        for key, value in settings.items()
    )
