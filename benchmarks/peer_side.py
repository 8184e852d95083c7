"""Times universal-portfolios. Runs in its environment, without our package.

Usage: python -m benchmarks.peer_side RELATIVES.npy CLASS...
"""

import json
import sys

import numpy as np
import pandas as pd
from universal import algos

from benchmarks.clock import Timed, timed

WARM_UP_ROUNDS = 20  # It compiles nothing, so a few will do.
SETTINGS = {"UP": {"eval_points": 1e4}}


def log_wealth_and_time(name: str, relatives: np.ndarray) -> Timed[float]:
    strategy, settings = getattr(algos, name), SETTINGS.get(name, {})
    # Some take prices, which the peer's `run` would rebase to start at 1.
    prices = relatives.cumprod(axis=0) / relatives[0]
    frame = pd.DataFrame(prices if strategy.PRICE_TYPE == "raw" else relatives)
    # `weights` is the algorithm alone; `run` would add price conversion and a result object.
    weights, seconds = timed(
        lambda: strategy(**settings).weights(frame),
        warm_up=lambda: strategy(**settings).weights(frame.iloc[:WARM_UP_ROUNDS].copy()),
    )
    # Its CORN may invest less than everything; the rest is cash.
    return Timed(
        float(np.log1p((np.asarray(weights) * (relatives - 1)).sum(axis=1)).sum()), seconds
    )


if __name__ == "__main__":
    print(json.dumps([log_wealth_and_time(name, np.load(sys.argv[1])) for name in sys.argv[2:]]))
