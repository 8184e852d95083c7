"""A rerun touches a published folder only if it must, and nothing of the user's gets in its way."""

import json
import os

import matplotlib as mpl
import pandas as pd
import pytest
from sweep_bench import run_directly

from experiments import load_results
from experiments.reporting.style import new_figure, paper_style, save
from experiments.studies import adversarial

SMALL = "# @package _global_\nalgorithms: [crp]\nmarkets: [leader]\nhorizons: [20, 30]\n"


@pytest.fixture
def rerun(bench, monkeypatch):
    """Runs an experiment without overrides. No two drawings are alike, as on two machines."""

    def draw(_, folder):
        for name in ("a.png", "b.png"):
            (folder / name).write_bytes(os.urandom(16))

    def rerun(*words):
        ended = bench.call(run_directly, "-cd", "own", "+experiment=small", "n_jobs=1", *words)
        assert ended.status == 0, ended.err
        return ended.out

    bench.write("own/experiment/small.yaml", SMALL)
    monkeypatch.setattr(adversarial, "draw", draw)
    rerun()
    return rerun


def files(bench):
    return {p.name: p.read_bytes() for p in bench.folder.glob("*/small/*")}


def scale(bench, table, factor):
    folder = bench.folder / "results/small"
    rows = load_results(folder)[table]
    rows["regret"] *= factor
    if table == "summary":
        rows.to_csv(folder / "summary.csv", index=False)
    else:
        rows.to_parquet(folder / f"{table}.parquet")


def test_a_run_that_agrees_changes_no_byte_even_on_another_machine(bench, rerun):
    for table in ("summary", "curves"):
        scale(bench, table, 1 + 1e-13)
    path = bench.folder / "results/small/manifest.json"
    manifest = json.loads(path.read_bytes())
    manifest["packages"]["numpy"], manifest["cpu"], manifest["commit"] = "2.0.0", "other", "0" * 40
    path.write_text(json.dumps(manifest))
    before = files(bench)
    printed = rerun("resume=false")
    assert files(bench) == before and "Agrees in all 2" in printed and "Figures:" in printed

    (bench.folder / "figures/small/a.png").unlink()
    rerun()
    after = files(bench)
    assert [name for name in before if after[name] != before[name]] == ["a.png"]


@pytest.mark.parametrize("table", ["summary", "curves"])
def test_a_run_that_disagrees_replaces_results_and_figures_and_says_so(bench, rerun, table):
    right = load_results("results/small")[table]
    scale(bench, table, 1.001)
    before = files(bench)
    assert "This run replaces it" in rerun("draw=false")
    pd.testing.assert_frame_equal(load_results("results/small")[table], right)
    assert "Agrees" in rerun()
    assert files(bench)["a.png"] != before["a.png"]  # It showed the numbers that were replaced.


CHAOTIC = """
import dataclasses
import math
import os

from experiments.sweep.cell import Outcome
from experiments.sweep.plan import grid

def plan(config):
    return [dataclasses.replace(cell, leeway=math.inf) for cell in grid(config)]

def measure(cell):
    regret = 1 + os.urandom(1)[0] / 256
    table = {"regret": [regret], "found": [os.environ["FOUND"]]}
    return Outcome("ok", summary={"regret": regret, "max_gradient": 2.0}, tables={"own": table})
"""


def test_a_chaotic_game_may_move_but_its_market_may_not(bench, rerun, monkeypatch):
    bench.write("chaotic.py", CHAOTIC)
    bench.write("own/experiment/small.yaml", SMALL + "plan: chaotic.plan\nmeasure: chaotic.measure")
    monkeypatch.setenv("FOUND", "siege")
    rerun()
    scale(bench, "summary", 2)
    before = files(bench)
    assert "2 chaotic games" in rerun("resume=false") and files(bench) == before
    monkeypatch.setenv("FOUND", "decoy")
    assert "its table own differs" in rerun("resume=false")


def test_a_new_label_is_published_though_the_numbers_agree(bench, rerun):
    bench.write("own/experiment/small.yaml", SMALL + "algorithm: {crp: {about: {label: Flat}}}")
    assert "labels differ" in rerun()
    assert load_results("results/small").config["algorithm"]["crp"]["about"]["label"] == "Flat"


@pytest.mark.parametrize(
    "place",
    [
        *("results/small/latest", "results/small/notes/latest", "results/small", "results/.cells"),
        *("results/.small.old", "results/.small.part", "figures/small", "figures/small/a.png"),
    ],
)
def test_a_dangling_link_blocks_nothing(bench, rerun, place):
    scale(bench, "summary", 2)
    link = bench.folder / place
    if link.exists():
        link.rename(bench.folder / "moved")
    link.parent.mkdir(exist_ok=True)
    link.symlink_to(bench.folder / "nowhere")
    rerun()
    assert load_results("results/small").summary.regret[0] == pytest.approx(13.8629436)
    assert not (bench.folder / "nowhere").exists()
    assert link.is_symlink() == (link.name == "latest")  # A user's own link is kept.


def test_a_linked_folder_is_written_where_it_lies(bench, rerun):
    link = bench.folder / "results/small"
    link.symlink_to(link.rename(bench.folder / "disk"), target_is_directory=True)
    scale(bench, "summary", 2)
    rerun()
    assert link.is_symlink()
    assert load_results("disk").summary.regret[0] == pytest.approx(13.8629436)


def test_a_matplotlibrc_changes_no_figure(tmp_path):
    def drawn():
        with paper_style():
            figure, axes = new_figure(width=1, height=1)
            axes[0, 0].plot([1, 2])
            save(figure, tmp_path, "line")
        return [(tmp_path / f"line.{suffix}").read_bytes() for suffix in ("png", "pdf")]

    usual, rc = drawn(), tmp_path / "matplotlibrc"
    rc.write_text("savefig.bbox: tight\naxes.xmargin: 0.4\nfont.weight: bold\n")
    with mpl.rc_context(fname=rc):
        assert drawn() == usual
        assert mpl.rcParams["savefig.bbox"] == "tight"


def test_a_missing_table_is_a_key_error_that_lists_the_others(bench):
    results = bench.results()
    with pytest.raises(KeyError, match="no table 'curve'; they have: summary, timings, curves"):
        results["curve"]
    with pytest.raises(AttributeError, match="they have: summary"):
        _ = results.curve
