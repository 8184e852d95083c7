"""Every learner on every market of probabilities, with what the usual compressors make of it."""

import bz2
import gzip
import lzma
import math
from dataclasses import replace

from experiments.config.catalogue import read_group
from experiments.config.schema import Config
from experiments.errors import UsageError, unknown
from experiments.markets.text import TextMarket
from experiments.sweep.cell import Cell
from experiments.sweep.plan import grid


def predictions(config: Config) -> list[Cell]:
    _check_drawn_learners(config)
    cells = grid(config)
    sizes = {}
    for name, cell in {cell.market.name: cell for cell in cells}.items():
        if cell.data is None or cell.data.relatives.max() > 1:
            fault = "is a generated market" if cell.data is None else "has values above 1"
            raise UsageError(
                f"compression needs the probabilities that models gave to what happened, and "
                f"{name} {fault}; use a text, or see docs/using/predictors.md"
            )
        sizes[name] = compressed_sizes(cell.data.text) if isinstance(cell.data, TextMarket) else {}
    # As options they enter the key: two texts can share their relatives, but not their sizes.
    cells = [
        replace(cell, options={**cell.options, "compressed_sizes": sizes[cell.market.name]})
        for cell in cells
    ]
    chaotic = config.options.get("chaotic", {})
    return [
        replace(c, leeway=math.inf) if c.market.name in chaotic.get(c.algorithm.name, ()) else c
        for c in cells
    ]


def compressed_sizes(text: bytes) -> dict[str, int]:
    """In bytes, at level 9."""
    return {
        "gzip": len(gzip.compress(text, 9)),
        "bzip2": len(bz2.compress(text, 9)),
        "xz": len(lzma.compress(text, preset=9)),
    }


def _check_drawn_learners(config: Config) -> None:
    names, known = config.options["draw_weights_of"], {*read_group("algorithm"), *config.algorithms}
    if not isinstance(names, list):
        raise UsageError("options.draw_weights_of must list learners, as [soft_bayes,eg]")
    for name in map(str, names):
        if name not in known:
            raise unknown("algorithm in options.draw_weights_of", name, known)
