"""Times the learners of whichever commit is on PYTHONPATH, through what every release has.

Reads lines of "CLASS MARKET ROUNDS". Answers each with the CPU seconds of that game, and those of
the process so far. The market `first` is a user's first call, which also reads the regret.
"""

import sys
import time

import numpy as np

import barrons
import baselines

MARKETS = {
    "first": lambda random, rounds: random.lognormal(0, 0.1, (rounds, 3)),
    "repeating": lambda random, rounds: random.choice([[1.0, 0.5], [0.5, 1.0]], rounds),
    "daily": lambda random, rounds: random.lognormal(0, 0.02, (rounds, 10)),
}


def main() -> None:
    for line in sys.stdin:
        name, market, rounds = line.split()
        learner = getattr(barrons, name, None) or getattr(baselines, name)
        rows = MARKETS[market](np.random.default_rng(0), int(rounds))
        start = time.process_time()
        run = barrons.play(learner(rows.shape[1], len(rows)), rows)
        if market == "first":
            _ = run.regret
        end = time.process_time()
        print(end - start, end, flush=True)


if __name__ == "__main__":
    main()
