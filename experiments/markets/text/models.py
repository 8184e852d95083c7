"""What the counting models pay on a string of bytes, in one linear pass for each order."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from barrons.arrays import Floats, Ints
from barrons.jit import kernel

_BYTE_VALUES = 256


class Grouped(NamedTuple):
    """The rounds that have a context of one length: equal contexts together, earliest first."""

    rounds: NDArray[np.int32]
    groups: NDArray[np.int32]  # for each of those rounds, where its context's group starts


def model_names(longest_context: int) -> list[str]:
    return ["1/256", *(f"order {order}" for order in range(longest_context + 1))]


def probabilities(text: bytes, longest_context: int) -> Floats:
    """A row for each byte, and a column for each of `model_names`.

    The model of order k pays count(context, byte)/count(context) over the earlier rounds, where
    the context is the k bytes before. It pays 1/256 where it has no context, or a new one.
    """
    symbols = np.frombuffer(text, np.uint8)
    rows = np.full((len(text), longest_context + 2), 1 / _BYTE_VALUES)
    grouped = Grouped(np.arange(len(text), dtype=np.int32), np.zeros(len(text), np.int32))
    for order in range(min(longest_context + 1, len(text))):
        counts = np.bincount(symbols[order:], minlength=_BYTE_VALUES)
        longer = Grouped(*(np.empty(len(text) - order, np.int32) for _ in range(2)))
        owners, firsts = np.full(_BYTE_VALUES, -1), np.empty_like(counts)
        _pay(symbols, grouped, rows, order + 1, longer, counts.cumsum() - counts, owners, firsts)
        grouped = longer
    return rows


@kernel
def _pay(
    text: NDArray[np.uint8],
    grouped: Grouped,
    rows: Floats,
    column: int,
    longer: Grouped,
    free: Ints,
    owners: Ints,
    firsts: Ints,
) -> None:
    """Fill one order's column, and group the rounds for the next by a counting sort on the byte.

    A context with the byte that followed it is the next round's longer context, so a round's place
    in its new group is count(context, byte). For each byte, `free` is its next place in `longer`,
    `firsts` the start of its latest group there, and `owners` the context that opened that group.
    """
    group, seen = -1, 0
    for place in range(len(grouped.rounds)):
        t = grouped.rounds[place]
        if t == len(text):  # the context that the last byte leaves
            continue
        if grouped.groups[place] != group:
            group, seen = grouped.groups[place], 0
        byte = text[t]
        if owners[byte] != group:
            owners[byte], firsts[byte] = group, free[byte]
        if seen:
            rows[t, column] = (free[byte] - firsts[byte]) / seen
        longer.rounds[free[byte]], longer.groups[free[byte]] = t + 1, firsts[byte]
        free[byte] += 1
        seen += 1
