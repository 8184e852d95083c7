"""Markets with rows of their own, such as a file: their cells' size, and what is kept of a game."""

import hashlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from barrons.arrays import Floats
from barrons.checks import as_relatives
from barrons.market import unwrapped
from barrons.rebalancing import compound, drift
from experiments.config.component import Component
from experiments.config.schema import Config
from experiments.data.market_data import MarketData
from experiments.errors import UsageError
from experiments.finance import Account, performance, periods_per_year
from experiments.markets.fixed import FixedMarket
from experiments.sweep.cell import Cell, Columns


@dataclass(frozen=True, eq=False, kw_only=True)
class Compounded(MarketData):
    """What a learner meets if it trades in only one of `every` rounds of the market `given`."""

    given: MarketData
    every: int


def stored_shape(config: Config, market: Component, options: dict[str, Any]) -> dict[str, Any]:
    """An experiment whose `options` list `rebalance_every` or `free_cash` has them heeded here."""
    data = _load(config, market)
    digest = hashlib.sha256(data.relatives.tobytes())
    digest.update(repr(data.assets).encode())
    if data.dates is not None:
        digest.update(np.asarray(data.dates.astype(str), dtype=str).tobytes())
    periods = config.periods_per_year or market.attempt(lambda: periods_per_year(data.dates))
    every = config.options.get("rebalance_every", 1)
    played = market.attempt(lambda: _as_traded(data, every))
    return {
        "n_assets": played.relatives.shape[1],
        "horizon": played.relatives.shape[0],
        "floor": FixedMarket(played.relatives).floor,
        "options": {
            **options,
            "fees": config.fees,
            "periods_per_year": periods,
            "export_weights": config.export_weights,
            "rebalance_every": every,
            "free_column": _free_column(config, market, data),
        },
        "data": played,
        "data_digest": digest.hexdigest(),
    }


def stored_market_tables(cell: Cell, portfolios: Floats) -> dict[str, Columns]:
    """The measures and the weights cover every round as given, however seldom it traded."""
    data, options = cell.data, cell.options
    if isinstance(data, Compounded):
        portfolios = drift(portfolios, data.given.relatives, data.every)
        data = data.given
    periods, cash = options["periods_per_year"], options.get("free_column")
    figures = performance(
        portfolios, data.relatives, periods_per_year=periods, fees=options["fees"], cash=cash
    )
    tables: dict[str, Columns] = {}
    if fees := options.get("fee_curve"):
        account = Account(portfolios, data.relatives, cash)
        figures["break_even_fee"] = account.break_even_fee()
        tables["fee_curves"] = {
            "fee": fees,
            "log_wealth": [*map(account.log_wealth, fees)],
            "buy_and_hold": [*map(account.buy_and_hold, fees)],
        }
    figures["periods_per_year"] = periods
    tables["finance"] = {"name": [*figures], "value": [*map(float, figures.values())]}
    if options["export_weights"]:
        tables["exported_weights"] = exported_weights(data, portfolios)
    return tables


def exported_weights(data: MarketData, portfolios: Floats) -> Columns:
    """The weights of the rounds that were played, with the market's dates and names."""
    rounds = len(portfolios)
    index: Columns = {"round": list(range(1, rounds + 1))}
    if data.dates is not None:
        index = {"date": data.dates[:rounds].astype(str).tolist()}
    return index | {
        f"weight of {name}": portfolios[:, i].tolist() for i, name in enumerate(data.assets)
    }


def _load(config: Config, market: Component) -> MarketData:
    if market.arguments.get("path", "") is None:
        raise UsageError(f"say which file to read, with market.{market.name}.path=FILE")
    loaded = market.attempt(lambda: market.build(data_dir=config.data_dir))
    relatives = market.attempt(lambda: as_relatives(unwrapped(loaded)))
    n_rounds, n_assets = relatives.shape
    if n_rounds <= n_assets:
        raise UsageError(
            f"the game needs T > N, but {market.name} has T={n_rounds} rounds and N={n_assets} "
            "assets; give it more rounds or fewer assets"
        )
    if isinstance(loaded, MarketData):  # A subclass keeps its fields, such as a text's bytes.
        return replace(loaded, relatives=relatives, note="")
    assets = list(getattr(loaded, "assets", [f"asset {i + 1}" for i in range(n_assets)]))
    return MarketData(relatives, assets, getattr(loaded, "dates", None), "")


def _as_traded(data: MarketData, every: Any) -> MarketData:
    rows = compound(data.relatives, every)
    if every == 1:
        return data
    if len(rows) <= len(data.assets):
        raise ValueError(
            f"options.rebalance_every={every} leaves {len(rows)} trades for {len(data.assets)} "
            "assets, and the game needs more trades than assets; lower it"
        )
    return Compounded(rows, data.assets, None, data.note, data.cash, given=data, every=int(every))


def _free_column(config: Config, market: Component, data: MarketData) -> int | None:
    free = config.options.get("free_cash", False)
    if not isinstance(free, bool):
        raise UsageError(f"options.free_cash must be true or false, not {free!r}")
    if free and data.cash is None:
        raise UsageError(
            f"options.free_cash is set, but {market.name} has no cash asset; add "
            f"market.{market.name}.cash=true"
        )
    return data.cash if free else None
