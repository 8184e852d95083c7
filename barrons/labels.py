"""The labels of data frames and series, found without importing pandas, and how two sets pair."""

from collections.abc import Hashable, Sequence
from typing import Any

from barrons.frames import columns_of, is_columnar

Labels = Sequence[Hashable]


def is_market(values: object) -> bool:
    """Whether it has `.relatives`, other than as the name of a frame's column."""
    return not hasattr(values, "__array__") and hasattr(values, "relatives")


def asset_labels(values: object) -> Any:
    """The assets of a market or the columns of a frame, or None."""
    if is_columnar(values):
        return columns_of(values).assets
    return getattr(values, "assets" if is_market(values) else "columns", None)


def index_labels(values: object) -> Any:
    """The dates of a market or the index of a frame or a series, or None."""
    if is_columnar(values):
        return columns_of(values).dates
    index = getattr(values, "dates" if is_market(values) else "index", None)
    return None if callable(index) else index  # A list has a method of that name.


def merely_counts(labels: Labels) -> bool:
    """Whether these are the 0, 1, 2, ... that pandas makes up for data without labels."""
    return list(labels) == list(range(len(labels)))


def pairing(given: Labels | None, wanted: Labels | None, what: str) -> list[int] | None:
    """Where each wanted label stands among the given; None if the two pair by position.

    `what` names the two sides, for the error that follows if they do not hold the same labels.
    """
    if given is None or wanted is None:
        return None
    given, wanted = list(given), list(wanted)
    if given == wanted:
        return None
    place = {label: k for k, label in enumerate(given)}
    known = set(wanted)
    if place.keys() == known and len(known) == len(given) == len(wanted):
        return [place[label] for label in wanted]
    if merely_counts(given) or merely_counts(wanted):
        return None
    odd = [label for label in given + wanted if (label in place) != (label in known)]
    problem = f"only one of them has {odd[0]!r}" if odd else "they repeat a label, in other places"
    raise ValueError(
        f"{what} do not match: {problem}; give both the same labels, or pass .to_numpy() to pair "
        "them by position"
    )
