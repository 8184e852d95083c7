"""A deterministic learner's worst sequence of unit vectors: by trying them all, or by a search."""

import itertools
import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy.special import logsumexp, xlogy

from barrons.arrays import Ints
from barrons.game import play_block
from experiments.attacks.book import our_market
from experiments.attacks.trials import Trials
from experiments.attacks.verdict import TABLE, record_row, verdict
from experiments.config.component import Component
from experiments.config.schema import About
from experiments.markets.replay import encode
from experiments.studies.worst_case.search import climb, first_highest
from experiments.studies.worst_case.trace import traced
from experiments.sweep.cell import Cell, Outcome
from experiments.sweep.game import play_cell

UNREPEATABLE = "it is not deterministic: a replay gave another regret"

_REPLAY_TOLERANCE = 1e-7


def exhaustive(cell: Cell) -> Outcome:
    sequences = np.array(list(itertools.product(range(cell.n_assets), repeat=cell.horizon)))
    log_wealths = [_log_wealth(cell, winners) for winners in sequences]
    regrets = [_best(winners) - own for winners, own in zip(sequences, log_wealths, strict=True)]
    worst = first_highest(regrets)
    # A learner that cannot see ahead is a probability law on the sequences, so this is 1.
    total = {"sequences": [len(sequences)], "total_wealth": [math.exp(logsumexp(log_wealths))]}
    return _replayed(cell, sequences[worst], regrets[worst], {"wealths": total})


def search(cell: Cell) -> Outcome:
    score = partial(_regret, cell)
    starts = [_winners_of(cell, start) for start in cell.options["starts"]]
    worst = climb(score, starts, cell.n_assets, cell.options["trials"], cell.seed)
    table = {"start_regret": [max(map(score, starts))]}
    return _replayed(cell, worst, score(worst), {"starts": table})


def repeats(summary: dict[str, float], regret: float) -> bool:
    """Whether a replay gave the regret that was found."""
    return math.isclose(summary["regret"], regret, abs_tol=_REPLAY_TOLERANCE + summary["gap"])


def _best(winners: Ints) -> float:
    """On unit vectors the best CRP holds each asset as often as it wins."""
    counts = np.bincount(winners)
    return float(xlogy(counts, counts / len(winners)).sum())


def _log_wealth(cell: Cell, winners: Ints) -> float:
    rows = np.eye(cell.n_assets)[winners]
    log_payoffs = np.empty(len(rows))
    play_block(cell.build_learner(), rows, np.empty_like(rows), log_payoffs, 1)
    return float(log_payoffs.sum())


def _regret(cell: Cell, winners: Ints) -> float:
    return _best(winners) - _log_wealth(cell, winners)


def _winners_of(cell: Cell, start: dict[str, Any]) -> Ints:
    """Each round's best asset when the learner meets one of the run's markets."""
    market = Component(start["name"], start["target"], start["arguments"], About())
    return play_cell(replace(cell, market=market), block=cell.horizon).last.rows.argmax(axis=1)


def _replayed(cell: Cell, winners: Ints, regret: float, tables: dict[str, Any]) -> Outcome:
    """Store what the text of the sequence gives when it is played like any other market."""
    sequence, trials = encode(winners), Trials(cell)
    cell = replace(cell, market=our_market("replay", {"sequence": sequence}))
    if not repeats((game := play_cell(cell)).summary, regret):
        return Outcome("skipped", UNREPEATABLE)
    trials.play(cell.market)
    found = {"sequences": {"sequence": [sequence]}, TABLE: record_row(verdict(trials, {}))}
    return Outcome(game.status, "", game.summary, {**found, **tables, **traced(cell)})
