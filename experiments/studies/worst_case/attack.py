"""The hard search at any size and floor, with what each of its stages reached."""

import json
import math
from dataclasses import replace
from statistics import fmean

from experiments.attacks import verdict as records
from experiments.attacks.search import search
from experiments.config.component import Component
from experiments.studies.worst_case.measure import UNREPEATABLE, repeats
from experiments.studies.worst_case.trace import traced
from experiments.sweep.cell import Cell, Columns, Outcome
from experiments.sweep.game import play_cell

TABLE = "attacks"


def attack(cell: Cell) -> Outcome:
    start, seeds = cell.options["start"], cell.options["fresh_seeds"] if cell.random_learner else 1
    trials = search(cell, start, cell.options["budget"], cell.seed)
    record = records.verdict(trials, start)
    worst = next(trial for trial in trials.ranked() if records.is_record(trial, record))
    summary = _scored(cell, worst.market, seeds)
    if not (cell.random_learner or repeats(summary, worst.regret)):
        return Outcome("skipped", UNREPEATABLE)
    found = {trial.stage: trial for trial in reversed(trials.ranked())} | {worst.stage: worst}
    table: Columns = {
        "attack": [*found],
        "regret": [
            _scored(cell, trial.market, seeds)["regret"] if cell.random_learner else trial.regret
            for trial in found.values()
        ],
        "chosen": [trial is worst for trial in found.values()],
        "scored_seeds": [seeds] * len(found),
        "found": [trial.market.name for trial in found.values()],
        "settings": [json.dumps(trial.market.arguments) for trial in found.values()],
    }
    row = records.record_row(replace(record, regret=summary["regret"]))
    picture = traced(replace(cell, market=worst.market, seed=0))
    status = "ruined" if summary["regret"] == math.inf else "ok"
    return Outcome(status, "", summary, {TABLE: table, records.TABLE: row, **picture})


def _scored(cell: Cell, market: Component, seeds: int) -> dict[str, float]:
    """What a run on this market gives: the mean over seeds that the search never met."""
    games = [play_cell(replace(cell, market=market, seed=seed)).summary for seed in range(seeds)]
    return {
        name: (max if name == "max_gradient" else fmean)([game[name] for game in games])
        for name in games[0]
    }
