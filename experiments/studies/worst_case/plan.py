"""Seeded attacks at every size; at floor 0, unit vectors too: searched, or every sequence."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from experiments.attacks.keeping import open_book
from experiments.attacks.search import ANY, brief, search_seconds
from experiments.config.component import Component, evaluate, locate
from experiments.config.schema import About, Config
from experiments.errors import UsageError, one_line
from experiments.markets.replay import MOST_ASSETS
from experiments.sweep.cell import Cell
from experiments.sweep.cost import game_seconds
from experiments.sweep.plan import grid, within_budget

_EXHAUSTIVE = "experiments.studies.worst_case.measure.exhaustive"
_ATTACK = "experiments.studies.worst_case.attack.attack"
_SECONDS_A_GAME = 1e-4  # to build a learner and enter its loop
# The measures choose the rows themselves: this only names their cells and prices a game.
_LEADER = "experiments.markets.oblivious.Leader"
_ANY_ROWS = Component("any_rows", _LEADER, {}, About(distinct_rows="min(5 * N, T)"))
# What a config gets for an option that it does not list.
_UNLISTED = {"games": 0, "siege_games": 0, "edits": 0, "fresh_seeds": 1}
_BUDGETS = {ANY: "games", "siege": "siege_games", "edits": "edits"}


def sequences(config: Config) -> list[Cell]:
    most = config.options["most_sequences"]
    if type(most) not in (int, float) or not most >= 0:
        raise UsageError(f"options.most_sequences takes a count, such as 10000, not {most!r}")
    market = {"unit_vectors": {"_target_": _LEADER, "about": {"distinct_rows": "N"}}}
    games = grid(replace(config, market=market, markets=list(market), seeds=1))
    starts = [_start(config, name) for name in config.markets]
    cells: list[Cell] = []
    for game in games:
        longest = game.horizon == config.horizons[-1]
        if not (longest or game.skip):
            game = replace(game, skip=_refusal(game))
        game = replace(game, options={"starts": starts, "traced": longest})
        if game.floor == 0 and game.n_assets <= MOST_ASSETS:
            cells += _on_unit_vectors(config, game)
        cells += _attacks(config, game)
    return cells


def _on_unit_vectors(config: Config, game: Cell) -> Iterator[Cell]:
    n, horizon, seconds = game.n_assets, game.horizon, _SECONDS_A_GAME + _seconds(config, game)
    if game.random_learner:
        game = replace(game, skip="it is random, so it has no one worst sequence")
    if horizon * math.log(n) < 64 and n**horizon <= config.options["most_sequences"]:
        yield within_budget(config, replace(game, measure=_EXHAUSTIVE), n**horizon * seconds)
    options = {**game.options, "trials": _count(config, "trials", game)}
    count = options["trials"] + 3 * len(options["starts"])
    for seed in range(config.seeds if options["trials"] else 0):
        climb = replace(game, seed=seed, options=options, leeway=math.inf)
        yield within_budget(config, climb, count * seconds)


def _attacks(config: Config, game: Cell) -> Iterator[Cell]:
    budget = {family: _count(config, key, game) for family, key in _BUDGETS.items()}
    if not (fresh := _count(config, "fresh_seeds", game)):
        raise UsageError("options.fresh_seeds came to 0; give a count, such as 10")
    starts, games = game.options["starts"], sum(budget.values())
    markets = [
        Component(each["name"], each["target"], each["arguments"], About()) for each in starts
    ]
    seconds = search_seconds(game, games + len(starts) + 8 * (fresh if game.random_learner else 1))
    # The worst of several searches would be picked on the seeds that score a random learner.
    for seed in range(1 if game.random_learner else config.seeds):
        start = brief(game, open_book(config), markets, games, seed)
        options = {**game.options, "start": start, "budget": budget, "fresh_seeds": fresh}
        cell = replace(game, market=_ANY_ROWS, measure=_ATTACK, options=options, seed=seed)
        yield within_budget(config, replace(cell, leeway=math.inf), seconds)


def _refusal(game: Cell) -> str:
    """Some tunings do not exist in very short games. One refused at the longest T is an error."""
    try:
        game.build_learner()
    except Exception as error:  # A user's class may raise anything.
        return f"it refuses this size ({one_line(error)})"
    return ""


def _count(config: Config, option: str, game: Cell) -> int:
    count = evaluate({**_UNLISTED, **config.options}[option], N=game.n_assets, T=game.horizon)
    if not 0 <= count < math.inf:
        raise UsageError(f"options.{option} came to {count:g}; give a count, such as 1000")
    return int(count)


def _start(config: Config, name: str) -> dict[str, Any]:
    """A market as plain values."""
    market = Component.from_config(name, config.market[name])
    if not (market.takes("n_assets") and market.takes("horizon")):
        raise UsageError(f"{name} has its own N and T, so it cannot start a search; leave it out")
    if hasattr(locate(market.target), "arrange"):
        raise UsageError(f"worst_case searches for itself, so leave {name} out of markets")
    for n, horizon, floor in itertools.product(config.n_assets, config.horizons, config.floors):
        built = market.attempt(
            partial(market.build, n_assets=n, horizon=horizon, floor=floor, seed=0)
        )
        if not market.takes("floor") and getattr(built, "floor", 0.0) < floor:
            raise UsageError(f"{name} does not keep to a floor of {floor:g}; leave it out")
    return {"name": name, "target": market.target, "arguments": market.arguments}


def _seconds(config: Config, game: Cell) -> float:
    return game_seconds(game, config.solver.cost)
