"""Our empirical strategies against universal-portfolios, each at its defaults, on one thread."""

import math
from functools import partial

from threadpoolctl import threadpool_limits

import baselines
from barrons import play
from benchmarks.clock import timed
from benchmarks.peers import ask_peer, peer_python
from benchmarks.tables import RACE_HEADER, markdown_table, race_cells
from experiments import load_dataset

# By the first days of nyse_o that they play: the peer needs minutes for all of them.
RACES = {1000: ("PAMR", "OLMAR", "CWMR", "RMR"), 200: ("CORN",)}
TARGET = 5


def main() -> None:
    python = peer_python(__doc__, "universal-portfolios")
    lines = []
    for days, names in RACES.items():
        relatives = load_dataset("nyse_o").relatives[:days]
        for name, theirs in zip(
            names, ask_peer(python, "peer_side", relatives, *names), strict=True
        ):
            with threadpool_limits(1):
                ours = timed(partial(play, getattr(baselines, name), relatives))
            wealths = [f"{math.exp(log):.4g}" for log in (ours.value.log_wealth, theirs.value)]
            lines.append([f"`{name}`", f"{days:,}", *race_cells(ours, theirs, TARGET), *wealths])
    print(markdown_table(["Strategy", "Days", *RACE_HEADER], lines))


if __name__ == "__main__":
    main()
