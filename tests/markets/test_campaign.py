"""A campaign plays what its text says, and every edit of one is a sound market."""

import numpy as np
import pytest

from barrons import AdaBarrons
from baselines import CRP
from experiments.attacks.families.edits import Editor
from experiments.attacks.phases import MOST_PHASES, _phases_of
from experiments.markets.campaign import Campaign, Phase, read_phases, write_phases
from experiments.markets.oblivious import Comeback, HorseRace
from experiments.markets.siege import Siege
from experiments.sweep.stream import stream


def rows_of(learner, market):
    blocks = stream(learner, market, learner.n_assets, learner.horizon, 7)
    return np.concatenate([block.rows.copy() for block in blocks])


def test_rows_are_held_or_turned():
    rows = rows_of(CRP(3, 5), Campaign(3, 5, phases="2x1:0.5:0/3x1:.25:0_turning"))
    assert rows.tolist() == [[1, 0.5, 0], [1, 0.5, 0], [0.25, 0, 1], [1, 0.25, 0], [0, 1, 0.25]]


def test_a_siege_cut_into_phases_is_the_same_siege():
    siege = Siege(3, 400, start=51, low=0.05, high=0.15, lull=0.1, strike=0.3)
    expected = rows_of(AdaBarrons(3, 400, eta=1), siege)
    text = "/".join(["50x1:0.1:0.1", *["2x1:0.1:0.1@0.05:0.15:0.3"] * 175])
    assert np.array_equal(
        rows_of(AdaBarrons(3, 400, eta=1), Campaign(3, 400, phases=text)), expected
    )
    assert set(expected.argmax(axis=1)) == {0, 1, 2}


def test_rows_become_phases_if_few_will_do():
    rows = Comeback(3, 100, floor=0.1).rows(100)
    phases = _phases_of(rows)
    assert len(phases) == 2
    assert np.array_equal(rows_of(CRP(3, 100), Campaign(3, 100, phases=write_phases(phases))), rows)
    assert _phases_of(HorseRace(3, 200).rows(200)) is None


@pytest.mark.parametrize(
    ("n_assets", "horizon", "floor"), [(2, 3, 0), (4, 500, 1 / 3), (30, 99, 0.9)]
)
def test_edits_keep_the_horizon_and_the_floor_and_survive_as_text(n_assets, horizon, floor):
    editor = Editor(n_assets, horizon, floor, np.random.default_rng(0))
    phases = (Phase(horizon, (1.0, *[floor] * (n_assets - 1))),)
    for _ in range(500):
        phases = editor.edit(phases)
        text = write_phases(phases)
        assert tuple(read_phases(text)) == phases and len(phases) <= MOST_PHASES
        rows = rows_of(
            CRP(n_assets, horizon), Campaign(n_assets, horizon, floor=floor, phases=text)
        )
        assert rows.min() >= floor and (rows.max(axis=1) == 1).all()


@pytest.mark.parametrize(
    ("phases", "cure"),
    [
        (None, "market.campaign.phases="),
        ("4x1:-1", "is no phase"),
        ("3x1:0.5", "horizons=3"),
        ("4x1:0.5:1", "n_assets=3"),
        ("2x1:1/2x2:1", "phase 2 must pay the best asset 1"),
        ("4x1:0.25", "floors=0.25"),
        ("4x1:0.5@0.1:0.2:0.125", "floors=0.125"),
        ("4x1:0.5@0.2:0.1:0.5", "under low"),
    ],
)
def test_a_bad_campaign_names_its_cure(phases, cure):
    with pytest.raises(ValueError, match=cure):
        Campaign(2, 4, floor=0.5, phases=phases)
