"""However a sweep is run, stopped or damaged, it ends with the same summary.csv."""

import errno
import os
import resource
import signal

import pandas as pd
import pytest
from sweep_bench import PRICES, wait_until

# Both the learner and the market draw random numbers, and one learner is compiled.
GRID = ["algorithms=[traced.Traced,soft_bayes]", "markets=[log_normal]", "seeds=1"]
GRID += ["horizons=[20,30,40,50]", "n_assets=3"]


def uninterrupted(bench):
    summary = bench.summary_bytes(bench.run(*GRID, "output_dir=reference"))
    bench.games_file.unlink()
    return summary


def test_two_workers_give_the_bytes_of_one(bench):
    wider = [*GRID, "markets=[log_normal,horse_race,greedy]", "seeds=2"]
    one = bench.summary_bytes(bench.run(*wider, "output_dir=one"))
    bench.games_file.unlink()
    process = bench.start(*wider, "n_jobs=2")
    assert bench.summary_bytes(bench.finish(process)) == one
    assert process.pid not in {pid for _, pid in bench.games()}


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT], ids=["kill", "ctrl-c"])
def test_a_stopped_sweep_carries_on_and_repeats_no_finished_cell(bench, stop):
    expected = uninterrupted(bench)
    hold = bench.hold(30)
    # A shell's background job, as CI may be, starts with SIGINT ignored.
    process = bench.start(
        *GRID, "n_jobs=2", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )
    wait_until(lambda: len(bench.stored_cells()) == 7 and len(bench.games()) == 4, process)
    os.killpg(process.pid, stop)
    stopped = bench.finish(process)
    if stop == signal.SIGINT:
        assert stopped.status == 130
        assert "the same command carries on" in stopped.err
        assert "Traceback" not in stopped.err
    assert not list(bench.folder.glob("results/*/summary.csv"))

    hold.unlink()
    bench.games_file.unlink()
    resumed = bench.run(*GRID)
    assert "1 to run, 7 already stored" in resumed.out
    assert [horizon for horizon, _ in bench.games()] == [30]
    assert bench.summary_bytes(resumed) == expected


def test_a_full_disk_stops_the_sweep_and_spoils_nothing(bench):
    expected = uninterrupted(bench)
    bench.run(*GRID, "horizons=[40,50]")

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))

    bench.environment["PYTHONDONTWRITEBYTECODE"] = "1"  # A cut .pyc would outlive the test.
    full = bench.finish(bench.start(*GRID, preexec_fn=limit_file_size))
    assert full.status == 1
    assert "free some space" in full.err
    assert "Traceback" not in full.err
    assert not list(bench.folder.glob("results/.cells/*.part"))
    resumed = bench.run(*GRID)
    assert "4 to run, 4 already stored" in resumed.out
    assert bench.summary_bytes(resumed) == expected


def test_a_failed_write_leaves_the_last_run_whole(bench, monkeypatch):
    folder = bench.results().folder
    before = {path.name: path.read_bytes() for path in folder.iterdir()}

    def no_space(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(pd.DataFrame, "to_parquet", no_space)
    assert bench.run("resume=false").status == 1
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == before
    assert sorted(path.name for path in folder.parent.iterdir()) == [".cells", folder.name]


def test_a_kill_between_the_renames_loses_no_notes(bench):
    folder = bench.results().folder
    (folder / "notes.txt").write_text("mine")
    folder.rename(folder.with_name(f".{folder.name}.old"))
    bench.results()
    assert (folder / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize(
    "damage",
    [
        lambda own, other: own[: len(own) // 2],
        lambda own, other: b"",
        lambda own, other: own.replace(b'"regret": ', b'"regret": 1', 1),
        lambda own, other: other,
    ],
    ids=["cut", "empty", "one digit", "another cell's file"],
)
def test_a_damaged_cell_is_recomputed_with_a_warning(bench, caplog, damage):
    expected = bench.summary_bytes(bench.run("horizons=[20,30]"))
    first, second = bench.stored_cells()
    first.write_bytes(damage(first.read_bytes(), second.read_bytes()))
    again = bench.run("horizons=[20,30]")
    assert "1 to run, 1 already stored" in again.out
    assert f"{first.name} is damaged" in caplog.text
    assert bench.summary_bytes(again) == expected


def test_two_runs_at_one_folder_both_end_well(bench):
    expected = uninterrupted(bench)
    hold = bench.hold(20)
    processes = [bench.start(*GRID) for _ in range(2)]
    wait_until(lambda: [horizon for horizon, _ in bench.games()].count(20) == 2, processes[0])
    hold.unlink()
    ended = [bench.finish(process) for process in processes]
    assert [bench.summary_bytes(each) for each in ended] == [expected, expected]
    assert "0 to run" in bench.run(*GRID).out


def test_a_worker_that_dies_gives_one_line(bench):
    hold = bench.hold(20)
    process = bench.start("algorithms=[traced.Traced]", "seeds=1", "n_jobs=2")
    wait_until(bench.games, process)
    os.kill(bench.games()[0][1], signal.SIGKILL)
    ended = bench.finish(process)
    hold.unlink()
    assert ended.status == 2
    assert "a worker was killed" in ended.err
    assert "Traceback" not in ended.err


@pytest.mark.parametrize(
    ("change", "rerun"),
    [
        ("algorithm.eg.eta=0.3", 1),
        ("market.log_normal.edge=0.05", 2),
        ("curve_points=5", 2),
        ("resume=false", 2),
        ("algorithm.eg.about.label=Renamed", 0),
        ("algorithms=[eg]", 0),
    ],
)
def test_a_cell_is_reused_only_if_its_settings_are_the_same(bench, change, rerun):
    grid = ["algorithms=[crp,eg]", "markets=[log_normal]", "seeds=1"]
    bench.results(*grid)
    assert f": {rerun} to run" in bench.run(*grid, change).out


def test_new_content_under_an_old_file_name_is_recomputed(bench):
    own = ["markets=[file]", "market.file.path=prices.csv"]
    bench.write("prices.csv", PRICES)
    before = bench.results(*own)
    bench.write("prices.csv", PRICES.replace("108", "109"))
    after = bench.results(*own)
    assert after.summary.log_wealth[0] > before.summary.log_wealth[0]
    assert after.manifest["data"] != before.manifest["data"]


def test_a_dry_run_counts_and_prices_and_writes_nothing(bench):
    grid = ["algorithms=[traced.Traced]", "seeds=2", "horizons=[1e7,1e9]", "dry_run=true"]
    ended = bench.run(*grid)
    assert ended.status == 0
    assert "4 cells: 2 to run, 0 already stored, 2 skipped" in ended.out
    assert "7 min of one core" in ended.out  # 2 x 1e7 rounds at the default 20 microseconds
    assert not bench.games()
    assert not (bench.folder / "results").exists()


def test_the_longest_cells_start_first(bench):
    bench.results(*GRID)
    assert [horizon for horizon, _ in bench.games()] == [50, 40, 30, 20]


def test_every_learner_meets_the_same_market_and_only_random_cells_repeat(bench):
    summary = bench.results("algorithms=[crp,eg]", "markets=[leader,log_normal]").summary
    assert summary.groupby("market").size().to_dict() == {"leader": 2, "log_normal": 6}
    drawn = summary[summary.market == "log_normal"]
    best = (drawn.regret + drawn.log_wealth).round(8).groupby(drawn.seed)
    assert (best.nunique() == 1).all()
    assert best.first().nunique() == 3
