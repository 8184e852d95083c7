"""`tuning` finds a known best value, and attacks its choice again."""

import math

import numpy as np
import pytest
from study_runs import figures, run

from experiments.errors import UsageError
from experiments.studies.tuning.report import summarise

SIZE = ("n_assets=2", "horizons=30", "floors=0", "options.games=4")


class Fixed:
    """Its worst regret is -T ln min(share, 1 - share), which is least at 1/2."""

    def __init__(self, n_assets, horizon, share=0.2):
        self.portfolio = np.array([share, 1 - share])

    def update(self, relatives):
        if self.portfolio[0] == 0.99:
            raise ArithmeticError("too much")


class Lurking(Fixed):
    """At share 1/2 it gives up in a close round, which none of the ten markets has."""

    def update(self, relatives):
        if self.portfolio[0] == 0.5 and 0 < relatives.min() < 1:
            self.portfolio = np.array([1 - 1e-6, 1e-6])


def tuned(folder, learner, values, *overrides, **options):
    words = [
        f"algorithms=test_tuning.{learner}",
        "options.setting=share",
        f"options.values={values}",
    ]
    return run(folder, "tuning", *words, *SIZE, *overrides, **options)


def test_the_curve_is_the_closed_form_and_a_breakdown_is_no_winner(tmp_path):
    results = tuned(tmp_path, "Fixed", "[0.2,0.5,0.7,0.99]", draw=True)
    rows = results.tuning.set_index("value")
    expected = [-30 * math.log(least) for least in (0.2, 0.5, 0.3)]
    assert rows["regret"].tolist() == pytest.approx([*expected, math.inf])
    assert rows.index[rows["as_set"]] == [0.2] and rows.index[rows["chosen"]] == [0.5]
    assert rows["games"][0.5] >= rows["games"][0.7] + 10 and "too much" in rows["fault"][0.99]
    assert figures(results) == ["tuning_n2_t30_floor0"]
    assert "theorem" not in summarise(results)  # this learner has none


def test_a_value_that_was_only_attacked_worst_is_not_chosen(tmp_path):
    rows = tuned(tmp_path, "Lurking", "[0.4,0.5]", "options.games=1", "options.harder=300").tuning
    assert rows["value"][rows["chosen"]].item() == 0.4


@pytest.mark.parametrize(
    ("overrides", "cure"),
    [
        ((), "options.setting=rate"),
        (("options.setting=shar", "options.values=[0.1]"), "did you mean 'share'"),
        (("options.setting=share", "options.values=[0.1]", "options.harder=0"), "at least 1"),
    ],
)
def test_bad_options_name_their_cure(tmp_path, overrides, cure):
    with pytest.raises(UsageError, match=cure):
        run(tmp_path, "tuning", "algorithms=test_tuning.Fixed", *SIZE, *overrides)
