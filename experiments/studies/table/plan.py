"""Regret along three axes through one centre, and time along two."""

from dataclasses import asdict, replace
from statistics import fmean

from experiments.attacks.tuning import tuning_cells
from experiments.config.catalogue import read_group
from experiments.config.component import Component
from experiments.config.schema import Config
from experiments.errors import UsageError, unknown
from experiments.studies.table.cross import Cross, names
from experiments.sweep.cell import Cell
from experiments.sweep.integrated import integrated_cells
from experiments.sweep.plan import grid

_TIMING = "experiments.studies.table.timing.timing"


def cross(config: Config) -> list[Cell]:
    design = Cross.from_config(asdict(config))
    for name in config.markets:
        _require_axes(Component.from_config(name, config.market[name]))
    _require_known(config, "integrated", "full_only")
    cells = grid(replace(_centre(config, design), horizons=config.horizons))
    tried = {name: a for name, e in config.algorithm.items() if (a := e["about"]["tuning"])}
    # A shorter run has its centre there, and can then stand beside this one.
    others = {*names(config.options, "also_centred_at")} & {*config.horizons}
    for horizon in sorted({design.centre["horizon"], *map(int, others)}):
        moved = replace(design, centre={**design.centre, "horizon": horizon})
        cells += [cell for axis in _axes(config, moved)[1:] for cell in grid(axis)]
        cells += tuning_cells(_centre(config, moved), tried) if "record" in config.markets else []
    return cells + _integrated(config, design) + _timed(_centre(config, design), design)


def _centre(config: Config, design: Cross) -> Config:
    n_assets, horizon, floor = (design.centre[key] for key in ("n_assets", "horizon", "floor"))
    return replace(config, n_assets=[n_assets], horizons=[horizon], floors=[floor])


def _axes(config: Config, design: Cross) -> list[Config]:
    centre = _centre(config, design)
    return [
        replace(centre, horizons=config.horizons),
        replace(centre, n_assets=[n for n in config.n_assets if n not in centre.n_assets]),
        replace(centre, floors=[f for f in config.floors if f not in centre.floors]),
    ]


def _integrated(config: Config, design: Cross) -> list[Cell]:
    """The same axes far out, and one cell at the centre that checks the flow against play."""
    if not design.integrated:
        return []
    near = design.centre["horizon"]
    horizons = sorted({near, *design.integrated_horizons})
    far = replace(config, algorithms=design.integrated, horizons=horizons)
    return [
        cell
        for axis in _axes(far, design.far)
        for cell in integrated_cells(axis, lambda cell: cell.horizon == near)
    ]


def _timed(centre: Config, design: Cross) -> list[Cell]:
    name, markets = centre.options["timed_market"], {**read_group("market"), **centre.market}
    if name not in markets:
        raise unknown("market in options.timed_market", name, markets)
    _require_axes(Component.from_config(name, markets[name]), ("n_assets", "horizon", "seed"))
    budgets = {key: max(limit, centre.max_cell_seconds) for key, limit in centre.budgets.items()}
    timed = replace(centre, market=markets, markets=[name], measure=_TIMING, budgets=budgets)
    wider = [n for n in design.timed_assets if n not in centre.n_assets]
    cells = grid(replace(timed, horizons=design.timed_horizons))
    cells += grid(replace(timed, n_assets=wider, horizons=design.timed_horizons[:1]))
    # One pass over all sizes for each seed, so that a drift in the machine's speed widens the
    # intervals and does not tilt the fits. The sweep keeps the order of cells of equal cost.
    cost = fmean([cell.seconds for cell in cells if not cell.skip] or [0.0])
    cells.sort(key=lambda cell: cell.seed)
    return [replace(cell, alone=True, seconds=cost) for cell in cells]


def _require_axes(
    market: Component, axes: tuple[str, ...] = ("n_assets", "horizon", "floor")
) -> None:
    for axis in axes:
        if not market.takes(axis):
            raise UsageError(
                f"the table varies {axis}, which the market {market.name} does not take; choose "
                "a market that does, or run this one under +experiment=adversarial"
            )


def _require_known(config: Config, *keys: str) -> None:
    known = {**read_group("algorithm"), **config.algorithm}
    for key in keys:
        for name in names(config.options, key):
            if name not in known:
                raise unknown(f"algorithm in options.{key}", name, known)
