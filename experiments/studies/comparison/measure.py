"""Plays each learner on the market, and takes the measures of the `real` experiment."""

import math
import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from tqdm import tqdm

from barrons.game import Run, play_market
from barrons.market import HasRelatives, Market, as_market
from barrons.rebalancing import compound
from experiments import finance
from experiments.data import load_dataset
from experiments.errors import one_line
from experiments.results.reader import Results
from experiments.studies.comparison.entrants import Entrant, entrants
from experiments.studies.comparison.result import ByLabel, Comparison

_QUIET_SECONDS = 2.0
_PROGRESS_STEPS = 100  # a learner
_MEASURES = ["wealth", "regret", "annual_return", "volatility", "sharpe", "max_drawdown"]


def compare(
    learners: Iterable[Any] | Mapping[str, Any],
    market: ArrayLike | HasRelatives | str,
    *,
    fees: Sequence[float] = (0.001, 0.005),
    periods_per_year: float | None = None,
    rebalance_every: int = 1,
    cash: Hashable | None = None,
    progress: bool = True,
) -> Comparison:
    """Play several learners on one market; docs/using/compare.md has the details.

    A learner is a class or a function, as `play` takes; an instance, of which a copy is played; or
    a config name, such as "soft_bayes". A dictionary's keys are the labels. The market is what
    `play` takes, or a data set's name. The other arguments are those of `play` and `performance`.
    """
    checked = as_market(load_dataset(market) if isinstance(market, str) else market)
    if periods_per_year is None:
        periods_per_year = finance.periods_per_year(checked.dates)
    measure = partial(
        _measures,
        relatives=pd.DataFrame(checked.rows, columns=checked.assets),
        fees=list(fees),
        periods_per_year=periods_per_year,
        cash=cash,
    )
    # A bad fee is the caller's error, and must not pass for a failure of every learner.
    measure(np.full(checked.rows.shape, 1 / checked.rows.shape[1]))
    traded = compound(checked.rows, rebalance_every)
    entered = entrants(learners, traded)

    runs = {}
    rows: dict[str, dict[str, Any]] = {}
    total, hidden = len(entered) * len(traded), not progress
    with tqdm(
        total=total, unit=" rounds", delay=_QUIET_SECONDS, leave=False, disable=hidden
    ) as bar:
        for done, (label, entrant) in enumerate(entered.items(), 1):
            bar.set_description(label, refresh=False)
            rows[label] = {"status": "failed"}
            if run := _played(entrant, checked, rebalance_every, len(traded), bar):
                runs[label] = run
                rows[label] = {
                    "status": "ok" if run.log_wealth > -math.inf else "ruined",
                    "regret": run.regret,
                    **measure(run.portfolios),
                }
            rows[label]["note"] = _note(entrant)
            bar.update(done * len(traded) - bar.n)

    with_fees = dict.fromkeys(f"wealth_fee_{rate:g}" for rate in fees)
    columns = ["status", *_MEASURES, "turnover", *with_fees, "break_even_fee", "note"]
    table = pd.DataFrame([*rows.values()], pd.Index([*rows], name="learner"), columns)
    names = {label: entrant.name for label, entrant in entered.items()}
    errors = {label: entrant.error for label, entrant in entered.items() if entrant.error}
    abouts = {label: {"about": asdict(entrant.about)} for label, entrant in entered.items()}
    looks = Results(Path(), {"config": {"algorithm": abouts}}, {})
    return Comparison(table, ByLabel(runs, names, errors), errors, periods_per_year, looks)


def _played(entrant: Entrant, market: Market, every: int, rounds: int, bar: Any) -> Run | None:
    if entrant.error:
        return None
    try:
        block = math.ceil(rounds / _PROGRESS_STEPS)
        run = play_market(entrant.learner, market, every, block, bar.update)
        _ = run.best  # by the learner's own solver, which may fail too
    except Exception as error:  # A user's class may raise anything.
        entrant.error = error
        return None
    return run


def _measures(
    portfolios: ArrayLike, relatives: pd.DataFrame, cash: Hashable | None, **settings: Any
) -> dict[str, float]:
    with warnings.catch_warnings():  # `as_market` has given them once.
        warnings.filterwarnings("ignore", category=UserWarning, module=__name__)
        measures = finance.performance(portfolios, relatives, cash=cash, **settings)
        account = finance.Account(portfolios, relatives, cash)
    return {**measures, "break_even_fee": account.break_even_fee()}


def _note(entrant: Entrant) -> str:
    if entrant.error:
        return one_line(entrant.error)
    return "; ".join(note for note in (entrant.about.caveat, *entrant.notes) if note)
