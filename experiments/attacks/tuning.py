"""A learner's best setting: the one whose worst regret is least, once that has been attacked hard.

The least of several lower bounds favours whichever was attacked worst.
"""

import inspect
import math
from dataclasses import replace
from typing import Any

from experiments.attacks.book import Record, Size, learner_text, our_market
from experiments.attacks.keeping import open_book
from experiments.attacks.search import ANY, Brief, brief, fixed_markets, search, search_seconds
from experiments.attacks.trials import SearchError
from experiments.attacks.verdict import LEEWAY, record_row, regret_on, verdict
from experiments.config.component import Component, evaluate, locate
from experiments.config.schema import About, Config
from experiments.errors import UsageError
from experiments.sweep.cell import Cell, Outcome
from experiments.sweep.game import play_cell
from experiments.sweep.plan import grid, within_budget

TABLE, MEASURE = "tuning", "tune"
GAMES, HARDER = "min(100, 36 + 1e5 / (N * T))", 5  # unless the options say otherwise


def tuning_cells(config: Config, tried: dict[str, dict[str, list[Any]]]) -> list[Cell]:
    """A cell for each size, and each learner in `tried`. A learner's settings move together."""
    market = {"record": {"_target_": our_market("leader", {}).target, "about": {}}}
    plain = replace(config, market=market, markets=[*market], algorithms=[*tried], seeds=1)
    cells, book = [], open_book(config)
    for cell in grid(replace(plain, measure=f"{__name__}.{MEASURE}")):
        games = evaluate(config.options.get("games", GAMES), N=cell.n_assets, T=cell.horizon)
        hard = games * evaluate(config.options.get("harder", HARDER))
        if not 0 <= games <= hard < math.inf:
            raise UsageError("options.games must be a count, and options.harder at least 1")
        settings = tried[cell.algorithm.name]
        if len({*map(len, settings.values())}) > 1:
            raise UsageError(f"{cell.algorithm.name}: give as many values for each setting tuned")
        changes = [
            dict(zip(settings, row, strict=True)) for row in zip(*settings.values(), strict=True)
        ]
        cell = replace(cell, options={"changes": [{}, *changes], "games": games, "hard": hard})
        starts, records = [], []
        for variant in variants(cell):
            Component.from_config(cell.algorithm.name, _entry(variant.algorithm))
            if not cell.skip:
                cell.algorithm.attempt(variant.build_learner)
            records.append(record := book.record(learner_text(variant.algorithm), Size.of(cell)))
            starts.append(brief(variant, book, [] if record else fixed_markets(), hard))
        known = [record for record in records if record]
        least = min(known, key=lambda record: record.regret, default=None)
        replay = least and len(known) == len(records) and least.games >= hard - 1
        cost = len(records) + (len(records) - len(known)) * (games + 12) + (not replay) * hard
        leeway = LEEWAY if least and replay and least.stable else math.inf
        options = {**cell.options, "starts": starts, "stable": [r and r.stable for r in records]}
        cell = replace(cell, options=options, leeway=leeway)
        cells.append(within_budget(config, cell, search_seconds(cell, cost)))
    return cells


def variants(cell: Cell) -> list[Cell]:
    """The learner as it is set, then with each change that makes it another."""
    learner, found = cell.algorithm, {learner_text(cell.algorithm): cell}
    for change in cell.options["changes"][1:]:
        about = About(cost=learner.about.cost, exact_up_to=learner.about.exact_up_to)
        changed = replace(learner, arguments={**learner.arguments, **change}, about=about)
        found.setdefault(learner_text(changed), replace(cell, algorithm=changed))
    return [*found.values()]


def tune(cell: Cell) -> Outcome:
    options, tried = cell.options, variants(cell)
    records: dict[int, Record] = {}
    faults: dict[int, str] = {}

    def attack(place: int, start: Brief, games: float) -> None:
        leads = [*([r.market, r.arguments] for r in records.values()), *start["leads"]]
        start = {**start, "leads": leads[: int(games // 2)]}
        try:
            records[place] = verdict(search(tried[place], start, {ANY: games}, len(leads)), start)
        except SearchError as error:  # A value that breaks the learner is a finding.
            records.pop(place, None)
            faults[place] = str(error)

    for place, (variant, start) in enumerate(zip(tried, options["starts"], strict=True)):
        if own := start["own"]:
            regret = regret_on(variant, our_market(own["market"], own["arguments"]))
            known = learner_text(variant.algorithm), Size.of(cell), regret
            records[place] = Record(*known, stable=options["stable"][place], **own)
        else:
            attack(place, start, options["games"])
    hardened = set()
    while records:
        chosen, best = min(records.items(), key=lambda item: item[1].regret)
        if chosen in hardened or best.games >= options["hard"] - 1:
            break
        own = {key: getattr(best, key) for key in ("market", "arguments", "games")}
        attack(chosen, {**options["starts"][chosen], "starts": [], "own": own}, options["hard"])
        hardened.add(chosen)
    else:
        return Outcome("failed", faults[0])

    setting = next(iter(options["changes"][-1]))
    rows = []
    for place, variant in enumerate(tried):
        broken = Record(learner_text(variant.algorithm), Size.of(cell), math.inf, 0, False, "", {})
        row = {name: values[0] for name, values in record_row(records.get(place, broken)).items()}
        row |= {"setting": setting, "value": _value(variant, setting), "as_set": place == 0}
        rows.append(row | {"chosen": place == chosen, "fault": faults.get(place, "-")})
    game = play_cell(replace(tried[chosen], market=our_market(best.market, best.arguments)))
    return Outcome(
        game.status, "", game.summary, {TABLE: {k: [r[k] for r in rows] for k in rows[0]}}
    )


def _entry(learner: Component) -> dict[str, Any]:
    return {"_target_": learner.target, **learner.arguments, "about": {}}


def _value(cell: Cell, setting: str) -> float | None:
    """As played: where the config leaves it to the learner, the learner may say what it chose."""
    parameter = inspect.signature(locate(cell.algorithm.target)).parameters.get(setting)
    given = cell.algorithm.arguments.get(setting, getattr(parameter, "default", None))
    for value in (given, getattr(cell.build_learner(), setting, None)):
        if isinstance(value, int | float):
            return float(value)
    return None
