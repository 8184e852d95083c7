"""What a run leaves in its folder, and how it is read back."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from sweep_bench import PRICES

from barrons import play
from baselines import SoftBayes
from experiments import cli, load_results
from experiments.config.compose import load_config

OWN_FILE = ["markets=[file]", "market.file.path=prices.csv"]


def name_of(*overrides):
    return load_config(["+experiment=adversarial", *overrides])[1]


def test_only_overrides_that_change_the_numbers_get_their_own_folder():
    assert name_of("n_jobs=1", "draw=false", "parallel=dask", "output_dir=x") == "adversarial"
    changes = ["seeds=9", "horizons=7", "solver=clarabel", "algorithm.ada_barrons.eta=0.1"]
    names = {name_of(change) for change in changes}
    assert len(names) == len(changes)
    assert all(re.fullmatch("adversarial-[0-9a-f]{8}", name) for name in names)
    assert name_of("horizons=[1e2,50]") == name_of("horizons=[50,100]")


def test_a_users_file_is_described_played_and_exported(bench, caplog):
    bench.write("prices.csv", PRICES)
    results = bench.results(*OWN_FILE, "algorithms=[soft_bayes]", "export_weights=true")
    [note] = caplog.messages
    assert note.startswith("prices.csv: 5 rounds of 2 assets from prices")

    prices = pd.read_csv("prices.csv", index_col=0)
    run = play(SoftBayes(2, 5), prices.to_numpy()[1:] / prices.to_numpy()[:-1])
    assert results.summary.regret[0] == pytest.approx(run.regret, abs=1e-10)
    weights = pd.read_csv(results.folder / "exported_weights/file-soft_bayes-0.csv", index_col=0)
    assert list(weights) == ["NA", "Bond"]
    assert list(weights.index) == list(prices.index[1:])
    np.testing.assert_allclose(weights, run.portfolios, rtol=1e-13)


def test_the_manifest_names_no_private_place(bench):
    file = bench.write("alice smith/prices.csv", PRICES)
    bench.write(
        "opens.py", "from baselines import CRP\ndef Opens(n_assets, model): return CRP(2, 5)"
    )
    bench.write("own/algorithm/opens.yaml", "_target_: opens.Opens\nmodel: null")
    results = bench.results(
        f"--config-dir={bench.folder / 'own'}",
        "algorithms=[opens]",
        f"algorithm.opens.model='{file}'",
        "markets=[file]",
        f"market.file.path='../{bench.folder.name}/alice smith/prices.csv'",
        f"output_dir={bench.folder}",
        f"data_dir={bench.folder}",
    )
    text = (results.folder / "manifest.json").read_text()
    assert "alice" not in text
    assert bench.folder.name not in text
    assert results.config["market"]["file"]["path"] == "prices.csv"
    # Nothing else, such as a user or a host.
    keys = "format_version text_marked tables derived commit python packages cpu data config"
    assert list(results.manifest) == keys.split()


def test_numbers_are_read_back_to_the_last_digit(bench):
    results = bench.results("markets=[log_normal]", "seeds=40")
    lines = (results.folder / "summary.csv").read_text().splitlines()
    column = lines[0].split(",").index("regret")
    assert results.summary.regret.tolist() == [float(line.split(",")[column]) for line in lines[1:]]


def test_a_measures_own_values_stay_with_their_cells(bench):
    bench.write(
        "uneven.py",
        """
from experiments.sweep.cell import Outcome

def measure(cell):
    t = cell.horizon
    table = {f"at_{t}": [t, t]}
    return Outcome("ok", summary={"regret": 1.0, "extra": t / 2}, tables={"own": table})

def summarise(results):
    return ""
""",
    )
    results = bench.results("horizons=[20,30]", "measure=uneven.measure", "report=uneven")
    assert results.summary.extra.tolist() == [10, 15]
    for horizon in (20, 30):
        assert results.own.dropna(subset=f"at_{horizon}").horizon.tolist() == [horizon] * 2


def test_derived_tables_are_remade_and_never_left_stale(bench, monkeypatch):
    from experiments.reporting import stored_markets

    bench.write("prices.csv", PRICES)
    overrides = [*OWN_FILE, "report=experiments.reporting.stored_markets"]
    folder = bench.results(*overrides).folder
    table, notes = folder / "performance.csv", folder / "notes.txt"
    notes.write_text("mine")
    content = table.read_bytes()
    table.write_text("spoilt")
    monkeypatch.setattr(stored_markets, "draw", lambda *_: None)
    assert bench.call(cli.plot).status == 0
    assert table.read_bytes() == content

    monkeypatch.setattr(
        stored_markets, "write_tables", lambda _, to: (to / "second.csv").write_text("")
    )
    bench.call(cli.plot)
    assert (table.exists(), (folder / "second.csv").exists()) == (False, True)
    monkeypatch.delattr(stored_markets, "write_tables")
    bench.results(*overrides)
    assert not (folder / "second.csv").exists()
    assert notes.read_text() == "mine"


def test_a_newer_damaged_or_absent_folder_gets_a_clear_message(bench):
    assert "holds no runs" in bench.call(cli.plot).err
    results = bench.results()
    (results.folder / "curves.parquet").write_bytes(b"cut")
    with pytest.raises(ValueError, match=r"curves\.parquet is damaged"):
        load_results(results.folder)
    (results.folder / "manifest.json").write_text(json.dumps({"format_version": 2}))
    with pytest.raises(ValueError, match=r"format 2, newer .* upgrade"):
        load_results(results.folder)
    assert "upgrade barrons" in bench.call(cli.plot).err
    with pytest.raises(ValueError, match="holds no manifest"):
        load_results("results")


def test_users_learners_get_colours_of_their_own(bench):
    from experiments.config.catalogue import read_group
    from experiments.reporting.style import learner_style

    results = bench.results("algorithms=[traced.Traced]", "algorithm.two._target_=traced.Traced")
    colours = {learner_style(results, name)["color"] for name in ("traced.Traced", "two")}
    assert len(colours - {e["about"]["colour"] for e in read_group("algorithm").values()}) == 2
