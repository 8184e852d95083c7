"""From a search to a record. A chaotic game's regret is luck, so it counts by its least replay."""

import json
import math
from dataclasses import replace
from statistics import fmean
from typing import Any

from experiments.attacks.book import Record, beats, learner_text
from experiments.attacks.search import Brief
from experiments.attacks.trials import Trial, Trials
from experiments.config.component import Component
from experiments.markets.campaign import Campaign, write_phases
from experiments.sweep.cell import Cell, Columns
from experiments.sweep.game import play_cell

TABLE = "records"
LEEWAY = 1e-5  # relative: how far another machine's rounding may move a stable record's regret

_NUDGES = (1e-15, 3e-15)  # added to every payment under 1
_STABLE = 1e-8  # relative
_CHAOS_PRICE = 0.97  # A stable market that comes this near is preferred.
_FINALISTS, _CONFIRMING_SEEDS = 5, range(-2, -7, -1)


def verdict(trials: Trials, start: Brief) -> Record:
    """The worst market that holds up. Only a higher regret displaces the cell's own record."""
    ranked, own = trials.ranked(), start.get("own") or {}
    held = [t for t in ranked if [t.market.name, t.market.arguments] == [*own.values()][:2]]
    rivals = [trial for trial in ranked if not held or beats(trial.regret, held[0].regret)]
    # The best of each stage too: a chaotic stage's luckiest would crowd out all others.
    by_stage = {trial.stage: trial for trial in reversed(rivals)}
    finalists = [t for t in rivals if t is by_stage[t.stage] or any(t is r for r in rivals[:2])]
    best, highest = None, -math.inf
    for trial in [*finalists[:_FINALISTS], *held]:
        if best is None or beats(trial.regret, highest):
            regret, score, stable = _confirmed(trials, trial)
            if best is None or score > highest:
                best, highest = (regret, stable, trial.market), score
    assert best is not None
    regret, stable, market = best
    games = own.get("games", 0) + round(trials.rounds / trials.size.horizon)
    learner = learner_text(trials.cell.algorithm)
    return Record(learner, trials.size, regret, games, stable, market.name, _given(market))


def is_record(trial: Trial, record: Record) -> bool:
    return (trial.market.name, _given(trial.market)) == (record.market, record.arguments)


def record_row(record: Record) -> Columns:
    """How a run stores the market that it played, with the regret that it gave there."""
    row = {key: getattr(record, key) for key in ("learner", "regret", "games", "stable")}
    row |= {"found": record.market, "settings": json.dumps(record.arguments)}
    return {name: [value] for name, value in row.items()}


def regret_on(cell: Cell, market: Component, seed: int = 0) -> float:
    return play_cell(replace(cell, market=market, seed=seed)).summary["regret"]


def _given(market: Component) -> dict[str, Any]:
    return {key: value for key, value in market.arguments.items() if value is not None}


def _confirmed(trials: Trials, trial: Trial) -> tuple[float, float, bool]:
    """Its regret, the score that ranks it, and whether it is stable."""
    cell, market = trials.cell, trial.market
    if cell.random_learner:  # A search can fit itself to one draw.
        mean = fmean(regret_on(cell, market, seed) for seed in _CONFIRMING_SEEDS)
        return mean, mean, False
    if trial.regret == math.inf or not (market.takes("floor") or "floor" in market.arguments):
        return trial.regret, trial.regret, True
    if trial.least_weight < 1e-9:  # A nudge would be no small change to such a payoff.
        return trial.regret, trial.regret, not hasattr(trial.built, "respond")
    regrets = [trial.regret, *(regret_on(cell, _nudged(cell, trial, n)) for n in _NUDGES)]
    if max(regrets) - min(regrets) <= _STABLE * max(1, abs(trial.regret)):
        return trial.regret, trial.regret, True
    return trial.regret, _CHAOS_PRICE * min(regrets), False


def _nudged(cell: Cell, trial: Trial, nudge: float) -> Component:
    market = trial.market
    if isinstance(trial.built, Campaign):
        phases = [
            p._replace(
                row=tuple(min(1.0, r + nudge) for r in p.row), strike=min(1, p.strike + nudge)
            )
            for p in trial.built.phases
        ]
        target = f"{Campaign.__module__}.{Campaign.__name__}"
        return replace(market, target=target, arguments={"phases": write_phases(phases)})
    paid = {"floor": cell.floor} | _given(market)
    nudged = {key: paid[key] + nudge for key in paid.keys() & {"floor", "chase"}}
    return replace(market, arguments={**market.arguments, **nudged})
