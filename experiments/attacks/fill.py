"""Fills the book for the published experiments: python -m experiments.attacks.fill"""

import argparse
import itertools
import math
import re
import time
from dataclasses import replace
from pathlib import Path

from threadpoolctl import threadpool_limits

from experiments.attacks import tuning
from experiments.attacks.book import OURS, Size, learner_text, read_book, write_book
from experiments.attacks.search import ANY, brief, fixed_markets, search, search_seconds
from experiments.attacks.trials import SearchError
from experiments.attacks.verdict import verdict
from experiments.config.component import evaluate, locate
from experiments.config.compose import load_config
from experiments.sweep.cell import Cell

_EXPERIMENTS = ("adversarial", "table", "tuning", "sensitivity", "lemmas", "real")
_GAIN = 0.003  # A search that gains this share gets more time in the next pass, and others less.


def wanted(experiments: list[str]) -> dict[str, Cell]:
    """A cell for each record that they replay, by a name; short games and high floors first."""
    cells: list[Cell] = []
    for name in experiments:
        config, _ = load_config([f"+experiment={name}"])
        for cell in locate(config.plan)(replace(config, budgets={}, max_cell_seconds=math.inf)):
            if cell.market.name == "record" and not (cell.skip or cell.random_learner):
                cells += tuning.variants(cell) if "changes" in cell.options else [cell]
    cells.sort(key=lambda cell: (cell.horizon, cell.n_assets, -cell.floor))
    return {"{} {} {} {:g}".format(learner_text(c.algorithm), *Size.of(c)): c for c in cells}


def fill(cells: dict[str, Cell], path: Path, seconds: float, turn: float) -> None:
    """In each pass a setting gets `turn` seconds, if a game takes 0.01 s, times its promise."""
    end, saved = time.process_time() + seconds, dict.fromkeys(cells, 0.0)
    promise: dict[str, float] = {}
    for name, cell in itertools.cycle(cells.items()):
        book, cost = read_book(path), search_seconds(cell, 1)
        held = book.record(learner_text(cell.algorithm), Size.of(cell))
        promise.setdefault(name, 0.2 if held and not held.arguments else 1.0)
        saved[name] += turn * promise[name] * math.sqrt(cost / 0.01)
        if time.process_time() > end or not any(promise.values()):
            return
        if held and saved[name] < 30 * cost:
            continue
        least = evaluate(tuning.GAMES, N=cell.n_assets, T=cell.horizon) - 6
        games, saved[name] = max(saved[name] / cost, 0 if held else least), 0.0
        seed = held.games if held else 0
        start = brief(cell, book, [] if held else fixed_markets(), games, seed)
        try:
            trials = search(cell, start, {ANY: games}, seed)
            record = verdict(trials, start)
        except SearchError as error:
            print(f"{name}: {error}", flush=True)
            promise[name] = 0
            continue
        write_book(path, [record])
        before = (
            held.regret if held else max(t.regret for t in trials.ranked() if t.stage == "markets")
        )
        gained = record.regret > before + _GAIN * abs(before)
        promise[name] = min(6, promise[name] * (1.6 if gained else 0.4)) * (not trials.settled)
        stage = trials.ranked()[0].stage
        print(
            f"{name}: {before:.6g} to {record.regret:.6g} in {games:.0f} games, {stage}", flush=True
        )


def main() -> None:
    parser = argparse.ArgumentParser("python -m experiments.attacks.fill", description=__doc__)
    parser.add_argument("experiments", nargs="*", default=_EXPERIMENTS)
    parser.add_argument("--seconds", type=float, default=600, help="of CPU time, in all (600)")
    parser.add_argument("--turn", type=float, default=0.5, help="seconds for one setting (0.5)")
    parser.add_argument("--only", default="", help="a pattern for 'LEARNER N T FLOOR'")
    parser.add_argument("--book", type=Path, default=OURS, help="the book to fill (ours)")
    given = parser.parse_args()
    cells = {k: cell for k, cell in wanted(given.experiments).items() if re.search(given.only, k)}
    with threadpool_limits(1):
        fill(cells, given.book, given.seconds, given.turn)


if __name__ == "__main__":
    main()
