"""A new winner at each power of 2, 4 or 16: when PAE+DONS and doubling learners start afresh."""

import itertools

import numpy as np

from experiments.attacks.phases import MOST_PHASES, attempt
from experiments.attacks.trials import Trials
from experiments.markets.campaign import Phase

ORDER, SHARE = 2, 0.05


def search(trials: Trials, _: np.random.Generator) -> None:
    n, horizon, floor = trials.size
    for step in (4, 2, 1):
        starts = [2**power - 1 for power in range(step, horizon.bit_length(), step)]
        lengths = [b - a for a, b in itertools.pairwise([0, *starts[1 - MOST_PHASES :], horizon])]
        rows = [tuple(1.0 if i == turn % n else floor for i in range(n)) for turn in range(n)]
        for order in (lengths, lengths[::-1]):  # Counted from the end, a switch comes too late.
            attempt(trials, [*map(Phase, order, itertools.cycle(rows))])
