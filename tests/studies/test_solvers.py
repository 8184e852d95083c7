"""The exit status of `solvers` is the one check that a holder of a MOSEK licence has."""

import pytest

from experiments import cli

SKEWED = """
import numpy as np


class Skewed:
    def __init__(self, n_assets, horizon, solver, step, error, late):
        self.portfolio, self.rounds = np.array([0.5, 0.5]), 0
        self.step = step + error * (solver != "newton")
        self.restarts = [3 + late * (solver != "newton")]

    def update(self, relatives):
        self.portfolio = np.array([0.5 + self.step, 0.5 - self.step])
"""


@pytest.mark.parametrize(
    ("step", "error", "late", "fault"),
    [
        (0.2, 1e-10, 0, ""),
        (0.2, 1e-3, 0, "portfolio by 0.001"),
        (1e-6, -1e-6, 0, "share_of_movement by 1 "),  # a solver that stands still
        (0.2, 0, 1, "restart_round by 1 "),
    ],
)
def test_solvers_that_disagree_fail_the_run(bench, step, error, late, fault):
    bench.write("skewed.py", SKEWED)
    settings = f"_target_: skewed.Skewed\nstep: {step:.12f}\nerror: {error:.12f}\nlate: {late}"
    bench.write("own/algorithm/skewed.yaml", settings)
    words = ["+experiment=solvers", "algorithms=[skewed]", "n_assets=2", "horizons=10"]
    ended = bench.call(cli.run, "-cd", "own", *words, "n_jobs=1", "draw=false")
    assert ended.status == bool(fault), ended.err
    assert fault in ended.err
    assert ("clarabel agrees in all 2 cells" in ended.out) == (not fault)
