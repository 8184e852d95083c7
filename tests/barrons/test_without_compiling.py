"""NUMBA_DISABLE_JIT=1 runs the kernels as Python, quietly and with the same answers."""

import math
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import barrons
import baselines
from barrons.game import play_block
from barrons.interpreted import interpreted
from experiments.markets.adaptive import Ambush, Greedy, Starve
from experiments.markets.campaign import Campaign
from experiments.markets.siege import Siege

ROUNDS = 12
LEARNERS = [barrons.Barrons, barrons.AdaBarrons]
LEARNERS += [getattr(baselines, name) for name in baselines.__all__]


def answers():
    """Every learner on one market, and every adaptive market against one learner."""
    found = {}
    rows = np.random.default_rng(0).lognormal(0, 0.5, (ROUNDS, 3))
    rows[3::4, -1], rows[5] = 0.0, rows[4]
    for learner in LEARNERS:
        settings = {"particles": 512} if learner is baselines.UniversalPortfolio else {}
        run = barrons.play(learner, rows, **settings)
        found[learner.__name__] = np.append(run.portfolios, run.regret)
    markets = [kind(3, ROUNDS, floor=0.1) for kind in (Ambush, Greedy, Siege, Starve)]
    for market in (*markets, Campaign(3, ROUNDS, phases="8x1:0.5:0.2/4x0:1:0")):
        learner = baselines.EG(3, ROUNDS, eta=0.5)
        learner.update([1.0, 0.7, 0.4])  # so that no tie is left for rounding to break
        found[type(market).__name__] = written = np.empty((ROUNDS - 1, 3))
        play_block(learner, written, np.empty_like(written), np.empty(ROUNDS - 1), 2, market)
    # A weight that underflows, and a payoff of 0, take the logarithm of 0.
    swings = [[1.0, 1e-200]] * 2 + [[0.0, 1.0]]
    found["underflow"] = np.array(barrons.play(baselines.BuyAndHold, swings).log_wealth)
    return found


def test_learners_and_adaptive_markets_give_the_compiled_answers(tmp_path):
    settings = {"NUMBA_DISABLE_JIT": "1", "PYTHONPATH": str(Path(__file__).parents[2])}
    command = [sys.executable, "-W", "error::RuntimeWarning", __file__, tmp_path / "plain.npz"]
    subprocess.run(command, env=os.environ | settings, check=True)
    with np.load(tmp_path / "plain.npz") as plain:
        for name, compiled in answers().items():
            assert plain[name] == pytest.approx(compiled, rel=1e-9, abs=1e-12), name


def test_a_sweep_gives_the_compiled_regrets(bench):
    words = "algorithms=[ada_barrons,eg]", "markets=[leader,ambush]", "resume=false"
    compiled = bench.results(*words).summary["regret"].to_list()
    bench.environment["NUMBA_DISABLE_JIT"] = "1"
    ended = bench.finish(bench.start(*words))
    assert ended.status == 0 and "Warning" not in ended.err, ended.err
    assert bench.results_of(ended).summary["regret"].to_list() == pytest.approx(compiled, rel=1e-9)
    assert len(compiled) == 4


@pytest.mark.filterwarnings("error")
def test_arithmetic_out_of_range_gives_what_machine_code_does():
    def extremes():
        return math.log(0.0), math.exp(1e3), 1.0 / math.sqrt(0.0), math.sqrt(-1.0)

    np.testing.assert_equal(interpreted(extremes)(), (-math.inf, math.inf, math.inf, math.nan))


if __name__ == "__main__":
    np.savez(sys.argv[1], **answers())
