"""The record book: its lines, how runs replay them, and how searches raise them."""

import shlex
from dataclasses import replace
from pathlib import Path

import pytest

from experiments import cli
from experiments.attacks import attack, keeping
from experiments.attacks.audit import audit
from experiments.attacks.book import OURS, Record, Size, learner_text, read_book, write_book
from experiments.config.component import Component
from experiments.config.schema import About, Config
from experiments.errors import UsageError
from experiments.reporting.replays import replays

LEARNERS = """
import numpy as np


class Bayes:
    def __init__(self, n_assets, horizon, rate=0.1):
        self.portfolio, self.rate = np.full(n_assets, 1 / n_assets), rate

    def update(self, relatives):
        self.portfolio *= 1 - self.rate + self.rate * relatives / (self.portfolio @ relatives)


class Chaotic:
    def __init__(self, n_assets, horizon):
        self.portfolio = np.array([0.3, 0.7])

    def update(self, relatives):
        x = (4 - 0.1 * relatives.min()) * self.portfolio.prod()
        self.portfolio = np.array([x, 1 - x])
"""
# The uniform CRP earns 1/2 a round where the best one earns 1, so its regret is 20 ln 2.
LINE = "baselines.crp.CRP()\t2\t20\t0\t13.86294361\t100\tstable\tleader"
RECORD = Record("mine.Bayes()", Size(2, 20, 0.0), 3.0, 10, True, "starve", {})
SEARCH = ["+experiment=worst_case", "algorithms=mine.Bayes", "n_assets=2", "horizons=40"]
SEARCH += ["floors=0.1", "n_jobs=1", "draw=false", "book=own.tsv", "options.edits=60"]


@pytest.fixture
def bench(bench):
    bench.write("mine.py", LEARNERS)
    return bench


def test_a_learner_is_known_by_its_class_and_settings():
    def text(target, **arguments):
        return learner_text(Component("any", target, arguments, About()))

    assert text("barrons.AdaBarrons", eta=1.0, gamma=0.04, lazy=True) == (
        "barrons.ada_barrons.AdaBarrons(eta=1)"
    )
    assert text("baselines.EG", eta=None) == text("baselines.eg.EG") != text("baselines.EG", eta=1)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("\t100", "", "7 fields"),
        ("13.86294361", "nan", "needs a regret"),
        ("\t20\t", "\tmany\t", "many"),
        ("leader", "os.system", "unknown market"),
        ("leader", "file path=prices.csv", "unknown market"),
        ("leader", "leader width=3", "unknown setting"),
        ("leader", 'campaign phases={"_target_":"os.getcwd"}', "numbers or text"),
        ("\t0\t13.86294361\t100\tstable\tleader", "\t0.5\t1\t1\tstable\tleader floor=0.1", "floor"),
    ],
)
def test_a_damaged_line_is_named(tmp_path, old, new, complaint):
    (path := tmp_path / "own.tsv").write_text(f"# a comment\n{LINE}\n{LINE.replace(old, new)}\n")
    with pytest.raises(UsageError, match=f"own.tsv, line 3: .*{complaint}"):
        read_book(path)


def test_a_line_that_breaks_its_floor_or_has_gone_stale_is_named(bench, capsys):
    under = "baselines.crp.CRP()\t2\t20\t0.5\t1\t100\tstable\tcampaign phases=20x1:0.1"
    book = bench.write("own.tsv", f"{LINE.replace('13.86', '14.86')}\n{under}\n")
    assert audit(book) == 1
    out = capsys.readouterr().out
    assert "line 1 no longer gives" in out and "line 2: phase 1 pays 0.1, under the floor" in out
    assert audit(bench.write("sound.tsv", LINE)) == 0

    stale = bench.run("markets=record", "book=own.tsv")
    assert "warning: own.tsv, line 1 no longer gives" in stale.out
    assert bench.results_of(stale).summary["regret"].item() == pytest.approx(13.86294361)
    refused = bench.run("markets=record", "book=own.tsv", "floors=0.5")
    assert refused.status == 2 and "own.tsv, line 2" in refused.err


def test_writing_never_lowers_a_record_and_a_failed_write_loses_nothing(tmp_path, monkeypatch):
    write_book(path := tmp_path / "own.tsv", [RECORD])
    write_book(path, [replace(RECORD, regret=2.0, games=50, market="leader")])
    assert [*read_book(path)] == [replace(RECORD, games=50)]
    write_book(path, [higher := replace(RECORD, regret=4.0, games=60, market="greedy")])
    assert [*read_book(path)] == [higher]

    def full_disk(self, content):
        self.write_text("half a li")
        raise OSError("no space left")

    monkeypatch.setattr(Path, "write_bytes", full_disk)
    with pytest.raises(OSError):
        write_book(path, [replace(RECORD, regret=5.0)])
    assert [*read_book(path)] == [higher] and not [*tmp_path.glob("*.part")]


def test_a_higher_floors_record_stands_unless_the_learner_is_told_the_floor(tmp_path):
    milder = replace(RECORD, size=Size(2, 20, 0.1), regret=5.0, market="greedy")
    told = [replace(record, learner="mine.Bayes(floor=market)") for record in (RECORD, milder)]
    write_book(path := tmp_path / "own.tsv", [RECORD, milder, *told])
    found = read_book(path).record(RECORD.learner, RECORD.size)
    assert (found.regret, found.market, found.arguments) == (5.0, "greedy", {"floor": 0.1})
    assert read_book(path).record(told[0].learner, RECORD.size) == told[0]


def test_a_search_is_kept_and_then_replayed_by_every_run(bench):
    size = ["algorithms=mine.Bayes", "markets=record", "horizons=40", "floors=0.1"]
    light = bench.run(*size, "market.record.games=4")
    assert "* lightly searched" in light.out and "+experiment=worst_case" in light.out

    first = bench.call(cli.run, *SEARCH, "write_book=true")
    assert "0 beaten, 1 new; written to own.tsv" in first.out
    (record,) = read_book(bench.folder / "own.tsv")
    ended = bench.run(*size, "book=own.tsv")
    assert "lightly" not in ended.out and "warning" not in ended.out
    (row,) = replays(bench.results_of(ended)).itertuples()
    assert row.regret == pytest.approx(record.regret, rel=1e-9)
    again = bench.call(cli.run, *shlex.split(row.command)[2:], "n_jobs=1", "draw=false")
    assert bench.results_of(again).summary["regret"].item() == row.regret

    weak = bench.write("own.tsv", "mine.Bayes()\t2\t40\t0.1\t0.5\t7\tstable\talternate\n")
    beaten = bench.call(cli.run, *SEARCH)
    assert "Beat the record of mine.Bayes()" in beaten.out and "write_book=true" in beaten.out
    assert [record.regret for record in read_book(weak)] == [0.5]


def test_a_chaotic_regret_is_marked(bench):
    bench.run("algorithms=mine.Bayes")  # which puts the folder on the path
    mine = __import__("mine")
    assert attack(mine.Bayes, 2, 200, games=10, rate=0.2).stable
    assert not attack(mine.Chaotic, 2, 200, floor=0.1, games=10).stable


def test_our_book_is_read_beside_a_users_own_and_a_sample_of_it_holds(tmp_path, monkeypatch):
    monkeypatch.setattr(keeping, "OURS", OURS)
    write_book(own := tmp_path / "own.tsv", [RECORD])
    ours = [*read_book(OURS)]
    assert ours and [*keeping.open_book(Config())] == ours
    assert [*keeping.open_book(Config(book=str(own)))] == [*ours, RECORD]
    assert audit(OURS, 60) == 0


def test_our_book_is_as_it_would_be_written(tmp_path):
    """So that a submitted line is the only change in its commit."""
    write_book(path := tmp_path / "copy.tsv", read_book(OURS))
    assert path.read_text("utf-8") == OURS.read_text("utf-8")
