"""The games of a search: one learner at one size, against market after market."""

import json
import math
from dataclasses import replace
from typing import Any, NamedTuple

from experiments.attacks.book import Size, our_market
from experiments.config.bounds import NEAR_BOUND
from experiments.config.component import Component
from experiments.errors import one_line
from experiments.sweep.cell import Cell
from experiments.sweep.game import play_cell
from experiments.sweep.ledger import Ledger
from experiments.sweep.stream import Block
from experiments.sweep.theorems import cell_bound

_NEAR_SHARE = 0.01  # of a proved bound; in a short game a nat is no small gain
_REPEAT = 0.05  # the price of asking again, in games, so that every search ends


class SearchError(Exception):
    """A game of the search raised."""


class OutOfGames(Exception):
    """Ends a family's turn, wherever its optimiser has got to."""


class Trial(NamedTuple):
    regret: float
    market: Component
    stage: str  # what proposed it
    built: Any  # the market, as the game left it
    least_weight: float  # the least that the learner ever gave an asset


class Trials:
    """Plays each market once, and none past `limit` or once there is nothing left to find."""

    def __init__(self, cell: Cell) -> None:
        # No run has the seed -1, so a random learner is scored on other draws.
        self.cell = replace(cell, seed=-1 if cell.random_learner else 0, solver="newton")
        self.size = Size.of(cell)
        self.stage, self.spent, self.limit = "markets", 0.0, math.inf
        self.settled = False  # by a ruin, or a regret near the proved bound
        self.rounds = 0  # played in all
        bound = cell_bound(cell)
        self._enough = bound - min(NEAR_BOUND, _NEAR_SHARE * bound) if bound < math.inf else bound
        self._played: dict[str, Trial] = {}

    @property
    def left(self) -> float:
        return self.limit - self.spent

    def ranked(self, name: str = "") -> list[Trial]:
        """Those on markets of this name, or all: the worst first, and of equals the earliest."""
        trials = (trial for trial in self._played.values() if name in ("", trial.market.name))
        return sorted(trials, key=lambda trial: -round(trial.regret, 9))

    def attempt(self, name: str, arguments: dict[str, Any]) -> Trial:
        if self.settled or self.left < 1:
            raise OutOfGames
        return self.play(our_market(name, arguments))

    def play(self, market: Component) -> Trial:
        """Whatever the budget."""
        if (key := json.dumps([market.name, market.arguments])) in self._played:
            self.spent += _REPEAT
            return self._played[key]
        weights = []

        def watch(block: Block, _: Ledger) -> None:
            weights.append(block.portfolios.min())

        try:
            game = play_cell(replace(self.cell, market=market), watch)
        except Exception as error:  # A user's learner may raise anything.
            words = [f"market.{market.name}.{k}={v}" for k, v in market.arguments.items()]
            raise SearchError(
                "{}; the search met this at markets=[{}] n_assets={} horizons={} floors={} ".format(
                    one_line(error), market.name, *self.size
                )
                + " ".join(word for word in words if not word.endswith("=None"))
            ).with_traceback(error.__traceback__) from None
        trial = Trial(game.summary["regret"], market, self.stage, game.market, min(weights))
        self._played[key] = trial
        self.spent += 1
        self.rounds += self.size.horizon
        self.settled |= trial.regret >= self._enough
        return trial
