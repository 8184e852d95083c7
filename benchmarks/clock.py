"""Timing that every environment can import: it needs the standard library alone."""

import statistics
import time
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

Value = TypeVar("Value")

# for the environment of a process that is timed
ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}


class Timed(NamedTuple, Generic[Value]):
    value: Value
    seconds: float


def timed(
    call: Callable[[], Value], *, warm_up: Callable[[], object] | None = None, budget: float = 0.5
) -> Timed[Value]:
    """Median CPU time of the calls that fill `budget` seconds, after `warm_up` or one more call."""
    (warm_up or call)()
    times: list[float] = []
    while sum(times) < budget:
        start = time.process_time()
        value = call()
        times.append(time.process_time() - start)
    return Timed(value, statistics.median(times))
