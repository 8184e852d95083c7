"""Families of markets, the searches over them, and the record book."""

from collections.abc import Callable
from typing import Any

from experiments.attacks import search, verdict
from experiments.attacks.book import OURS, Record, read_book
from experiments.config.component import Component
from experiments.config.schema import About
from experiments.sweep.cell import Cell

__all__ = ["Record", "attack"]


def attack(
    learner: Callable[..., Any],
    n_assets: int,
    horizon: int,
    floor: float = 0.0,
    games: float = 300,
    **settings: Any,
) -> Record:
    """The worst market found for `learner(n_assets, horizon, **settings)`, in about `games` games.

    The search starts from the ten fixed markets and from the record book, and writes nothing.
    """
    if not (2 <= n_assets < horizon and 0 <= floor < 1 and games >= 0):
        raise ValueError("an attack needs 2 <= n_assets < horizon, 0 <= floor < 1 and games >= 0")
    # A cell finds its learner by name, and a notebook may give one name to class after class.
    globals()[name := f"learner_{id(learner)}"] = learner
    component = Component("learner", f"{__name__}.{name}", settings, About())
    starts = search.fixed_markets()
    cell = Cell(component, starts[0], n_assets, horizon, float(floor), 0, "newton", "", {})
    start = search.brief(cell, read_book(OURS), starts, games)
    return verdict.verdict(search.search(cell, start, {search.ANY: games}), start)
