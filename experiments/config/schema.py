"""The structured config. conf/config.yaml holds the defaults, and says what each key does."""

from dataclasses import dataclass, field
from typing import Any

from omegaconf import MISSING


@dataclass
class SolverConfig:
    name: str = MISSING
    cost: str = MISSING


@dataclass
class ParallelConfig:
    backend: str = MISSING
    address: str | None = None


@dataclass
class Config:
    name: str = MISSING
    description: str = MISSING
    plan: str = MISSING
    measure: str = MISSING
    report: str = MISSING
    options: dict[str, Any] = field(default_factory=dict)

    algorithm: dict[str, Any] = field(default_factory=dict)
    market: dict[str, Any] = field(default_factory=dict)
    # Any, so that a single value passes for a list, and 1e4 for a whole number.
    algorithms: Any = MISSING
    markets: Any = MISSING
    extra_algorithms: Any = MISSING
    extra_markets: Any = MISSING
    n_assets: Any = MISSING
    horizons: Any = MISSING
    floors: Any = MISSING
    seeds: Any = MISSING
    solver: SolverConfig = field(default_factory=SolverConfig)
    max_cell_seconds: float = MISSING
    budgets: dict[str, float] = field(default_factory=dict)
    beside: Any = None
    book: str | None = None

    curve_points: int = MISSING
    weights_on: list[str] = MISSING
    export_weights: bool = MISSING
    fees: Any = MISSING
    periods_per_year: float | None = None

    parallel: ParallelConfig = field(default_factory=ParallelConfig)
    n_jobs: int = MISSING
    output_dir: str = MISSING
    data_dir: str | None = None
    resume: bool = MISSING
    dry_run: bool = MISSING
    draw: bool = MISSING
    write_book: bool = False


# These say how and where to run. Every other key can change what is computed.
OPERATIONAL_KEYS = (
    "parallel",
    "n_jobs",
    "output_dir",
    "data_dir",
    "resume",
    "dry_run",
    "draw",
    "write_book",
)


@dataclass
class About:
    """The `about` block of a learner's or a market's YAML. The other keys go to its `_target_`."""

    label: str = ""
    caveat: str = ""  # why a learner's settings have no guarantee; figures mark it with a dagger
    colour: str = ""
    marker: str = ""
    cost: str = "20000"  # a learner's rough nanoseconds a round, in N, T and distinct rows R
    distinct_rows: str = "T"  # a market's R, in N and T
    exact_up_to: int = 0  # the largest N at which a learner that takes a seed does not use it
    needs_positive_floor: bool = False
    regret_bound: str = ""  # published bounds, as LaTeX
    time_bound: str = ""
    proved_bound: str = ""  # the theorem's value in nats, in N, T and G; inf where it says nothing
    # A setting, and the values that the `tuning` experiment tries.
    tuning: dict[str, list[float]] = field(default_factory=dict)


BOUNDS = ("regret_bound", "proved_bound", "time_bound")
CLAIMS = ("label", "caveat", *BOUNDS)  # true only of the settings that they were written beside
