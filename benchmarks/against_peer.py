"""Our learners against universal-portfolios on nyse_o, on one thread: `make bench`."""

import math
from collections.abc import Callable
from typing import Any

from threadpoolctl import threadpool_limits

from barrons import AdaBarrons, best_crp, play
from baselines import EG, FTRL, ONS2006, UniversalPortfolio
from benchmarks.clock import timed
from benchmarks.numpy_ftrl import ftrl_log_wealth
from benchmarks.peers import ask_peer, peer_python
from benchmarks.tables import RACE_HEADER, markdown_table, race_cells
from experiments import load_dataset

THEIRS = ("ONS", "EG", "BCRP", "UP")


def main() -> None:
    python = peer_python(__doc__, "universal-portfolios")
    relatives = load_dataset("nyse_o").relatives

    def played(learner: Any, **settings: Any) -> Callable[[], float]:
        return lambda: play(learner, relatives, **settings).log_wealth

    races = [
        ("AdaBarrons", played(AdaBarrons), "ONS", 100),
        ("ONS2006", played(ONS2006), "ONS", 50),
        ("EG", played(EG), "EG", 100),
        ("best_crp", lambda: best_crp(relatives).log_wealth, "BCRP", 2),
        # Prior 1 is the law that the peer samples from.
        ("UniversalPortfolio", played(UniversalPortfolio, particles=10_000, prior=1), "UP", 1),
        ("FTRL", played(FTRL), "NumPy", 8),
    ]
    rivals = dict(zip(THEIRS, ask_peer(python, "peer_side", relatives, *THEIRS), strict=True))
    lines = []
    with threadpool_limits(1):
        rivals["NumPy"] = timed(
            lambda: ftrl_log_wealth(relatives), warm_up=lambda: ftrl_log_wealth(relatives[:20])
        )
        for name, call, against, target in races:
            ours, theirs = timed(call), rivals[against]
            wealths = [f"{math.exp(side.value):.4f}" for side in (ours, theirs)]
            lines.append([f"`{name}`", against, *race_cells(ours, theirs, target), *wealths])
    print(markdown_table(["Ours", "Against", *RACE_HEADER], lines, labels=2))


if __name__ == "__main__":
    main()
