"""Hill climbing over sequences of winners."""

from collections.abc import Callable, Sequence

import numpy as np

from barrons.arrays import Ints
from experiments.attacks.families.edits import random_stretch

# Mirror images differ by rounding alone. The first of them is kept, on every machine.
TIE = 1e-10


def first_highest(scores: Sequence[float]) -> int:
    return int(np.argmax(np.asarray(scores) >= max(scores) - TIE))


def climb(
    score: Callable[[Ints], float], starts: Sequence[Ints], n_assets: int, trials: int, seed: int
) -> Ints:
    """Take the highest start, and keep each of `trials` random edits that raises its score."""
    random = np.random.default_rng(seed)
    scores = [score(start) for start in starts]
    chosen = first_highest(scores)
    best, highest = starts[chosen], scores[chosen]
    for _ in range(trials):
        edited = _edit(best, n_assets, random)
        if not np.array_equal(edited, best) and (value := score(edited)) > highest + TIE:
            best, highest = edited, value
    return best


def _edit(winners: Ints, n_assets: int, random: np.random.Generator) -> Ints:
    """Rewrite one stretch."""
    start, length = random_stretch(len(winners), random)
    edited = winners.copy()
    stretch = edited[start : start + length]
    rewrites = (
        lambda: random.integers(n_assets),
        lambda: (np.arange(length) + random.integers(n_assets)) % n_assets,
        lambda: np.roll(stretch, random.integers(length)),
        lambda: random.permutation(n_assets)[stretch],
        lambda: np.sort(stretch),
    )
    stretch[:] = rewrites[random.integers(len(rewrites))]()
    return edited
