"""A market's labelled frame, and its cash asset."""

import numpy as np
import pandas as pd
import pytest

from experiments.data import MarketData, datasets, load_dataset, read_market

DAYS = pd.to_datetime(["2023-01-12", "2023-01-13"])
MARKET = MarketData(np.array([[1.1, 0.5], [0.9, 2]]), ["OAK", "CASH"], DAYS, "two days")


def test_the_frame_is_a_labelled_copy():
    frame = MARKET.frame
    assert frame.loc["2023-01-13", "CASH"] == 2
    frame.iloc[0, 0] = 7
    assert MARKET.relatives[0, 0] == 1.1


@pytest.mark.parametrize(("cash", "relative"), [(True, 1), (0, 1), (0.01, 1.01), (-0.01, 0.99)])
def test_cash_is_a_last_asset_with_a_name_of_its_own(cash, relative):
    market = MARKET.with_cash(cash)
    np.testing.assert_allclose(market.relatives, [[1.1, 0.5, relative], [0.9, 2, relative]])
    assert (market.assets, market.cash) == (["OAK", "CASH", "cash_"], 2)
    with pytest.raises(ValueError, match="already"):
        market.with_cash()


@pytest.mark.parametrize("cash", [1, 5, -1, "yes", np.nan])
def test_cash_that_is_no_rate(cash):
    with pytest.raises(ValueError, match=r"^cash=.*rate per round"):
        MARKET.with_cash(cash)


def test_pandas_na_is_missing_as_nan_is():
    market = MarketData(pd.DataFrame([[1.5, pd.NA]], dtype="Float64"), ["A", "B"], None, "")
    np.testing.assert_array_equal(market.relatives, [[1.5, np.nan]])


def test_both_sources_take_cash(tmp_path, monkeypatch):
    (path := tmp_path / "OAK.csv").write_text("Date,Close\n2023-01-12,20\n2023-01-13,22\n")
    assert read_market(path).cash is None
    market = read_market(path, cash=True)
    assert (market.assets, market.cash) == (["OAK", "cash"], 1)
    np.testing.assert_allclose(market.relatives, [[1.1, 1]])
    monkeypatch.delenv("BARRONS_DATA_DIR", raising=False)
    monkeypatch.setattr(datasets, "_from_cache", lambda name: b"\n1,2\n2,1\n")
    assert load_dataset("djia").cash is None
    assert load_dataset("djia", cash=0.5).relatives[:, 2].tolist() == [1.5, 1.5]
