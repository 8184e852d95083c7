"""A refusal offers only the options that were tried on the file, and read it."""

from collections.abc import Callable, Iterable
from typing import Any

from experiments.data.options import KINDS, POLICIES, listed

Cure = dict[str, Any]
MOST_TRIALS = 24


class Refusal(ValueError):
    """Each keyword lists values of an option that may cure it. A `Cure` sets several at once."""

    def __init__(self, problem: str, by_hand: str, *cures: Cure, **values: Iterable[Any]) -> None:
        super().__init__(f"{problem}; {by_hand}")
        self.problem, self.by_hand = problem, by_hand
        self.cures = [*cures, *({name: value} for name in values for value in values[name])]


def advised(refusal: Refusal, attempt: Callable[[Cure], tuple[str, list[str]]]) -> str:
    """`attempt` gives the size of the market and what was assumed. Cures may need further ones."""
    queue, sizes, other_faults = list(refusal.cures), {}, set()
    for _, cure in zip(range(MOST_TRIALS), queue, strict=False):
        try:
            size, assumptions = attempt(cure)
        except ValueError as error:
            if isinstance(error, Refusal) and error.problem != refusal.problem:
                queue += [cure | more for more in error.cures if not more.keys() & cure]
            other_faults.add(str(error))
            continue
        # A reading that doubts the very option is no cure.
        if not any(f"{name}=" in remark for name in cure for remark in assumptions):
            sizes[" with ".join(map(_spelled, cure.items()))] = size
    if not sizes:
        is_certain = len(other_faults) == 1 and str(refusal) not in other_faults
        return f"{refusal}; besides, {other_faults.pop()}" if is_certain else str(refusal)
    offers = [f"{c} ({size})" if len(set(sizes.values())) > 1 else c for c, size in sizes.items()]
    return f"{refusal.problem}; pass {', or '.join(offers)}, or {refusal.by_hand}"


def _spelled(option: tuple[str, Any]) -> str:
    name, value = option
    if isinstance(value, list):
        return f"{name}=[{listed([*map(repr, value)], 12)}]"
    meaning = {"kind": KINDS, "missing": POLICIES}.get(name, {}).get(value, "")
    return f"{name}={value!r} {meaning}".strip()
