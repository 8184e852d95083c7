"""What may be said of a learner or a market, decided from the settings that are played.

An `about` block describes the settings that it was written beside. When they change, by whatever
route, the label shows it and the bounds are withdrawn.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import pairwise
from typing import Any

from experiments.config.catalogue import read_group
from experiments.config.component import locate, parameters
from experiments.config.schema import BOUNDS, CLAIMS, About

Entry = dict[str, Any]

_CHANGED = "no bound is claimed for these settings"
_SUPPLIED = ("n_assets", "horizon", "seed", "solver")  # by the sweep, in place of their defaults
_NO_THEOREM_NAMES = {"seed", "solver"}
_NO_BOUNDS: Entry = dict.fromkeys(BOUNDS, "")


def about_for(entry: Entry, changes: Mapping[str, Any]) -> About:
    """The truth about a learner of `config.algorithm`, once these of its settings are changed."""
    return learner_about([entry, {**entry, **changes}], trusted=True)


def learner_about(layers: Sequence[Entry], name: str = "", trusted: bool = False) -> About:
    """The truth about the last of a learner's layers: its file, the experiment, the overrides.

    Each layer holds those before it. What it adds to `about` is its author's word.
    """
    first = layers[0]
    known = [first if trusted or first in _packaged("algorithm") else _introduced(first, name)]
    for before, layer in pairwise(layers):
        about = known[-1]["about"] if _bare(layer) == _bare(before) else _carried(known, layer)
        known.append(_restated(layer, about, before["about"]))
    return About(**known[-1]["about"])


def market_about(layers: Sequence[Entry]) -> About:
    """A market's label names a generator or a data set, and so outlives its other settings."""
    about = layers[0]["about"]
    for before, layer in pairwise(layers):
        if (source := _source(layer)) != _source(before):
            ours = (entry["about"] for entry in _packaged("market") if _source(entry) == source)
            about = next(ours, {"label": str(source[1] or source[0])})
        about = _restated(layer, about, before["about"])["about"]
    return About(**about)


def _source(market: Entry) -> tuple[Any, Any]:
    return market.get("_target_"), market.get("name")


def _restated(layer: Entry, about: Entry, inherited: Entry) -> Entry:
    stated = {key: value for key, value in layer["about"].items() if value != inherited.get(key)}
    if about.get("caveat") == _CHANGED and any(stated.get(key) for key in BOUNDS[:2]):
        about = {**about, "caveat": ""}  # Its author has a theorem for these settings.
    return {**layer, "about": {**about, **stated}}


def _introduced(entry: Entry, name: str) -> Entry:
    """A user's learner. Claims that came with a copy of one of our files are not its author's."""
    own, ours, about = entry["about"], _packaged("algorithm"), {}
    if kin := _kin(entry, ours):
        about = {**_carried(kin[:1], entry), "colour": "", "marker": ""}
    alike = [e for e in ours if all(own.get(k) == e["about"].get(k) for k in ("label", "colour"))]
    sources = [other["about"] for other in (*kin, *alike)]
    copied = {key: own[key] for key in CLAIMS for s in sources if own.get(key, ...) == s.get(key)}
    return _restated(entry, {**about, "label": name}, copied)


def _carried(known: Sequence[Entry], entry: Entry) -> Entry:
    """The `about` of the last known entry, as far as it is true of this one."""
    last = known[-1]
    looks = {key: last["about"].get(key, "") for key in ("colour", "marker")}
    if not (kin := _kin(entry, [*reversed(known), *_packaged("algorithm")])):
        return {**looks, "label": entry["_target_"]}
    if twins := [other for other in kin if not _differences(other, entry)]:
        return {**twins[0]["about"], **looks}
    about = {**kin[0]["about"], **looks, "label": _label(kin, entry)}
    for other in kin:
        if _differences(other, entry).keys() <= _NO_THEOREM_NAMES:
            return {**other["about"], **looks, "label": about["label"]}
    has_theorem = any(other["about"].get(key) for other in kin for key in ("caveat", *BOUNDS[:2]))
    return {**about, **_NO_BOUNDS, "caveat": _CHANGED if has_theorem else ""}


def _label(kin: Sequence[Entry], entry: Entry) -> str:
    """The first one's label with the changes. What it said of the old settings is said afresh."""
    label, shown = str(kin[0]["about"]["label"]), _differences(kin[0], entry)
    stem = re.sub(r"(, | \()[^,(]*=.*", "", label)
    if (family := stem.partition(", ")[0]) in (other["about"].get("label") for other in kin):
        stem = family
    if stem != label:
        plain = (other for other in kin if other["about"].get("label") == stem)
        shown = _differences(next(plain, {"_target_": entry["_target_"]}), entry) or shown
    return f"{stem} ({', '.join(f'{key}={value}' for key, value in shown.items())})"


def _kin(entry: Entry, others: Sequence[Entry]) -> list[Entry]:
    """Those of the same class, however its path is spelt."""
    target = locate(entry["_target_"])
    return [other for other in others if locate(other["_target_"]) is target]


def _differences(before: Entry, after: Entry) -> Entry:
    old, new = _played(before), _played(after)
    return {k: new.get(k, "default") for k in old | new if old.get(k, ...) != new.get(k, ...)}


def _played(entry: Entry) -> Entry:
    defaults = {
        key: parameter.default
        for key, parameter in parameters(entry["_target_"]).items()
        if parameter.default is not parameter.empty and key not in _SUPPLIED
    }
    settings = {key: value for key, value in _bare(entry).items() if key != "_target_"}
    return dict(flattened(defaults | settings))


def flattened(settings: Entry, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in settings.items():
        if isinstance(value, dict) and value:
            yield from flattened(value, f"{prefix}{key}.")
        else:  # As text, since a default may be an array, which has no truth value.
            plain = isinstance(value, bool | int | float | str | list | None)
            yield f"{prefix}{key}", value if plain else str(value)


def _bare(entry: Entry) -> Entry:
    return {key: value for key, value in entry.items() if key != "about"}


@cache
def _packaged(group: str) -> list[Entry]:
    return list(read_group(group).values())
