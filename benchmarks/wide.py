"""A round's cost in wide markets, against its limit: `python -m benchmarks.wide`.

The limit is one rank-one update and one product with a symmetric N x N matrix, by BLAS.
"""

import argparse
import statistics
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.linalg import blas
from threadpoolctl import threadpool_limits

from barrons import AdaBarrons, play
from barrons.arrays import Floats
from barrons.learner import CompiledLearner
from baselines import ONS, ONS2006
from benchmarks.tables import against_target, markdown_table
from experiments.markets.stochastic import LogNormal

HORIZON, FIRST_ROUNDS = 2520, 300
TARGET_WIDTHS = range(450, 501)
REPEATS, LIMIT_ROUNDS = 3, 200

# Each learner, with the most that a round should cost at the target widths.
LEARNERS: dict[str, tuple[Callable[[int, int], CompiledLearner], float]] = {
    "`AdaBarrons`": (AdaBarrons, 3),
    "`AdaBarrons(eta=0.3)`": (partial(AdaBarrons, eta=0.3), 10),
    "`ONS2006`": (ONS2006, 10),
    "`ONS(floor=0.5)`": (partial(ONS, floor=0.5), 30),
}


def limit_seconds(rows: Floats) -> float:
    matrix = np.eye(rows.shape[1], order="F")
    start = time.process_time()
    for row in rows[:LIMIT_ROUNDS]:
        blas.dsyr(1.0, row, a=matrix, overwrite_a=True)
        blas.dsymv(1.0, matrix, row)
    return (time.process_time() - start) / LIMIT_ROUNDS


def round_seconds(learner: CompiledLearner, rows: Floats) -> float:
    start = time.process_time()
    play(learner, rows)
    return (time.process_time() - start) / len(rows)


def table_row(n_assets: int, rows: Floats) -> list[str]:
    """Each ratio is the median of a few games, each against the limit timed just before it."""
    limits, cells = [], []
    for build, target in LEARNERS.values():
        play(build(n_assets, HORIZON), rows[:2])  # compiles
        ratios = []
        for _ in range(REPEATS):
            limits.append(limit_seconds(rows))
            ratios.append(round_seconds(build(n_assets, HORIZON), rows) / limits[-1])
        ratio = statistics.median(ratios)
        cells.append(against_target(f"{ratio:.1f}", n_assets in TARGET_WIDTHS and ratio > target))
    return [f"{n_assets:,}", f"{len(rows):,}", f"{1e6 * statistics.median(limits):.1f}", *cells]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--assets", type=int, nargs="+", default=[36, 100, 500])
    parser.add_argument("--volatility", type=float, default=0.02)
    arguments = parser.parse_args()
    lines = []
    with threadpool_limits(1):
        for n_assets in arguments.assets:
            market = LogNormal(n_assets, HORIZON, volatility=arguments.volatility, edge=0.0005)
            rows = market.rows(HORIZON)
            lines += [table_row(n_assets, rows[:count]) for count in (FIRST_ROUNDS, HORIZON)]
    lines.append(["At most, 450 to 500", "", "", *(f"{most:g}" for _, most in LEARNERS.values())])
    print(markdown_table(["N", "Rounds", "Limit, µs", *LEARNERS], lines))


if __name__ == "__main__":
    main()
