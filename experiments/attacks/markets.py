"""Markets that depend on the learner. A plan asks each to `arrange` an ordinary cell."""

import math
from dataclasses import replace
from typing import Any

from barrons.checks import whole_number
from experiments.attacks.book import Record, Size, learner_text, our_market
from experiments.attacks.families.siege import settings_of
from experiments.attacks.keeping import fault_of, open_book
from experiments.attacks.search import ANY, brief, search, search_seconds
from experiments.attacks.verdict import LEEWAY, TABLE, record_row, verdict
from experiments.config.bounds import is_open
from experiments.config.component import evaluate, locate
from experiments.config.schema import Config
from experiments.errors import UsageError, one_line
from experiments.sweep.cell import LIGHTLY_SEARCHED, Cell, Outcome
from experiments.sweep.plan import within_budget
from experiments.sweep.theorems import cell_bound

SIEGES = "sieges"  # the table of `TunedSiege`

_found: dict[str, Any] = {}  # All of a random learner's seeds meet the one market.


class TunedSiege:
    """The worst siege that a search of `games` x T rounds finds. The book plays no part."""

    def __init__(
        self,
        n_assets: int,
        horizon: int,
        *,
        floor: float = 0.0,
        games: float | str,
        search_seed: int = 0,
    ) -> None:
        self.games = evaluate(str(games), N=n_assets, T=horizon)
        if not 1 <= self.games < math.inf:
            raise ValueError(
                f"games is {self.games:g} at N={n_assets} and T={horizon}; give at least 1, or "
                "leave this market out"
            )
        self.search_seed = whole_number("search_seed", search_seed, 0)

    def arrange(self, cell: Cell, config: Config) -> Cell:
        return self._searching(cell, "tuned_siege", {})

    def _searching(self, cell: Cell, measure: str, start: dict[str, Any]) -> Cell:
        plan = {"start": start, "games": self.games, "seed": self.search_seed}
        cell = replace(cell, seconds=search_seconds(cell, self.games), leeway=math.inf)
        return _wrapped(cell, measure, "leader", {}, plan)


class RecordMarket(TunedSiege):
    """The learner's market in the book. With none, a short search starts from those nearby."""

    def arrange(self, cell: Cell, config: Config) -> Cell:
        book = open_book(config)
        if (record := book.record(learner_text(cell.algorithm), Size.of(cell))) is None:
            leader, start = our_market("leader", {}), {}
            if not within_budget(config, cell, search_seconds(cell, self.games)).skip:
                start = brief(cell, book, [leader], self.games, self.search_seed)
            return self._searching(cell, "lightly_searched", start)
        try:
            record.component.build(**record.size._asdict(), seed=0)
        except ValueError as error:
            raise UsageError(f"{record.place}: {one_line(error)}") from None
        light = is_open(record.regret, cell_bound(cell)) and record.games < self.games - 1
        plan = {"record": vars(record), "light": light}
        cell = replace(cell, leeway=LEEWAY if record.stable else math.inf)
        return _wrapped(cell, "replayed", record.market, record.arguments, plan)


def replayed(cell: Cell) -> Outcome:
    record = Record(**cell.options["attack"]["record"])
    outcome = _on_record(cell, record, cell.options["attack"]["light"])
    if record.stable and cell.solver == "newton" and "regret" in outcome.summary:
        reasons = outcome.reason, fault_of(record, [outcome.summary["regret"]])
        return replace(outcome, reason="; ".join(filter(None, reasons)))
    return outcome


def lightly_searched(cell: Cell) -> Outcome:
    plan = cell.options["attack"]
    if (key := replace(cell, seed=0).key) not in _found or not cell.random_learner:
        trials = search(cell, plan["start"], {ANY: plan["games"]}, plan["seed"])
        _found[key] = verdict(trials, plan["start"])
    return _on_record(cell, _found[key], True)


def tuned_siege(cell: Cell) -> Outcome:
    plan = cell.options["attack"]
    if (key := replace(cell, seed=0).key) not in _found or not cell.random_learner:
        trials = search(cell, {}, {"siege": plan["games"]}, plan["seed"])
        worst = trials.ranked()[0]
        spared = trials.settled and worst.regret < math.inf
        _found[key] = settings_of(worst.built.phases, trials.size), trials.rounds, spared
    settings, rounds, spared = _found[key]
    row = {**settings, "rounds_searched": rounds, "spared": spared}
    outcome = _inner(cell, "siege", settings)
    return replace(outcome, tables={**outcome.tables, SIEGES: {k: [v] for k, v in row.items()}})


def _wrapped(cell: Cell, measure: str, name: str, arguments: dict[str, Any], plan: Any) -> Cell:
    return replace(
        cell,
        market=replace(our_market(name, arguments), name=cell.market.name),
        measure=f"{__name__}.{measure}",
        wraps=cell.measure,
        options={**cell.options, "attack": plan},
    )


def _inner(cell: Cell, name: str, arguments: dict[str, Any]) -> Outcome:
    """Under the market's own name, so that a replay command gives a random learner these draws."""
    market = our_market(name, arguments)
    return locate(cell.wraps)(replace(cell, market=market, measure=cell.wraps, wraps=""))


def _on_record(cell: Cell, record: Record, light: bool) -> Outcome:
    outcome = _inner(cell, record.market, record.arguments)
    if "regret" not in outcome.summary:
        return outcome
    row = record_row(replace(record, regret=outcome.summary["regret"]))
    return replace(outcome, reason=LIGHTLY_SEARCHED * light, tables={**outcome.tables, TABLE: row})
