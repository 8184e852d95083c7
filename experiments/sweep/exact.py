"""The universal portfolio's regret with no sampling, on markets of one winner a round."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np
import scipy  # Its parts load when first used, and every run imports this file.

from barrons.arrays import Floats
from baselines import UniversalPortfolio
from experiments.config.component import locate
from experiments.config.schema import Config
from experiments.markets.adaptive import best_log_wealth
from experiments.markets.oblivious import WinnerMarket
from experiments.sweep.cell import ONE_WINNER, Cell, Outcome

_PLAIN = "experiments.sweep.regret.regret"
_NEGLIGIBLE = 150  # nats under the largest term
_BLOCK = 2**20
_LONGEST = 10**7  # The sum holds several numbers for each round.


def exact_where_slow(config: Config, cells: list[Cell]) -> list[Cell]:
    """Where the sampler's games at a size together pass its budget, compute what can be computed.

    The other markets are then left out, so that no worst case mixes exact and sampled values.
    """
    sizes = defaultdict(list)
    for place, cell in enumerate(cells):
        sampled = cell.random_learner and locate(cell.algorithm.target) is UniversalPortfolio
        fits = cell.data is None and cell.horizon <= _LONGEST
        if sampled and fits and (cell.wraps or cell.measure) == _PLAIN:
            sizes[cell.algorithm.name, cell.n_assets, cell.horizon, cell.floor].append(place)
    planned: list[Cell | None] = [*cells]
    for (name, *_), places in sizes.items():
        known = {place for place in places if _has_one_winner(cells[place])}
        budget = config.budgets.get(name, config.max_cell_seconds)
        if not known or sum(cells[place].seconds for place in places) <= budget:
            continue
        for place in places:
            cell = cells[place]
            if place not in known:
                planned[place] = replace(cell, skip=f"{ONE_WINNER}; raise budgets.{name} to sample")
            elif cell.seed and not cell.market.takes("seed"):
                planned[place] = None
            elif (seconds := 0.002 + 1.5e-7 * cell.horizon) <= config.max_cell_seconds:
                measures = {"measure": f"{__name__}.exact", "wraps": _PLAIN}
                planned[place] = replace(cell, skip="", seconds=seconds, **measures)  # type: ignore[arg-type]
    return [cell for cell in planned if cell]


def exact(cell: Cell) -> Outcome:
    market, wins = cell.build_market(), np.zeros(cell.n_assets)
    for start in range(0, cell.horizon, _BLOCK):
        winners = market.winners(np.arange(start, min(start + _BLOCK, cell.horizon)))
        wins += np.bincount(winners, minlength=cell.n_assets)
    earned = mixture_log_wealth(wins, market.floor, cell.build_learner().prior)
    regret = best_log_wealth(wins, scipy.special.xlogy(wins, wins), float(market.floor)) - earned
    return Outcome("ok", "exact: computed, not played", {"regret": regret, "log_wealth": earned})


def mixture_log_wealth(wins: Floats, floor: float, prior: float) -> float:
    """ln of sum_K c_K/(N p)_K, where c convolves a_ik = C(n_i, k) f^(n_i - k) (1 - f)^k (p)_k.

    Dividing a_ik by level^k, with `level` where the sum peaks, makes each a_i a narrow bump. The
    convolution then stays within a double's range, and needs only the bumps.
    """
    gammaln, xlogy = scipy.special.gammaln, scipy.special.xlogy
    total, odds = len(wins) * prior, floor / (1 - floor)
    level = scipy.optimize.brentq(
        lambda v: total + np.maximum(wins - odds * v, 0).sum() - v, 0, total + wins.sum() + 1
    )
    terms, first, log_scale = np.ones(1), 0, 0.0
    for n in wins:
        k = np.arange(n + 1)
        logs = gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1) + xlogy(n - k, floor)
        logs += k * math.log((1 - floor) / level) + gammaln(prior + k) - gammaln(prior)
        kept = np.flatnonzero(logs > logs.max() - _NEGLIGIBLE)
        terms = np.convolve(terms, np.exp(logs[kept[0] : kept[-1] + 1] - logs.max()))
        first, log_scale = first + kept[0], log_scale + logs.max() + math.log(terms.max())
        terms /= terms.max()
    sums = first + np.arange(len(terms))
    weights = sums * math.log(level) - gammaln(total + sums) + gammaln(total)
    return float(log_scale + scipy.special.logsumexp(weights, b=terms))


def _has_one_winner(cell: Cell) -> bool:
    rows = getattr(locate(cell.market.target), "rows", None)
    return rows is WinnerMarket.rows and not cell.wraps
