"""The library as a pandas user meets it: labels in and out, classes, and reprs."""

import copy
import functools
import inspect
import pickle
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import barrons
from barrons import AdaBarrons, best_crp, play
from barrons.base import BaseLearner
from baselines import CRP, EG, BuyAndHold

ROOT = Path(__file__).parents[2]
FRAME = pd.DataFrame(
    np.random.default_rng(0).lognormal(0, 0.2, (30, 3)),
    pd.bdate_range("2024-01-01", periods=30),
    ["oak", "ash", "yew"],
)
TURNED = ["ash", "yew", "oak"]  # not its own inverse, so a mapping used backwards shows


def test_a_class_is_built_at_the_size_of_the_data():
    expected = play(AdaBarrons(3, 30, eta=0.5), FRAME.to_numpy()).portfolios
    for run in (
        play(AdaBarrons, FRAME, eta=0.5),
        play(functools.partial(AdaBarrons, eta=0.5), FRAME),
        play(lambda n, t: AdaBarrons(n, t, eta=0.5), FRAME),
        play(lambda n_assets: AdaBarrons(n_assets, 30, eta=0.5), FRAME),
    ):
        assert type(run.portfolios) is np.ndarray
        np.testing.assert_array_equal(run.portfolios, expected)
    with pytest.raises(ValueError, match="built already, so eta"):
        play(EG(3, 30), FRAME, eta=0.5)
    with pytest.raises(ValueError, match="3 price relatives a round for 2 assets"):
        play(EG(2, 30), FRAME)


def test_weights_and_wealth_carry_the_labels_of_a_frame_or_a_market():
    market = SimpleNamespace(relatives=FRAME.to_numpy(), assets=list(FRAME), dates=FRAME.index)
    values = FRAME.cumprod()
    before = values.shift(fill_value=1.0)
    for given in (FRAME, market):
        run = play(BuyAndHold, given)
        pd.testing.assert_frame_equal(run.weights, before.div(before.sum(axis=1), axis=0))
        pd.testing.assert_series_equal(run.wealth, values.mean(axis=1).rename("wealth"))
        assert best_crp(given).log_wealth == run.best.log_wealth
    assert play(CRP, FRAME.to_numpy()).weights.index.tolist() == list(range(30))
    assert play(CRP, FRAME.rename(columns={"oak": "relatives"})).weights.shape == (30, 3)
    market.assets = ["oak"]
    with pytest.raises(ValueError, match="1 assets do not fit"):
        play(CRP, market)


def test_wealth_is_zero_from_ruin_on_and_survives_a_weight_that_underflows():
    ruined = play(CRP, [[2, 1], [0, 1], [1, 1]], weights=[1, 0])
    assert ruined.wealth.tolist() == pytest.approx([2, 0, 0], abs=0, rel=1e-14)
    run = play(BuyAndHold, [[1e150, 1e-150]] * 2 + [[0, 1e300]])
    assert run.wealth.iloc[-1] == pytest.approx(0.5)


def test_labelled_rows_are_aligned_with_the_first_labels_seen():
    expected = play(EG, FRAME, eta=1)
    learner = EG(3, 30, eta=1)
    play(learner, FRAME[:10])
    for _, row in FRAME[10:20].iterrows():
        learner.update(row[TURNED])
    rest = play(learner, FRAME[20:][TURNED])
    pd.testing.assert_frame_equal(rest.weights, expected.weights[20:][TURNED])
    np.testing.assert_array_equal(rest.relatives, FRAME[20:][TURNED])


def test_labelled_settings_are_aligned_too():
    weights = pd.Series([0.5, 0.3, 0.2], TURNED)
    run = play(CRP, FRAME, weights=weights)
    assert run.log_wealth == pytest.approx(np.log(FRAME @ weights).sum())


@pytest.mark.parametrize(
    ("labels", "cause"), [(["oak", "ash", "elm"], "'elm'"), (["oak", "oak", "ash"], "'yew'")]
)
def test_other_labels_are_refused_before_any_change_and_the_cure_works(labels, cause):
    learner = EG(3, 30)
    learner.update(FRAME.iloc[0])
    before, row = learner.portfolio, FRAME.iloc[1].set_axis(labels)
    with pytest.raises(ValueError, match=f"{cause}.*to_numpy"):
        learner.update(row)
    assert learner.rounds_played == 1 and (learner.portfolio == before).all()
    learner.update(row.to_numpy())
    learner.update(row.reset_index(drop=True))
    assert learner.rounds_played == 3


def test_a_repr_is_the_call_that_builds_the_learner():
    learner = AdaBarrons(3, np.int64(30), eta=0.5)
    assert repr(learner).startswith("AdaBarrons(n_assets=3, horizon=30, eta=0.5, gamma=0.04, ")
    assert repr(eval(repr(learner))) == repr(learner)
    fixed = CRP(2, 5, weights=np.array([0.25, 0.75]))
    for same in (fixed, copy.deepcopy(fixed), pickle.loads(pickle.dumps(fixed))):
        assert repr(same) == "CRP(n_assets=2, horizon=5, weights=[0.25, 0.75])"

    class Passing(EG):
        def __init__(self, *sizes, **settings):
            super().__init__(*sizes, **settings)

    assert repr(Passing(2, 5, eta=1)) == "Passing(2, 5, eta=1)"


def test_a_sweep_can_read_the_signature_of_a_subclass_with_no_init():
    assert list(inspect.signature(type("Bare", (BaseLearner,), {})).parameters) == [
        "n_assets",
        "horizon",
    ]


def test_pandas_is_not_imported_until_it_is_asked_for():
    code = (
        "import sys, barrons, baselines; run = barrons.play(baselines.CRP, [[1, 2]]); "
        "assert not {'pandas', 'matplotlib', 'narwhals'} & {*sys.modules}; "
        "run.wealth; assert 'pandas' in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


def test_the_packages_are_typed_and_versioned():
    assert all((ROOT / p / "py.typed").exists() for p in ("barrons", "baselines", "experiments"))
    assert all(part.isdigit() for part in barrons.__version__.split("."))
