"""Decoys, for a learner that restarts: count the restarts that can be forced, then climb."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from experiments.attacks.book import Size
from experiments.attacks.phases import rounded
from experiments.attacks.trials import Trials

ORDER, SHARE = 3, 0.6
_PATIENCE, _BEHIND = 60, 0.6  # After so many turns, it gives up if this far behind the worst.


def search(trials: Trials, random: np.random.Generator) -> None:
    n = trials.size.n_assets
    if not any(trial.built.forced for trial in trials.ranked("decoy")):
        shapes = ((3, min(0.9, 2 / n)), (1, 0.9), (4.5, min(0.7, 2.5 / n)))
        if not [shape for shape in shapes if _probe(trials, rounded(shape[0] / n), shape[1])]:
            return
    for turn in itertools.count():
        best = trials.ranked("decoy")
        if turn > _PATIENCE and best[0].regret < _BEHIND * trials.ranked()[0].regret:
            return
        if random.random() < 0.04:
            depth = rounded(8 / n * 0.03 ** random.random())
            _probe(trials, depth, rounded(random.uniform(1 / n, 1)))
        parent = best[min(random.geometric(0.4), len(best)) - 1].market.arguments
        trials.attempt("decoy", _mutated(parent, trials.size, random))


def carried(arguments: dict[str, Any], old: Size, new: Size) -> Iterator[dict[str, Any]]:
    """Twice the rounds pay for one more restart, unless the floor allows no more."""
    moved = {key: value for key, value in arguments.items() if key != "floor"}
    for key in moved.keys() & {"depth", "favour", "low"} if old.n_assets != new.n_assets else ():
        moved[key] = rounded(min(moved[key] * old.n_assets / new.n_assets, max(moved[key], 0.9)))
    if moved.get("chase"):
        moved["chase"] = max(moved["chase"], new.floor)
    more = math.floor(math.log2(new.horizon / old.horizon) + 0.5)
    for change in dict.fromkeys((more, more + 1, more - 1, 0)):
        yield {**moved, "resets": max(1, arguments.get("resets", 1) + change)}


def _probe(trials: Trials, depth: float, favour: float) -> bool:
    shape = {"depth": depth, "resets": trials.size.horizon, "favour": favour}
    most = trials.attempt("decoy", shape).built.forced
    regrets = [-math.inf] * 2
    for resets in range(min(most, 60), 0, -1):  # The last ones leave no time for the chase.
        regrets.append(trials.attempt("decoy", {**shape, "resets": resets}).regret)
        if regrets[-1] < regrets[-2] < regrets[-3] and resets < most - 4:
            break
    return most > 0


def _mutated(parent: dict[str, Any], size: Size, random: np.random.Generator) -> dict[str, Any]:
    child = {key: value for key, value in parent.items() if key != "floor" and value is not None}
    keys = ("resets", "resets", "depth", "depth", "favour", "favour", "shrink", "low", "chase")
    for key in map(str, random.choice(keys, random.integers(1, 3))):
        step = random.normal() * 0.1 ** random.random()
        if key == "resets":
            child[key] = max(1, min(child.get(key, 1), 60) + int(random.choice((-2, -1, -1, 1, 1))))
        elif key == "chase":
            child[key] = max(size.floor, round(min(0.99, child.get(key, size.floor) + step / 4), 4))
        else:
            value = min(child.get(key, 0.5), 1 / size.n_assets if key == "low" else math.inf)
            child[key] = rounded(min(value * math.exp(step), 2.0 if key == "depth" else 1.0))
    return child
