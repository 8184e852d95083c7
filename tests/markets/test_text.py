"""The market of a file, against its definition and against values from another program."""

from collections import Counter

import numpy as np
import pytest

from barrons import AdaBarrons, best_crp, play
from baselines import CRP, EG, LBOMD, ONS, SoftBayes
from experiments.data import DatasetUnavailable
from experiments.markets.text import TEXTS, load_text, market, read_text
from experiments.markets.text.models import probabilities

pytestmark = pytest.mark.filterwarnings("error")


def by_definition(text, longest):
    rows, contexts, pairs = np.full((len(text), longest + 2), 1 / 256), Counter(), Counter()
    for t, byte in enumerate(text):
        for order in range(min(t, longest) + 1):
            context = text[t - order : t]
            if contexts[context]:
                rows[t, order + 1] = pairs[context, byte] / contexts[context]
            contexts[context] += 1
            pairs[context, byte] += 1
    return rows


def awkward_texts():
    yield from (b"a", b"ab", bytes(300), b"ab" * 150, bytes(range(256)) * 3, b"a" * 99 + b"b")
    for seed in range(60):
        rng = np.random.default_rng(seed)
        alphabet = [[0, 255], range(97, 101), range(256)][seed % 3]
        yield bytes(rng.choice(alphabet, [3, 12, 40, 700][seed % 4]).tolist())


def canterbury(name):
    try:
        return load_text(name)
    except DatasetUnavailable as error:
        pytest.skip(str(error))


@pytest.mark.parametrize("longest", [0, 1, 5, 11])
def test_the_models_pay_what_counting_gives(longest):
    for text in awkward_texts():
        np.testing.assert_array_equal(probabilities(text, longest), by_definition(text, longest))


@pytest.mark.parametrize("longest", [0, 5])
def test_no_file_looks_like_prices(longest):
    for text in awkward_texts():
        play(CRP, probabilities(text, longest))


def test_a_file_is_read_as_bytes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "1984").write_bytes(b"\xff\r\n\xff\r")
    read = read_text(1984, longest_context=1)
    assert read.assets == ["1/256", "order 0", "order 1"] and read.text == b"\xff\r\n\xff\r"
    np.testing.assert_array_equal(
        read.relatives[3:], [[1 / 256, 1 / 3, 1 / 256], [1 / 256, 0.25, 1]]
    )


@pytest.mark.parametrize(
    ("size", "longest", "message"),
    [
        (0, 5, "is empty"),
        (101, 5, "more than 100 bytes"),
        (71, 8, "more than 70 bytes.*shorter context"),
        (None, 5, "No such file"),
        *((9, longest, "longest_context must be") for longest in (-1, 2.5, "5", True, 65)),
    ],
)
def test_what_makes_no_market_is_refused(tmp_path, monkeypatch, size, longest, message):
    monkeypatch.setattr(market, "MOST_VALUES", 700)
    file = tmp_path / "book"
    if size is not None:
        file.write_bytes(bytes(size))
    with pytest.raises(ValueError, match=message):
        read_text(file, longest_context=longest)
    file.write_bytes(bytes(100))
    assert read_text(file).relatives.shape == (100, 7)


@pytest.mark.parametrize("name", TEXTS)
def test_a_canterbury_text_has_floor_zero_and_draws_no_warning(name):
    text = canterbury(name)
    assert text.relatives.min() == 0
    assert best_crp(text).log_wealth > play(CRP, text).log_wealth


def test_regrets_on_alice():
    text = canterbury("alice29")
    best = best_crp(text).log_wealth
    assert best == pytest.approx(-245_276.208, abs=0.01)
    for learner, settings, regret in [
        (AdaBarrons, {}, 37_041.27),
        (EG, {"floor": 0}, 833.09),
        (ONS, {"floor": 0}, -2_031.71),
        (SoftBayes, {}, -4_241.98),
        (LBOMD, {}, -4_389.99),
        (ONS, {}, np.inf),
    ]:
        assert best - play(learner, text, **settings).log_wealth == pytest.approx(regret, abs=0.01)
