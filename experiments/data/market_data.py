"""What every source of real prices returns."""

import logging
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np
import pandas as pd

from barrons.arrays import Floats

HIGHEST_YEARLY_RATE = 0.25


@dataclass(frozen=True, eq=False)
class MarketData:
    """Price relatives with their labels.

    `relatives[t, i]` is the price of `assets[i]` on `dates[t]` over its price one round earlier.
    `note` says in one line what was read and what was assumed. `cash` is the column of the
    asset that `with_cash` added.
    """

    relatives: Floats
    assets: list[str]
    dates: pd.DatetimeIndex | None
    note: str
    cash: int | None = None

    def __post_init__(self) -> None:
        relatives = np.asarray(self.relatives)
        if relatives.dtype == object:  # pd.NA is missing, as None and NaN are.
            relatives = np.where(pd.isna(relatives), np.nan, relatives)
        relatives = np.ascontiguousarray(relatives, dtype=np.float64)
        object.__setattr__(self, "relatives", relatives)
        if relatives.ndim != 2 or relatives.shape[1] != len(self.assets):
            raise ValueError(
                f"relatives of shape {relatives.shape} do not fit {len(self.assets)} assets; "
                "give a row per round and a column per asset"
            )
        if self.dates is not None and len(self.dates) != len(relatives):
            raise ValueError(
                f"{len(self.dates)} dates for {len(relatives)} rounds; give one date per round"
            )
        if self.cash is not None and self.cash not in range(len(self.assets)):
            raise ValueError(f"cash={self.cash!r} is not a column of {len(self.assets)} assets")

    @property
    def frame(self) -> pd.DataFrame:
        """A copy of the relatives, with the dates as its index and the assets as its columns."""
        return pd.DataFrame(self.relatives, self.dates, self.assets, copy=True)

    def with_cash(self, cash: bool | float = True) -> "MarketData":
        """This market with a last asset, "cash", that earns nothing (True) or a rate per round."""
        if cash is None or (isinstance(cash, bool | np.bool_) and not cash):
            return self
        rate = 0.0 if isinstance(cash, bool | np.bool_) else cash
        if not isinstance(rate, Real) or not -1 < float(rate) < 1:
            raise ValueError(
                f"cash={cash!r} must be True, False or a rate per round, such as 0.0001 for 0.01%"
            )
        if self.cash is not None:
            raise ValueError("the market has a cash asset already; add it once")
        name = "cash"
        while name in map(str.casefold, self.assets):  # CASH is also a ticker.
            name += "_"
        note = f"added {name!r}, which earns {rate:g} per round"
        per_year = 252.0  # Undated rounds are taken for trading days.
        if self.dates is not None and self.dates.nunique() > 1:
            span = self.dates.max() - self.dates.min()
            per_year = (len(self.dates) - 1) * (pd.Timedelta(days=365) / span)
        if abs(rate) * per_year > HIGHEST_YEARLY_RATE:
            note += f" (is that a yearly rate? then divide it by about {per_year:.0f} rounds)"
            logging.getLogger("experiments.data").warning(note)
        return replace(
            self,
            relatives=np.column_stack([self.relatives, np.full(len(self.relatives), 1 + rate)]),
            assets=[*self.assets, name],
            note=f"{self.note}; {note}",
            cash=len(self.assets),
        )
