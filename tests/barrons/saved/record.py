"""Pickles each learner of a release in mid-game, beside the portfolios that it went on to play.

From a checkout of that release: `PYTHONPATH=. python .../record.py .../COMMIT.zip`.
Record each release once, and never again.
"""

import pickle
import sys
import zipfile
from unittest import mock

import numpy as np

import barrons
import baselines

BEFORE, AFTER = 24, 16
CASES = [(cls, 3, {}) for cls in (barrons.Barrons, barrons.AdaBarrons)]
CASES += [(getattr(baselines, n), 3, {}) for n in baselines.__all__ if n != "UniversalPortfolio"]
CASES += [
    (barrons.AdaBarrons, 3, {"eta": 1.0}),
    (barrons.AdaBarrons, 3, {"eta": 0.5, "barrier": False}),
    (barrons.Barrons, 3, {"eta": 0.5, "solver": "clarabel"}),
    (baselines.EG, 3, {"floor": 0}),
    (baselines.SoftBayes, 3, {"anytime": True}),
    (baselines.UniversalPortfolio, 2, {}),
    (baselines.UniversalPortfolio, 3, {"particles": 512}),
]

with zipfile.ZipFile(sys.argv[1], "w", zipfile.ZIP_DEFLATED) as archive:
    for cls, n_assets, settings in CASES:
        rows = np.random.default_rng(0).lognormal(0, 1, (BEFORE + AFTER, n_assets))
        rows[-4:] = rows[:4]  # which a learner with a history must know again
        whole = barrons.play(cls(n_assets, len(rows), **settings), rows)
        with mock.patch("numpy.empty", np.zeros):  # so that no stray memory is saved
            learner = cls(n_assets, len(rows), **settings)
            barrons.play(learner, rows[:BEFORE])
        name = "-".join([cls.__name__, str(n_assets), *settings])
        archive.writestr(name, pickle.dumps((learner, rows[BEFORE:], whole.portfolios[BEFORE:])))
