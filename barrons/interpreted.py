"""Kernels as plain Python, under NUMBA_DISABLE_JIT=1, with the arithmetic of compiled ones."""

import functools
import math
import types
from collections.abc import Callable
from typing import Any

import numpy as np


def interpreted(function: Callable[..., Any]) -> Any:
    """Run `function` so that overflow, ln 0 and the like give inf or NaN, and say nothing."""

    @functools.cache
    def bound() -> Callable[..., Any]:  # At the first call, when its module is whole.
        names = function.__globals__ | {"math": _QUIET_MATH}
        parts = function.__name__, function.__defaults__, function.__closure__
        return types.FunctionType(function.__code__, names, *parts)

    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        with np.errstate(all="ignore"):
            return bound()(*arguments, **keywords)

    return call


def _quiet(name: str) -> Callable[..., np.float64]:
    def call(*arguments: float) -> np.float64:  # Python's own float would refuse a division by 0.
        try:
            return np.float64(getattr(math, name)(*arguments))
        except (ValueError, OverflowError):
            return getattr(np, name)(*arguments)

    return call


_PARTIAL = ("exp", "expm1", "log", "log1p", "log2", "log10", "sqrt")
_QUIET_MATH = types.SimpleNamespace(**vars(math) | {name: _quiet(name) for name in _PARTIAL})
