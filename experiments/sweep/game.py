"""The one way to play a cell: its learner against its market, judged by its solver."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from barrons.game import BLOCK
from experiments.sweep.cell import Cell
from experiments.sweep.ledger import Ledger
from experiments.sweep.stream import Block, settle, stream

Watch = Callable[[Block, Ledger], None]


@dataclass(frozen=True)
class Game:
    status: str
    summary: dict[str, float]  # its row of summary.csv
    seconds: float
    last: Block  # the whole game, if a block is as long as that
    learner: Any = None  # These two are as the game left them.
    market: Any = None


def play_cell(
    cell: Cell, watch: Watch | None = None, stops: Iterable[int] = (), block: int = BLOCK
) -> Game:
    """`watch` sees each block once it is in the ledger. A block ends at every round in `stops`."""
    learner, market = cell.build_learner(), cell.build_market()
    game = account(cell, stream(learner, market, cell.n_assets, cell.horizon, block), watch, stops)
    return replace(game, learner=learner, market=market)


def account(
    cell: Cell, blocks: Iterable[Block], watch: Watch | None = None, stops: Iterable[int] = ()
) -> Game:
    """The result of rounds that have been played."""
    ledger, seconds, ends = Ledger(cell.n_assets, cell.solver), 0.0, sorted(stops)
    for block in blocks:
        seconds += block.seconds
        first, last = block.start, block.start + len(block.rows)
        inner = ends[bisect_right(ends, first) : bisect_left(ends, last)]
        for start, stop in pairwise([first, *inner, last]):
            rows, portfolios, logs = (array[start - first : stop - first] for array in block[1:4])
            ledger.enter(rows, logs)
            if watch:
                watch(Block(start, rows, portfolios, logs, 0.0), ledger)
    return Game(*settle(ledger, cell), seconds, block)
