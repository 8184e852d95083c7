"""The sweep's two savings, on repeated rows and on trips to a worker, change no answer."""

import math
import sys
from dataclasses import replace

import numpy as np
import pytest
from sweep_bench import TINY

from barrons.hindsight import best_crp_of
from experiments.config.compose import load_config
from experiments.sweep.ledger import Ledger
from experiments.sweep.plan import plan_cells
from experiments.sweep.runner import _BATCH_SECONDS, _batches


@pytest.mark.parametrize("seed", range(5))
def test_a_run_of_equal_rows_counts_as_each_entered_alone(seed):
    random = np.random.default_rng(seed)
    kinds = random.lognormal(0, 1, (4, 3))
    kinds[1, :2] = kinds[0, :2]  # These differ only in their last asset.
    rows = kinds[random.integers(4, size=30).repeat(random.integers(1, 6, size=30))]
    logs = np.log(rows.mean(axis=1) / rows.max(axis=1))  # the uniform CRP's
    together, alone = Ledger(3), Ledger(3)
    together.enter(rows, logs)
    for t in range(len(rows)):
        alone.enter(rows[t : t + 1], logs[t : t + 1])
    for name in ("log_wealth", "max_gradient", "least_relative"):
        assert getattr(together, name) == getattr(alone, name)
    regret = best_crp_of(rows, "newton").log_wealth - math.fsum(np.log(rows.mean(axis=1)))
    assert together.regret()[0] == alone.regret()[0] == pytest.approx(regret, abs=1e-9)


def test_batches_keep_every_cell_in_order_and_end_at_a_users(bench):
    sys.path.append(str(bench.folder))
    config, _ = load_config([*TINY, "extra_algorithms=[traced.Traced]", "seeds=1"])
    ours, theirs = (replace(cell, seconds=0.4 * _BATCH_SECONDS) for cell in plan_cells(config))
    cells = [*enumerate([ours, ours, ours, ours, theirs, theirs, ours])]
    batches = [[position for position, *_ in batch] for batch in _batches(cells)]
    assert batches == [[0, 1, 2], [3, 4], [5], [6]]
