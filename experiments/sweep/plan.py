"""From a config to its cells. Whatever can be refused is refused here, before any work."""

import dataclasses
import inspect
import itertools
from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import Any

from barrons.checks import as_relatives
from experiments.config.component import Component, locate
from experiments.config.schema import Config
from experiments.errors import UsageError
from experiments.sweep.cell import NOT_SEARCHED, Cell
from experiments.sweep.cost import game_seconds
from experiments.sweep.exact import exact_where_slow
from experiments.sweep.limits import refuse_too_large, refuse_too_many
from experiments.sweep.stored import stored_shape
from experiments.sweep.theorems import cell_bound

_CELL_OVERHEAD_SECONDS = 0.004


def plan_cells(config: Config) -> list[Cell]:
    """The experiment's cells, each learner and market built once to check its settings."""
    plan = locate(config.plan)
    refuse_too_many(config, plan)
    cells: list[Cell] = plan(config)
    refuse_too_large(cells, config)
    for identity, count in Counter(tuple(cell.identity.values()) for cell in cells).items():
        if count > 1:  # Its rows could not be told apart, and would count twice in a mean.
            raise UsageError(f"{config.plan} lists the cell {identity} {count} times; list it once")
    if config.export_weights and all(cell.data is None for cell in cells):
        raise UsageError(
            "export_weights needs a stored market, such as markets=[file] or markets=[djia]; "
            "for a generated one, use weights_on=[NAME]"
        )
    checked: set[tuple[Any, ...]] = set()
    for cell in cells:
        size = (cell.n_assets, cell.horizon, cell.floor)
        learner, market = (cell.algorithm.name, cell.solver, *size), (cell.market.name, *size)
        if not cell.skip and learner not in checked:
            _check_learner(cell)
            checked.add(learner)
        if not cell.skip and market not in checked:
            _check_market(cell)
            checked.add(market)
    return cells


def grid(config: Config) -> list[Cell]:
    """Every learner x market x N x T x floor x seed, less the axes that a cell ignores."""
    learners = [Component.from_config(name, config.algorithm[name]) for name in config.algorithms]
    markets = [Component.from_config(name, config.market[name]) for name in config.markets]
    cells = []
    for market in markets:
        for shape in _shapes(config, market):
            if shape["horizon"] <= shape["n_assets"]:
                raise UsageError(
                    f"the game needs T > N, but {market.name} has T={shape['horizon']} and "
                    f"N={shape['n_assets']}; use more rounds (horizons) or fewer assets (n_assets)"
                )
            for learner in learners:
                random = learner.takes("seed") and shape["n_assets"] > learner.about.exact_up_to
                random |= market.takes("seed") and "data" not in shape
                for seed in range(config.seeds if random else 1):
                    cell = Cell(
                        learner,
                        market,
                        seed=seed,
                        solver=config.solver.name,
                        measure=config.measure,
                        **shape,
                    )
                    cells.append(_priced(config, cell))
    return exact_where_slow(config, cells)


def within_budget(config: Config, cell: Cell, seconds: float) -> Cell:
    """The cell at this price, and skipped if that is more than its learner is allowed."""
    name, skip = cell.algorithm.name, cell.skip
    if not skip and seconds > config.budgets.get(name, config.max_cell_seconds):
        limit = f"budgets.{name}" if name in config.budgets else "max_cell_seconds"
        skip = f"{NOT_SEARCHED}: " * bool(cell.wraps)
        skip += f"would take about {seconds:.2g} s; raise {limit}"
    return dataclasses.replace(cell, seconds=seconds, skip=skip)


def _shapes(config: Config, market: Component) -> Iterator[dict[str, Any]]:
    """The sizes at which a market is played, with what is recorded there."""
    options = {
        "curve_points": config.curve_points,
        "keep_weights": market.name in config.weights_on,
    }
    if not _is_generated(market):
        yield stored_shape(config, market, options)
        return
    for n_assets, horizon in itertools.product(config.n_assets, config.horizons):
        size = {"n_assets": n_assets, "horizon": horizon}
        if market.takes("floor"):
            floors = config.floors
        else:
            built = market.attempt(partial(market.build, **size, seed=0))
            floors = [float(market.arguments.get("floor", getattr(built, "floor", 0.0)))]
        # The least N keeps them at every T, so that a shorter run can be drawn beside this one.
        wanted = horizon == max(config.horizons) or n_assets == min(config.n_assets)
        keep_weights = options["keep_weights"] and wanted
        for floor in floors:
            yield {**size, "floor": floor, "options": {**options, "keep_weights": keep_weights}}


def _is_generated(market: Component) -> bool:
    target = locate(market.target)
    sized = market.takes("n_assets") or market.takes("horizon")
    return sized or hasattr(target, "rows") or hasattr(target, "respond")


def _priced(config: Config, cell: Cell) -> Cell:
    if cell.floor == 0 and cell.algorithm.about.needs_positive_floor:
        cell = dataclasses.replace(cell, skip="it has no tuning at floor 0")
    elif hasattr(locate(cell.market.target), "arrange"):  # a market that depends on the learner
        cell = cell.market.attempt(cell.build_market).arrange(cell, config)
    seconds = _CELL_OVERHEAD_SECONDS + game_seconds(cell, config.solver.cost)
    return within_budget(config, cell, cell.seconds + seconds)


def _check_learner(cell: Cell) -> None:
    cell.algorithm.attempt(lambda: cell_bound(cell))
    learner = _check_members(cell.algorithm, cell.build_learner, ("portfolio",), ("update",))
    if inspect.isfunction(inspect.getattr_static(learner, "portfolio", None)):
        raise UsageError(
            f"{cell.algorithm.target}.portfolio is a method; put @property above it, or make it "
            "an attribute"
        )


def _check_market(cell: Cell) -> None:
    market = _check_members(cell.market, cell.build_market, ("rows", "respond"))
    if hasattr(market, "rows"):  # The rest is checked as it streams.
        cell.market.attempt(lambda: as_relatives(market.rows(min(cell.horizon, 64)), cell.n_assets))


def _check_members(component: Component, build: Any, *needs: tuple[str, ...]) -> Any:
    built = component.attempt(build)
    for names in needs:
        if not set(names) & set(dir(built)):
            wanted = " or ".join(f"`{name}`" for name in names)
            raise UsageError(
                f"{component.target} has no {wanted}; add it (see docs/using/extending.md)"
            )
    return built
