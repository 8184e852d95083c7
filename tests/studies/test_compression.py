"""The compression experiment on a short text, and on a user's own predictors."""

import bz2
import math
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from study_runs import figures, run

from barrons import SolverError, best_crp, play
from baselines import CRP, SoftBayes
from experiments.errors import UsageError
from experiments.markets.text import read_text
from experiments.studies.compression.analysis import code_lengths, reference_bits

ROOT = Path(__file__).parents[2]
TEXT = b"aaaab" + b"the cat sat on the mat, and the rat sat on the cat. " * 8


class Trusting:
    """All on order 0, which pays nothing at the first new byte."""

    def __init__(self, n_assets, horizon):
        self.portfolio = np.eye(n_assets)[1]

    def update(self, relatives):
        pass


class Brittle:
    def __init__(self, n_assets, horizon, *, fault="in double precision"):
        self.portfolio, self.rounds, self.fault = np.full(n_assets, 1 / n_assets), 0, fault

    def update(self, relatives):
        self.rounds += 1
        if self.rounds == 20:
            raise SolverError(f"no next portfolio {self.fault}")


def on_text(folder, text=TEXT):
    (folder / "book").write_bytes(text)
    return ["markets=[text]", f"market.text.path='{folder / 'book'}'"]


def test_a_ruin_and_a_breakdown_are_reported_and_the_rest_finish(tmp_path, capsys):
    trusting, brittle = "test_compression.Trusting", "test_compression.Brittle"
    learners = f"algorithms=[{trusting},{brittle},soft_bayes]"
    results = run(
        tmp_path, "compression", *on_text(tmp_path), learners, "export_weights=true", draw=True
    )
    printed = capsys.readouterr().out
    assert "ruined at 5" in printed and "broke down at 20" in printed
    assert "ideal code length" in printed and "plain on purpose" in printed
    assert figures(results) == ["code_lengths", "weights_text"]
    reasons = results.summary.set_index("algorithm")["reason"]
    assert reasons[trusting] == "ruined in round 5"
    assert reasons[brittle] == "broke down in double precision in round 20"

    market = read_text(tmp_path / "book")
    rows, game = market.relatives, play(SoftBayes, market)
    scores, nats = code_lengths(results).xs("text", level="market"), len(TEXT) * math.log(2)
    gradient = (rows.max(axis=1) / (game.portfolios * rows).sum(axis=1)).max()
    assert list(scores.loc["soft_bayes", ["bits", "regret", "max_gradient"]]) == pytest.approx(
        [-game.log_wealth / nats, game.regret, gradient]
    )
    assert scores.loc[brittle, "max_gradient"] == pytest.approx(
        (rows.max(1) / rows.mean(1))[:20].max()
    )
    assert list(reference_bits(results).loc["text", ["best", "uniform", "bzip2"]]) == pytest.approx(
        [
            -best_crp(market).log_wealth / nats,
            -play(CRP, market).log_wealth / nats,
            8 * len(bz2.compress(TEXT)) / len(TEXT),
        ]
    )
    kept = results.weights.query("algorithm == 'soft_bayes'")
    np.testing.assert_allclose(
        kept["weight"], game.portfolios[kept["round"] - 1, kept["asset"] - 1]
    )
    exported = pd.read_csv(results.folder / "exported_weights" / "text-soft_bayes-0.csv")
    np.testing.assert_allclose(exported[market.assets], game.portfolios)


def test_a_run_with_no_survivor_still_draws(tmp_path):
    learners = "algorithms=[test_compression.Trusting]"
    results = run(tmp_path, "compression", *on_text(tmp_path), learners, draw=True)
    assert figures(results) == ["code_lengths"]


def test_another_fault_of_a_solver_fails_the_run(tmp_path):
    own = ["algorithm.own._target_=test_compression.Brittle", "algorithm.own.fault=today"]
    results = run(tmp_path, "compression", *on_text(tmp_path), "algorithms=[crp]", *own, status=1)
    assert set(results.summary["status"]) == {"ok", "failed"}


@pytest.mark.parametrize(
    ("text", "overrides", "message"),
    [
        (b"", [], "is empty"),
        (b"short", [], "T=5 rounds and N=7"),
        (TEXT, ["extra_markets=[leader]"], "leader is a generated market"),
        (TEXT, ["options.draw_weights_of=[soft_baies]"], "did you mean 'soft_bayes'"),
        (TEXT, ["options.draw_weights_of=3"], "must list learners"),
    ],
    ids=["empty", "short", "generated", "misspelt", "no list"],
)
def test_what_cannot_be_played_is_refused(tmp_path, text, overrides, message):
    with pytest.raises(UsageError, match=message):
        run(tmp_path, "compression", *on_text(tmp_path, text), "algorithms=[crp]", *overrides)


@pytest.mark.filterwarnings("error")
def test_the_page_on_predictors_runs_as_it_stands(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/using/predictors.md").read_text("utf-8")
    exec(re.search(r"```python\n(.*?)```", page, re.S)[1], names := {})
    words = re.search(r"\+experiment=compression (markets=\[file\].*)", page)[1].split()
    results = run(tmp_path, "compression", *words, "algorithms=[soft_bayes]")
    assert results.summary["regret"].item() == pytest.approx(names["run"].regret)
    printed = capsys.readouterr().out
    assert "Bits a round" in printed and "gzip" not in printed

    (2 * names["paid"]).to_csv("paid.csv", index=False)
    with pytest.raises(UsageError, match="values above 1"):
        run(tmp_path, "compression", *words)
