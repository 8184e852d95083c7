"""What a game will roughly cost, from the formulas in the config."""

import math
from dataclasses import dataclass
from typing import TypeVar

from experiments.config.component import evaluate, locate
from experiments.sweep.cell import Cell

Measure = TypeVar("Measure")


@dataclass(frozen=True)
class Demands:
    """What a measure needs beyond one streamed game. As a decorator, it says so of that measure."""

    nanoseconds: str = "0"  # a round, as a formula in N, T and R
    arrays: int = 0  # of T x N numbers, held at once
    curve: bool = True  # whether it solves for the best CRP at each of `curve_points`

    def __call__(self, measure: Measure) -> Measure:
        vars(measure)["demands"] = self
        return measure


def demands_of(cell: Cell) -> Demands:
    return getattr(locate(cell.wraps or cell.measure), "demands", Demands())


def distinct_rows(cell: Cell) -> int:
    rows = evaluate(cell.market.about.distinct_rows, N=cell.n_assets, T=cell.horizon)
    return int(min(rows, cell.horizon))


def game_seconds(cell: Cell, solver_cost: str | None = None) -> float:
    """The rounds of one game. With `solver_cost`, also the solves and the rest of the measure.

    That formula is the nanoseconds of one solve over R rows; a learner's own step has R = 0.
    """
    n_assets, horizon, rows = cell.n_assets, cell.horizon, distinct_rows(cell)
    size = {"N": n_assets, "T": horizon, "R": rows}
    a_round = evaluate(cell.algorithm.about.cost, **size)
    a_round += 12 + 7 * n_assets  # for the market and the ledger
    if hasattr(locate(cell.market.target), "respond"):
        a_round += 15 * n_assets
    once = rows * (200.0 + 40 * n_assets)  # to draw and to store each new row
    if solver_cost is not None:

        def solve(rows: float) -> float:
            return evaluate(solver_cost, **{**size, "R": rows})

        demands = demands_of(cell)
        a_round += evaluate(demands.nanoseconds, **size) + cell.algorithm.takes("solver") * solve(0)
        points = demands.curve * min(cell.options.get("curve_points", 0), horizon)
        # Half of a curve's points are evenly spaced, and half logarithmically.
        mean_round = horizon * (1 / 2 + 1 / math.log(horizon + 2)) / 2
        once += solve(rows) + points * solve(min(rows, mean_round))
    return 1e-9 * (a_round * horizon + once)
