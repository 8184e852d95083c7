"""How AdaBarrons's time grows from 1e5 to 1e6 rounds at N = 3: `python -m benchmarks.scaling`."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from barrons import AdaBarrons, play
from barrons.arrays import Floats
from benchmarks.tables import against_target, markdown_table
from experiments.markets.oblivious import LateSwitch
from experiments.markets.stochastic import LogNormal

N_ASSETS, SHORT, LONG = 3, 10**5, 10**6
SEEDS, PAIRS, SHORT_GAMES = range(3), 3, 3

# Each market, with the most that the time should grow.
MARKETS: dict[str, tuple[list[Callable[[int, int], Any]], float]] = {
    "late switch": ([LateSwitch], 15),
    "log-normal": ([partial(LogNormal, seed=seed) for seed in SEEDS], 15),
    "log-normal, switch at 0.6 T": (
        [partial(LogNormal, switch_at=0.6, seed=seed) for seed in SEEDS],
        20,
    ),
}


class Game(NamedTuple):
    seconds: float
    solves: int


def time_game(rows: Floats, eta: float | None, repeats: int = 1) -> Game:
    start = time.process_time()
    for _ in range(repeats):
        learner = AdaBarrons(N_ASSETS, len(rows), eta=eta)
        play(learner, rows)
    return Game((time.process_time() - start) / repeats, learner.leader_solves)


def growth(market: Callable[[int, int], Any], eta: float | None) -> tuple[float, Game, Game]:
    """The median pair. Its short games come just before its long one."""
    short, long = (market(N_ASSETS, horizon).rows(horizon) for horizon in (SHORT, LONG))
    time_game(short, eta)  # compiles
    pairs = [(time_game(short, eta, SHORT_GAMES), time_game(long, eta)) for _ in range(PAIRS)]
    return sorted((b.seconds / a.seconds, a, b) for a, b in pairs)[PAIRS // 2]


def main() -> None:
    lines = []
    for name, (markets, limit) in MARKETS.items():
        for eta in (None, 1.0):
            by_seed = [growth(market, eta) for market in markets]
            worst, short, long = max(by_seed)
            lines.append(
                [
                    name,
                    "paper's" if eta is None else f"{eta:g}",
                    against_target(", ".join(f"{each[0]:.1f}" for each in by_seed), worst > limit),
                    f"{limit}",
                    f"{1e3 * short.seconds:.0f} → {1e3 * long.seconds:.0f}",
                    f"{short.solves} → {long.solves}",
                ]
            )
    header = ["Market", "η", "Growth, by seed", "At most", "Worst seed, ms", "Its leader solves"]
    print(markdown_table(header, lines, labels=2))


if __name__ == "__main__":
    main()
