"""A pickled learner is the user's data: those of every release play on as they would have."""

import pickle
import zipfile
from pathlib import Path

import numpy as np
import pytest

from barrons import play, saving
from baselines import EG


def saved_by(release):
    with zipfile.ZipFile(Path(__file__).parent / "saved" / f"{release}.zip") as archive:
        return {f"{release}-{name}": archive.read(name) for name in archive.namelist()}


SAVED = saved_by("ff819fa") | saved_by("a4d7243")


@pytest.mark.parametrize("name", SAVED)
def test_a_released_learner_plays_on_and_can_be_saved_again(name):
    learner, rows, expected = pickle.loads(SAVED[name])
    first = play(learner, rows[:5]).portfolios
    rest = play(pickle.loads(pickle.dumps(learner)), rows[5:]).portfolios
    tolerance = 1e-6 if "solver" in name else 1e-9  # a conic solver's accuracy
    np.testing.assert_allclose(np.vstack([first, rest]), expected, atol=tolerance, rtol=0)


def test_a_learner_saved_without_its_settings_claims_none():
    old, new = (pickle.loads(SAVED[f"{r}-AdaBarrons-3-eta"])[0] for r in ("ff819fa", "a4d7243"))
    assert repr(pickle.loads(pickle.dumps(old))) == "<AdaBarrons, saved without its settings>"
    assert repr(new).startswith("AdaBarrons(n_assets=3, horizon=40, eta=1.0,")


def test_a_newer_format_is_refused(monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(saving, "FORMAT", saving.FORMAT + 1)
        saved = pickle.dumps(EG(2, 5))
    with pytest.raises(ValueError, match=r"EG was saved in format \d+, newer .* upgrade barrons"):
        pickle.loads(saved)


class Slotted(EG):
    __slots__ = ("memo",)


def test_a_subclass_keeps_its_slots():
    learner = Slotted(2, 5)
    learner.memo = "kept"
    assert pickle.loads(pickle.dumps(learner)).memo == "kept"
