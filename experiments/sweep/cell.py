"""The unit of work, which can be sent to any worker, and what comes back."""

import dataclasses
import hashlib
from dataclasses import dataclass, field
from typing import Any

from experiments.config.component import Component
from experiments.markets.fixed import FixedMarket
from experiments.sweep.plain import to_json
from experiments.sweep.provenance import code_behind

# In a learner's YAML, `floor: market` hands it the floor of the market that it meets.
MARKET_FLOOR = "market"
# Opens the reason of a cell that was skipped for the cost of a search. It voids no worst case.
NOT_SEARCHED = "not searched"
# The keys of `about` that only reports read. A measure may act on any of the others.
_LOOKS = ("label", "caveat", "colour", "marker", "regret_bound", "time_bound")
LIGHTLY_SEARCHED = "lightly searched"  # opens the reason of a cell that finished
ONE_WINNER = f"{NOT_SEARCHED}: the worst is exact, and over the one-winner markets alone"

Columns = dict[str, list[Any]]


@dataclass(frozen=True)
class Cell:
    algorithm: Component
    market: Component
    n_assets: int
    horizon: int
    floor: float
    seed: int
    solver: str  # for the learner, if it takes one, and for the best CRP
    measure: str  # a function from this cell to its `Outcome`
    options: dict[str, Any]  # plain values for that function
    data: Any = None  # a stored market's `MarketData`: workers need no disk
    data_digest: str = ""
    seconds: float = 0.0  # a rough cost
    skip: str = ""  # why the cell is not run
    alone: bool = False  # a timing, to run while nothing else does
    wraps: str = ""  # the measure that `measure` stands in for, and whose name its rows bear
    leeway: float = 0.0  # how far another machine's rounding may move its values, as a share

    @property
    def identity(self) -> dict[str, Any]:
        """The columns that tell this cell from the others in a run's tables."""
        return {
            "algorithm": self.algorithm.name,
            "market": self.market.name,
            "n_assets": self.n_assets,
            "horizon": self.horizon,
            "floor": self.floor,
            "seed": self.seed,
            "solver": self.solver,
            "measure": (self.wraps or self.measure).rpartition(".")[2],
        }

    @property
    def settings(self) -> list[Any]:
        """All that the measure is given, with the data as its digest."""
        parts = [
            [part.target, part.arguments, {**vars(part.about), **dict.fromkeys(_LOOKS)}]
            for part in (self.algorithm, self.market)
        ]
        measures = [self.measure, self.wraps]
        return [self.identity, parts, measures, self.options, self.alone, self.data_digest]

    @property
    def key(self) -> str:
        """A hash of all that is known to decide the outcome: the settings, data and code."""
        targets = (*self.algorithm.targets, *self.market.targets, self.wraps or self.measure)
        return _digest(self.settings, code_behind(targets))

    @property
    def random_learner(self) -> bool:
        return self.algorithm.takes("seed") and self.n_assets > self.algorithm.about.exact_up_to

    def build_learner(self, **changes: Any) -> Any:
        arguments = {**self.algorithm.arguments, **changes}
        if arguments.get("floor") == MARKET_FLOOR:
            arguments["floor"] = self.floor
        seed = _seed(self.algorithm.name, self._market_seed(), self.floor)
        return dataclasses.replace(self.algorithm, arguments=arguments).build(
            n_assets=self.n_assets, horizon=self.horizon, solver=self.solver, seed=seed
        )

    def build_market(self) -> Any:
        """An object with `rows(count)`, or an adaptive one with `respond(portfolio)`."""
        if self.data is not None:
            return FixedMarket(self.data.relatives)
        return self.market.build(
            n_assets=self.n_assets, horizon=self.horizon, floor=self.floor, seed=self._market_seed()
        )

    def _market_seed(self) -> int:
        # Neither the learner nor the floor enters, so that all of them meet the same draws.
        return _seed(self.market.name, self.n_assets, self.horizon, self.seed)


@dataclass
class Outcome:
    """A cell's results, as plain values. Only `timings` may differ between two runs."""

    status: str  # ok, ruined, skipped or failed
    reason: str = ""
    summary: dict[str, float] = field(default_factory=dict)  # its row of summary.csv
    tables: dict[str, Columns] = field(default_factory=dict)
    timings: dict[str, float] = field(default_factory=dict)  # its row of timings.csv


def _digest(*values: Any) -> str:
    return hashlib.sha256(to_json(values, sort_keys=True).encode()).hexdigest()


def _seed(*values: Any) -> int:
    return int(_digest(*values)[:8], 16)
