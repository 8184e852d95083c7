"""A tuning cell for each learner and size."""

import itertools
from dataclasses import replace
from typing import Any

from experiments.attacks.tuning import tuning_cells
from experiments.config.schema import Config
from experiments.errors import UsageError
from experiments.sweep.cell import Cell


def each_setting(config: Config) -> list[Cell]:
    if config.markets != ["record"]:
        raise UsageError("tuning chooses its own markets, so leave `markets` as it is")
    tried = {name: _tried(config, name) for name in config.algorithms}
    sizes = [*itertools.product(config.n_assets, config.horizons, config.floors)]
    listed = [tuple(size) for size in config.options["sizes"]]
    if listed and set(listed) <= set(sizes):
        sizes = [size for size in sizes if size in listed]
    configs = (replace(config, n_assets=[n], horizons=[t], floors=[f]) for n, t, f in sizes)
    return [cell for each in configs for cell in tuning_cells(each, tried)]


def _tried(config: Config, name: str) -> dict[str, list[Any]]:
    listed = config.algorithm[name]["about"]["tuning"]
    setting, values = config.options["setting"], config.options["values"]
    if setting is None and values is None and listed:
        return listed
    setting = setting or next(iter(listed), None)
    values = listed.get(setting) if values is None else values
    values = values if isinstance(values, list) else [values]
    if not (setting and values and all(type(value) in (int, float) for value in values)):
        raise UsageError(
            f"say what to tune in {name}, as in options.setting=rate options.values=[0.01,0.1]"
        )
    return {str(setting): values}
