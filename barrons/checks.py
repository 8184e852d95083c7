"""Validation at the public edge. Everything behind it trusts its arguments."""

import math
import sys
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from barrons.arrays import Floats
from barrons.frames import columns_of, is_columnar

SIMPLEX_TOLERANCE = 1e-9


def whole_number(name: str, value: object, least: int) -> int:
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        if number.is_integer() and number >= least:
            return int(value)  # type: ignore[call-overload]
    raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")


def in_range(name: str, value: object, most: float = math.inf, *, zero: bool = False) -> float:
    """Return `value` as a finite float in (0, most], or in [0, most] if `zero` is allowed."""
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        if math.isfinite(number) and number <= most and (number >= 0 if zero else number > 0):
            return number
    upper = "inf)" if math.isinf(most) else f"{most:g}]"
    raise ValueError(f"{name} must be a number in {'[' if zero else '('}0, {upper}, not {value!r}")


def as_relatives(relatives: ArrayLike, n_assets: int | None = None, first_round: int = 1) -> Floats:
    """Return a checked T x N array, in the one layout that the kernels are compiled for."""
    rows = as_floats("price relatives", relatives)
    if rows.ndim != 2 or rows.size == 0:
        raise ValueError(
            f"price relatives must have a row per round and a column per asset, not shape "
            f"{rows.shape}"
        )
    if n_assets is not None and rows.shape[1] != n_assets:
        raise ValueError(
            f"got {rows.shape[1]} price relatives a round for {n_assets} assets; give one per asset"
        )
    least = rows.min()
    if not (least >= 0 and rows.max() < math.inf):
        t, i = np.argwhere(~(np.isfinite(rows) & (rows >= 0)))[0]
        value = "nan, or missing" if math.isnan(rows[t, i]) else rows[t, i]
        raise ValueError(
            f"the price relative of asset {i + 1} in round {first_round + t} is {value}; "
            "give finite, nonnegative ratios of closing to opening price"
        )
    if least == 0 and not (paying := rows.any(axis=1)).all():
        raise ValueError(
            f"all price relatives in round {first_round + paying.argmin()} are zero, which ruins "
            "every portfolio; drop that round"
        )
    return rows


def as_round(relatives: ArrayLike, n_assets: int, round_number: int) -> Floats:
    """Return one round's checked relatives, as a 1 x N block."""
    row = as_floats("price relatives", relatives)
    if row.ndim == 2 and len(row) == 1 and hasattr(relatives, "columns"):
        row = row[0]  # A frame of polars or Arrow has no other kind of labelled row.
    if row.ndim != 1:
        raise ValueError(
            f"one round's price relatives must be a vector of {n_assets}, not shape {row.shape}; "
            "use play() for many rounds"
        )
    return as_relatives(row[None, :], n_assets, round_number)


def as_portfolio(name: str, weights: ArrayLike, n_assets: int) -> Floats:
    portfolio = as_floats(name, weights)
    if portfolio.shape != (n_assets,):
        problem = f"has shape {portfolio.shape}"
    elif not portfolio.min() >= 0:
        asset = np.argmin(portfolio >= 0)
        problem = f"gives asset {asset + 1} the weight {portfolio[asset]}"
    elif not abs(portfolio.sum() - 1) <= SIMPLEX_TOLERANCE:
        problem = f"sums to {portfolio.sum():.12g}"
    else:
        return portfolio
    raise ValueError(
        f"{name} is off the simplex: it {problem}; "
        f"give {n_assets} nonnegative weights that sum to 1"
    )


def as_floats(name: str, values: ArrayLike) -> Floats:
    """Return an array of doubles, with NaN where a frame has a missing value."""
    if is_columnar(values):
        return columns_of(values).numbers
    if np.ma.is_masked(values):
        raise ValueError(f"{name} must have no masked entries; fill or drop them")
    try:
        array = np.asarray(values)
        if array.dtype.kind in "cmM":
            raise TypeError("they are complex" if array.dtype.kind == "c" else "they are times")
        if array.dtype == object and (pandas := sys.modules.get("pandas")):
            array = np.where(pandas.isna(array), math.nan, array)
        return np.require(array, np.float64, ["C", "W", "A", "E"])
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"{name} must be real numbers ({error}); leave out dates and labels"
        ) from None
