"""One search: the book's markets, then the same on a shorter game, then each family in turn."""

import contextlib
import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from experiments.attacks.book import Book, Record, Size, learner_text, our_market
from experiments.attacks.families import families
from experiments.attacks.trials import OutOfGames, Trials
from experiments.config.component import Component
from experiments.config.schema import About
from experiments.sweep.cell import Cell
from experiments.sweep.cost import game_seconds

ANY = "any"  # in a budget, the games that the families share if it does not name them
Budget = Mapping[str, float]  # in games of T rounds, by family
Brief = dict[str, Any]  # where a search starts, as plain values

_SHORTER, _SHORTEST, _SCREEN_SHARE = 10, 300, 0.3
_MOST_LEADS = 60
_RANDOM = ("rare_event", "horse_race")
_FIXED = ["leader", "alternate", "comeback", "late_switch", "last_round", *_RANDOM]
_FIXED += ["starve", "ambush", "greedy"]
_SECONDS_A_GAME = 8e-4  # to propose a market, build a learner, and solve for the best CRP


def fixed_markets() -> list[Component]:
    """One draw of each. A record that starts from them is never under the main job's others."""
    return [our_market(name, {"seed": 0} if name in _RANDOM else {}) for name in _FIXED]


def brief(cell: Cell, book: Book, starts: list[Component], games: float, seed: int = 0) -> Brief:
    """The cell's own record, and as leads the nearest ones of any learner, carried to its size."""
    learner, size = learner_text(cell.algorithm), Size.of(cell)
    random = np.random.default_rng(seed)

    def distance(other: Record) -> float:
        kin = other.learner.partition("(")[0] == learner.partition("(")[0]
        axes = zip((3, 1, 0.7), other.size, size, strict=True)
        apart = sum(weight * abs(math.log10((a + 1e-4) / (b + 1e-4))) for weight, a, b in axes)
        return (
            apart + (0 if other.learner == learner else 0.7 if kin else 1.2) + random.random() / 2
        )

    near = (
        lead
        for other in sorted(book, key=distance)
        for lead in _carried(other.market, other.arguments, other.size, size)
    )
    leads: dict[str, Any] = {}
    for lead in itertools.takewhile(lambda _: len(leads) < min(games // 2, _MOST_LEADS), near):
        leads[repr(lead)] = lead
    own = book.record(learner, size)
    return {
        "own": own and {key: getattr(own, key) for key in ("market", "arguments", "games")},
        "starts": [[start.name, start.target, start.arguments] for start in starts],
        "leads": [*leads.values()],
        "screen": not any(r.learner == learner and r.size.horizon < size.horizon for r in book),
    }


def search(cell: Cell, start: Brief, budget: Budget, seed: int = 0) -> Trials:
    """The starts and the cell's own record are always played, beyond the budget.

    The cell's market, seed and solver play no part. Raises `SearchError` if a game does.
    """
    trials, random = Trials(cell), np.random.default_rng(seed)
    for name, target, arguments in start.get("starts", ()):
        trials.play(Component(name, target, arguments, About()))
    trials.stage, total = "book", sum(budget.values())
    if own := start.get("own"):
        trials.play(our_market(own["market"], own["arguments"]))
    end = trials.spent + total
    with _turn(trials, "book", total):
        for lead in start.get("leads", ()):
            trials.attempt(*lead)
    if start.get("screen", True) and cell.horizon // _SHORTER >= max(_SHORTEST, 10 * cell.n_assets):
        _screen(trials, budget, _SCREEN_SHARE * (end - trials.spent), end, seed)

    own_share = (end - trials.spent) / total if total else 0.0
    shared = budget.get(ANY, 0) * own_share
    for name, family in families().items():
        games = budget[name] * own_share if name in budget else shared * family.SHARE
        before = trials.spent
        with _turn(trials, name, games):
            family.search(trials, random)
        shared -= (name not in budget) * (trials.spent - before)
    return trials


def search_seconds(cell: Cell, games: float) -> float:
    """The rough cost of so many games."""
    return games * (
        _SECONDS_A_GAME + game_seconds(replace(cell, market=our_market("campaign", {})))
    )


def _screen(trials: Trials, budget: Budget, games: float, end: float, seed: int) -> None:
    """Spend `games` on shorter games, which buy more tries, and carry the best of those here."""
    if trials.settled or games < 1:
        return
    shorter = replace(trials.cell, horizon=trials.size.horizon // _SHORTER)
    scale = _SHORTER * games / sum(budget.values())
    down = _leads(trials, Size.of(shorter))
    found = search(shorter, {"leads": down}, {k: v * scale for k, v in budget.items()}, seed)
    trials.spent += found.rounds / trials.size.horizon
    trials.rounds += found.rounds
    with _turn(trials, "shorter", (end - trials.spent) / 2):
        for lead in _leads(found, trials.size):
            trials.attempt(*lead)


def _leads(trials: Trials, size: Size) -> list[Any]:
    """The worst market of each stage, at another size."""
    worst = {trial.stage: trial for trial in reversed(trials.ranked())}
    markets = [trial.market for trial in sorted(worst.values(), key=lambda t: -t.regret)[:3]]
    return [lead for m in markets for lead in _carried(m.name, m.arguments, trials.size, size)]


def _carried(name: str, arguments: dict[str, Any], old: Size, new: Size) -> Iterator[Any]:
    """Those forms of a market that are lawful at a new size. One with no family goes as it is."""
    forms = [{key: value for key, value in arguments.items() if key != "floor"}]
    if carry := getattr(families().get(name), "carried", None):
        kept = [arguments] * (old[:2] == new[:2] and old.floor >= new.floor)
        forms = [*kept, *([] if old == new else carry(arguments, old, new))]
    for form in forms:
        with contextlib.suppress(ValueError):
            our_market(name, form).build(**new._asdict(), seed=0)
            yield [name, form]


@contextlib.contextmanager
def _turn(trials: Trials, stage: str, games: float) -> Iterator[None]:
    trials.stage, trials.limit = stage, trials.spent + games + 1e-9
    with contextlib.suppress(OutOfGames):
        yield
    trials.limit = math.inf
