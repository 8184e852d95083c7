"""The real study on a user's file and on DJIA: its tables, fees, attack and ways of trading."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from study_runs import figures, run

from barrons import play
from baselines import EG, PAMR
from experiments import read_market
from experiments.config.compose import load_config
from experiments.data import DATASETS
from experiments.errors import UsageError
from experiments.finance import performance
from experiments.reporting.report import draw_figures, summary_text
from experiments.reporting.stored_markets import wealth_text
from experiments.studies.real import report
from experiments.studies.real.analysis import trade_off
from experiments.studies.real.published import published_wealth
from experiments.sweep.plan import plan_cells

PRICES = pd.DataFrame(
    50 * np.random.default_rng(0).lognormal(0, 0.03, (61, 2)).cumprod(axis=0),
    pd.bdate_range("2024-01-01", periods=61, name="Date"),
    ["oak", "ash"],
)


class Fragile:
    """Uniform, until an asset pays nothing."""

    portfolio = (0.5, 0.5)

    def update(self, relatives):
        if not relatives.all():
            raise ValueError("a zero")


@pytest.fixture
def own_file(tmp_path):
    PRICES.to_csv(tmp_path / "prices.csv")
    return ["markets=[file]", f"market.file.path='{tmp_path / 'prices.csv'}'"]


def rows_of(results, title):
    """One table of wealth.md, by its first column."""
    text = (results.folder / "wealth.md").read_text("utf-8").split(f"## {title}\n")[1]
    lines = [line.strip("| ").split(" | ") for line in text.split("\n## ")[0].splitlines()]
    return {first: rest for first, *rest in lines}


def test_a_users_file_gets_tables_and_figures_and_no_attack(tmp_path, own_file):
    results = run(tmp_path, "real", *own_file, "algorithms=[pamr,buy_and_hold]", draw=True)
    assert results.summary.market.tolist() == ["file"] * 2
    assert figures(results) == ["fees", "wealth"]
    gains = PRICES.iloc[-1] / PRICES.iloc[0]
    wealth = rows_of(results, "Final wealth")
    assert wealth["Buy and hold"] == [f"{gains.mean():.4f}"]
    assert wealth["Best stock"] == [f"{gains.max():.4f}"]
    assert f"Best stock & {gains.max():.4f}" in (results.folder / "wealth.tex").read_text("utf-8")
    assert rows_of(results, "Break-even fee")["Buy and hold"] == ["none"]

    market = read_market(tmp_path / "prices.csv")
    curve = results.fee_curves.query("algorithm == 'pamr'")
    found = performance(play(PAMR, market).weights, market, periods_per_year=1, fees=[0.01])
    assert math.exp(curve.log_wealth.iloc[-1]) == pytest.approx(found["wealth_fee_0.01"])
    uniform = results.curves.query("round == horizon").uniform
    assert uniform.tolist() == pytest.approx([np.log(market.relatives.mean(axis=1)).sum()] * 2)

    # Results without the fee curves and the references still make a report.
    curves = results.curves.drop(columns=["uniform", "best_asset"])
    bare = replace(results, tables={"summary": results.summary, "curves": curves})
    assert "Best CRP" in summary_text(bare) and "Best stock" not in summary_text(bare)
    report.write_tables(bare, tmp_path)
    assert draw_figures(bare, tmp_path) and (tmp_path / "wealth.png").exists()


def test_the_command_line_trades_every_k_rounds_as_the_library_does(tmp_path, own_file):
    options = ["options.rebalance_every=7", "options.free_cash=true", "market.file.cash=true"]
    results = run(
        tmp_path, "real", *own_file, *options, "algorithms=[eg_customary]", "export_weights=true"
    )
    market = read_market(tmp_path / "prices.csv", cash=True)
    expected = play(EG, market, rebalance_every=7)
    assert results.summary.horizon[0] == 9
    assert results.summary.regret[0] == pytest.approx(expected.regret, abs=1e-10)
    [file] = results.folder.glob("exported_weights/*")
    np.testing.assert_allclose(pd.read_csv(file, index_col=0), expected.weights, rtol=1e-12)
    measures = performance(
        expected.weights, market, periods_per_year=252, fees=[0.001, 0.005], cash="cash"
    )
    stored = results.finance.set_index("name").value
    assert stored[list(measures)].to_dict() == pytest.approx(measures, rel=1e-12)
    assert "rebalance every 7 rounds; cash bears no fee" in summary_text(results)


def test_the_attack_reports_regret_ruin_failure_and_skips(tmp_path, own_file):
    results = run(
        tmp_path,
        "real",
        *own_file,
        "algorithms=[crp,buy_and_hold,ogd,test_real.Fragile]",
        "options.attack=true",
        "options.adversaries=[alternate,leader,tuned_siege]",
        "options.siege_games=3",
        "horizons=40",
        "floors=[0.5,0]",
        draw=True,
        status=1,
    )
    scores = trade_off(results)
    assert scores.at(0).status.to_dict() == {
        "crp": "ok",
        "buy_and_hold": "ruined",
        "ogd": "skipped",
        "test_real.Fragile": "failed",
    }
    assert scores.at(0.5).regret["crp"] == pytest.approx(40 * math.log(4 / 3))
    row = rows_of(results, "Wealth and worst regret")["Uniform CRP"]
    assert row == ["1.0000", "11.5", "leader", "27.7", "leader"]
    assert "wealth_vs_regret" in figures(results)


def test_names_stay_text_in_tables_and_figures(tmp_path, own_file):
    names = ["algorithms=[pamr]", "algorithm.pamr.about.label='_a|b 50% $x_1^$'"]
    attack = ["options.attack=true", "options.adversaries=[leader]", "horizons=20", "floors=0.5"]
    # Read as mathematics, either label would stop the drawing.
    results = run(
        tmp_path, "real", *own_file, *names, *attack, "market.file.about.label='$_$'", draw=True
    )
    assert len(figures(results)) == 3
    wealth = rows_of(results, "Final wealth")
    assert wealth["Learner"] == [r"\$\_\$"] and r"\_a\|b 50% \$x\_1^\$" in wealth
    assert r"\_a$|$b 50\% $\$$x\_1" in (results.folder / "wealth.tex").read_text("utf-8")


def test_published_figures_stand_only_beside_the_published_game(tmp_path, dataset):
    dataset("djia")
    same = ["markets=[djia]", "algorithms=[olmar]", "curve_points=2"]
    results = run(tmp_path, "real", *same)
    assert rows_of(results, "Final wealth")["OLMAR"] == ["2.5372 (2.54)"]
    for change in ("algorithm.olmar.window=4", "market.djia.cash=0", "options.rebalance_every=2"):
        assert published_wealth(run(tmp_path, "real", *same, change), "olmar", "djia") is None


def test_every_learner_meets_the_same_attack_beside_the_six_sets(dataset):
    [dataset(name) for name in DATASETS]
    cells = plan_cells(load_config(["+experiment=real"])[0])
    games = {}
    for cell in cells:
        if cell.data is None and not cell.skip:
            # Each has a record of its own.
            settings = None if cell.market.name == "record" else cell.market.arguments
            game = (*[*cell.identity.values()][1:], settings)
            games.setdefault(cell.algorithm.name, []).append(game)
    assert games.keys() == {cell.algorithm.name for cell in cells}
    assert all(own == games["crp"] for own in games.values())


@pytest.mark.parametrize(
    ("overrides", "cause"),
    [
        (["options.rebalance_every=0"], "whole number"),
        (["options.rebalance_every=30"], "leaves 2 trades for 2 assets"),
        (["options.rebalance_every=2", "extra_markets=[leader]"], "leader is generated"),
        (["options.free_cash=true"], "add market.file.cash=true"),
        (["options.free_cash=1"], "true or false"),
        (["options.attack=2"], "true, false or null"),
        (["options.attack=true", "options.adversaries=[leeder]"], "did you mean 'leader'"),
        (["options.attack=true", "options.adversaries=[djia]"], "leave out djia"),
    ],
)
def test_bad_options_are_refused(own_file, overrides, cause):
    with pytest.raises(UsageError, match=cause):
        plan_cells(load_config(["+experiment=real", "algorithms=[crp]", *own_file, *overrides])[0])


@pytest.mark.parametrize(
    ("log_wealth", "text"),
    [
        (math.log(27.0752), "27.0752"),
        (math.log(9.99999e15), "1.000e16"),
        (math.log(2.5e-7), "2.500e-7"),
        (1000, "1.970e434"),
    ],
)
def test_wealth_is_written_at_any_size(log_wealth, text):
    assert wealth_text(log_wealth, "ok") == text
