"""The table from plan to page, on learners whose regret has a closed form."""

import math
import shutil
import subprocess
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from study_runs import figures, run

from experiments.config.compose import load_config
from experiments.errors import UsageError
from experiments.pipeline import run_experiment
from experiments.reporting.typeset import Math, escape_latex, escape_markdown, formula
from experiments.results.reader import load_results
from experiments.studies.table import layout, timing
from experiments.studies.table import report as table
from experiments.studies.table.comparison import LINEAR, UNTIMED, compare
from experiments.studies.table.plan import cross
from experiments.sweep import stopwatch
from experiments.sweep.cell import NOT_SEARCHED

LABEL = r"[R&D] 5% $x_1$ #2 {a|b} \relax ^~ <η> é ☃"


class Laplace:
    """On `leader` at floor 0 and N = 2, its regret is ln(T + 1)."""

    def __init__(self, n_assets):
        self.counts = np.ones(n_assets)

    @property
    def portfolio(self):
        return self.counts / self.counts.sum()

    def update(self, relatives):
        self.counts[relatives.argmax()] += 1


class Uniform(Laplace):
    def update(self, relatives):
        pass


class Reckless(Uniform):
    def __init__(self, n_assets):
        self.counts = np.eye(n_assets)[-1]


class Fixed(Uniform):
    def __init__(self, n_assets, share=0.2):
        self.counts = np.array([share, *[(1 - share) / (n_assets - 1)] * (n_assets - 1)])


def configure(*overrides):
    return load_config(["+experiment=table", *overrides])


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    root = tmp_path_factory.mktemp("table")
    learners = ",".join(f"{__name__}.{name}" for name in ("Laplace", "Uniform", "Reckless"))
    config, name = configure(
        f"algorithms=[{learners},ogd]",
        "markets=[leader,alternate]",
        "n_assets=[2,3,4]",
        "horizons=[10,30,100,300,1000,3000]",
        "floors=[0]",
        "seeds=2",
        "options.timed_horizons=[20,40,80]",
        "options.timed_assets=[3,4,5]",
        "n_jobs=1",
        f"output_dir={root}",
    )
    config.algorithm[f"{__name__}.Uniform"]["about"].update(
        label=LABEL, caveat="", regret_bound=r"T % \input{x}", time_bound=r"N^{2}"
    )
    config.algorithm[f"{__name__}.Reckless"]["about"]["caveat"] = LABEL
    assert run_experiment(config, name) == 0
    return load_results(root / "results" / name)


@pytest.fixture(scope="module")
def searched(tmp_path_factory):
    """Compiled learners, with a search and a flow."""
    return run(
        tmp_path_factory.mktemp("searched"),
        "table",
        "algorithms=[soft_bayes,ada_barrons,ada_barrons_eta1]",
        "markets=[leader,tuned_siege]",
        "market.tuned_siege.games=6",
        "n_assets=[2,5,12]",
        "horizons=[500,1500,5000]",
        "floors=[0.5,0.1,0.01]",
        "seeds=1",
        "options.timed_horizons=[20]",
        "options.timed_assets=[3]",
    )


def test_the_axes_meet_at_the_centre_and_no_cell_repeats():
    cells = cross(configure("algorithms=[eg]", "markets=[leader]", "seeds=1")[0])
    sizes = [(c.n_assets, c.horizon, c.floor) for c in cells if not c.alone]
    away = Counter(sum(a != b for a, b in zip(s, (2, 1e5, 0.01), strict=True)) for s in sizes)
    assert away == {0: 1, 1: 3 + 8 + 4, 2: 3 + 4}
    # The axes of N and the floor cross again at `also_centred_at`.
    assert {t for n, t, floor in sizes if (n, floor) != (2, 0.01)} == {1e4, 1e5}
    assert all(n == 2 or floor == 0.01 for n, _, floor in sizes)
    assert len({tuple(cell.identity.values()) for cell in cells}) == len(cells)
    timed = {(c.market.name, c.alone) for c in cells if c.identity["measure"] == "timing"}
    assert timed == {("log_normal", True)}


def test_timed_cells_run_one_seed_at_a_time():
    cells = [
        c
        for c in cross(configure("algorithms=[eg,ftrl]", "markets=[leader]", "seeds=2")[0])
        if c.alone
    ]
    longest_first = sorted(cells, key=lambda cell: -cell.seconds)
    assert [cell.seed for cell in longest_first] == [0] * 16 + [1] * 16


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("extra_markets=[nyse_o]", "does not take"),
        ("options.timed_market=starve", "does not take"),
        ("options.timed_market=lognormal", "log_normal"),
        ("options.timed_horizons=[]", "whole numbers"),
        ("options.centre.floor=low", "give a number"),
        ("options.integrated=[bison]", "bisons"),
        ("options.integrated_horizons=[1e19]", "stop at 1e18"),
    ],
)
def test_a_bad_design_is_refused(override, words):
    with pytest.raises(UsageError, match=words):
        cross(configure("algorithms=[ada_barrons]", "markets=[leader]", override)[0])


def test_timing_leaves_out_the_first_half_and_the_call(monkeypatch):
    clock, play_block = [0.0], stopwatch.play_block

    def charged(learner, rows, portfolios, log_payoffs, first_round):
        play_block(learner, rows, portfolios, log_payoffs, first_round)
        clock[0] += 1000 + sum(range(first_round, first_round + len(rows)))  # round t costs t

    config, _ = configure(f"algorithms=[{__name__}.Laplace]", "markets=[leader]", "horizons=[40]")
    cell = next(cell for cell in cross(config) if cell.alone)
    monkeypatch.setattr(stopwatch, "play_block", charged)
    monkeypatch.setattr(stopwatch.time, "perf_counter", lambda: clock[0])
    expected = {"seconds_per_round": 30.5, "call_seconds": 1000, "compiled": 0}
    assert timing.timing(cell).timings == expected


def test_the_csv_holds_the_closed_forms(results):
    laplace, uniform, reckless, ogd = pd.read_csv(results.folder / "table.csv").itertuples()
    assert (laplace.regret, laplace.market) == (pytest.approx(math.log(3001)), "leader")
    assert (laplace.regret_T_from, laplace.regret_T_to) == (30, 3000)
    assert laplace.regret_T_verdict == "power of ln"
    assert laplace.regret_T_log_power == pytest.approx(1, abs=0.02)
    regrets = [math.log(math.comb(3000 + n - 1, n - 1)) for n in (2, 3, 4)]
    slope = np.polyfit(np.log([2, 3, 4]), np.log(regrets), 1)[0]
    assert laplace.regret_N_power == pytest.approx(slope)
    assert (uniform.regret, uniform.max_gradient) == pytest.approx((3000 * math.log(2), 2))
    assert (uniform.regret_T_verdict, uniform.regret_N_verdict) == (LINEAR, LINEAR)
    assert laplace.regret_G_verdict == "too few points"
    assert math.isnan(uniform.regret_T_power)
    assert (reckless.status, reckless.regret_T_verdict) == ("ruined", "ruined")
    assert (ogd.status, ogd.regret_T_verdict, ogd.time_status) == ("skipped",) * 3


def with_table(results, name, frame):
    return replace(results, tables={**results.tables, name: frame})


def test_time_exponents_come_from_the_timed_cells(results):
    timings = results["timings"]
    known = timings.assign(seconds_per_round=1e-9 * timings["n_assets"] ** 2 * timings["horizon"])
    entry = compare(with_table(results, "timings", known))[0]
    assert entry.time["value"] == pytest.approx(1e-9 * 4 * 80)
    assert entry.curves["time_N"].growth.law.exponent == pytest.approx(2)
    assert entry.curves["time_t"].growth.law.exponent == pytest.approx(1)
    lost = with_table(results, "timings", timings.assign(seconds_per_round=-1e-9))
    assert compare(lost)[0].time["status"] == UNTIMED


def test_the_exponent_in_g_leaves_out_floor_0_and_the_linear_phase(results):
    summary = results.summary
    centre = summary[(summary["horizon"] == 3000) & (summary["n_assets"] == 2)]
    added = [centre.assign(floor=1 / g, regret=g**1.5) for g in (4, 16, 32, 256)]
    curve = compare(with_table(results, "summary", pd.concat([summary, *added])))[0].curves
    assert curve["regret_G"].growth.points == (4, 16, 32)
    assert curve["regret_G"].growth.law.exponent == pytest.approx(1.5)
    assert curve["regret_G"].partial


def test_one_skipped_market_shortens_the_range(results):
    summary = results.summary.copy()
    lost = (summary["horizon"] == 3000) & (summary["market"] == "alternate")
    summary.loc[lost, ["status", "regret"]] = "skipped", np.nan
    shortened = with_table(results, "summary", summary)
    entry = compare(shortened)[0]
    assert entry.score["status"] == "skipped"
    assert entry.curves["regret_T"].growth.points[-1] == 1000
    assert "§" in next(
        line for line in table.summarise(shortened).splitlines() if "Laplace" in line
    )


def test_a_tie_goes_to_the_market_listed_first(results):
    tied = with_table(results, "summary", results.summary.assign(regret=1.0))
    assert compare(tied)[0].score["market"] == "leader"


def test_a_label_cannot_split_a_markdown_row(results):
    page = (results.folder / "table.md").read_text(encoding="utf-8")
    compact = page.partition("<!-- compact -->")[2].partition("<!-- /compact -->")[0]
    rows = [line for line in compact.splitlines() if line.startswith("|")]
    assert len(rows) == 3 + 4
    assert len({row.replace(r"\|", "").count("|") for row in rows}) == 1


def test_growth_that_cannot_be_played_is_integrated_and_marked(searched):
    soft_bayes, ada, _ = pd.read_csv(searched.folder / "table.csv").itertuples()
    assert (soft_bayes.regret_T_source, ada.regret_T_source) == ("played", "integrated")
    assert ada.regret < 5000 * math.log(2)  # the played game's, at the centre
    assert (ada.regret_T_to, ada.regret_T_verdict) == (1e18, "power of ln")
    assert 3 < ada.regret_T_log_power < 4 and abs(ada.regret_G_power) < 0.01
    # The regrets at floor 0, which tests/flows holds to another integration.
    slope = np.polyfit(np.log([2, 5, 12]), np.log([134444316, 1262523989, 7781910095]), 1)[0]
    assert ada.regret_N_power == pytest.approx(slope, abs=0.005)
    page = (searched.folder / "table.md").read_text(encoding="utf-8").splitlines()
    assert next(line for line in page if line.startswith("| Ada-BARRONS |")).count("∫") == 3
    assert not any("∫" in line for line in page if line.startswith("| Soft-Bayes"))
    assert any("∫ integrated" in line for line in page)


def test_a_flow_that_fails_its_check_gives_no_exponent(searched):
    summary = searched.summary.copy()
    (checked,) = summary.index[summary["played_regret"].notna()]
    summary.loc[checked, "status"] = "failed"
    curves = compare(with_table(searched, "summary", summary))[1].curves
    assert {curves[f"regret_{symbol}"].growth.verdict for symbol in "TNG"} == {"failed"}


def test_the_bound_stands_beside_the_regret_and_sieges_have_commands(searched):
    soft_bayes, ada, _ = pd.read_csv(searched.folder / "table.csv").itertuples()
    bound = 2 * math.sqrt(5000 * 2 * math.log(2)) + math.log(2)
    assert (soft_bayes.proved_bound, ada.proved_bound) == (pytest.approx(bound), math.inf)
    commands = pd.read_csv(searched.folder / "replays.csv")["command"]
    assert len(commands) == 3 * 7 and commands.str.contains("markets=siege").all()


def test_a_skipped_search_is_marked_and_voids_no_fit(searched):
    summary = searched.summary.copy()
    lost = (summary["market"] == "tuned_siege") & (summary["n_assets"] == 12)
    summary.loc[lost, ["status", "regret", "reason"]] = "skipped", np.nan, NOT_SEARCHED
    curves = compare(with_table(searched, "summary", summary))[0].curves
    assert curves["regret_N"].unsearched and not curves["regret_G"].unsearched
    assert math.isfinite(curves["regret_N"].growth.law.exponent)


def test_the_narrow_table_leaves_out_what_it_is_told_to(searched):
    narrow = (searched.folder / "narrow.md").read_text(encoding="utf-8")
    assert "| Soft-Bayes |" in narrow and "| Ada-BARRONS |" in narrow and "η = 1" not in narrow


def test_the_games_code_and_tuned_columns(tmp_path):
    """A fixed share w loses -T ln min(w, 1 - w). No search is due, so the book gives the games."""
    regrets = {share: -50 * math.log(min(share, 1 - share)) for share in (0.2, 0.4, 0.9)}
    fixed = f"{__name__}.Fixed"
    lines = [
        f"{fixed}()\t2\t50\t0\t{regrets[0.2]}\t1234\tstable\tleader",
        f"{fixed}(share=0.4)\t2\t50\t0\t{regrets[0.4]}\t5678\tstable\tleader",
        f"{fixed}(share=0.9)\t2\t50\t0\t{regrets[0.9]}\t999\tstable\tcampaign phases=50x0:1",
        f"baselines.crp.CRP()\t2\t50\t0\t{50 * math.log(2)}\t321\tstable\tleader",
    ]
    (tmp_path / "own.tsv").write_text("\n".join(lines))
    results = run(
        tmp_path,
        "table",
        *(f"algorithms=[{fixed},crp]", f"algorithm.{fixed}.about.tuning.share=[0.4,0.9]"),
        *("markets=[record]", f"book={tmp_path / 'own.tsv'}", "n_assets=2", "horizons=50"),
        *("floors=0", "seeds=1", "options.timed_horizons=[20]", "options.timed_assets=[3]"),
        draw=True,
    )
    assert "regret_and_bounds" in figures(results)
    own, crp = pd.read_csv(results.folder / "table.csv").itertuples()
    assert (own.games, own.compiled, crp.games, crp.compiled) == (1234, False, 321, True)
    assert (own.tuned_setting, own.tuned_value, own.tuned_games) == ("share", 0.4, 5678)
    assert (own.regret, own.tuned_regret) == pytest.approx((regrets[0.2], regrets[0.4]))
    assert math.isnan(crp.tuned_regret)

    def shown(build, *columns):
        built = build(results, compare(results))
        places = [i for i, (_, title) in enumerate(built.header) if title in columns]
        return [[row[i] for i in places] for rows in built.parts.values() for row in rows]

    assert shown(layout.compact_table, "Games") == [["1,234"], ["321"]]
    assert shown(layout.cost_table, "Code") == [["Python"], ["compiled"]]
    assert ["(Python)" in time for (time,) in shown(layout.narrow_table, "μs")] == [True, False]
    assert "compare languages" in (results.folder / "table.md").read_text("utf-8")
    assert shown(layout.narrow_table, "As set", "Tuned") == [["80.5", "45.8"], ["34.7", "-"]]
    assert shown(layout.tuned_table, "Games", "Tuned", "Best setting") == [
        ["1,234", "45.8", "share = 0.4", "5,678"],
        ["321", "-", "-", "-"],
    ]
    results["timings"]["compiled"] = math.nan  # as for the learners of an older stored run
    assert shown(layout.cost_table, "Code") == [["-"], ["-"]]


def test_text_is_escaped():
    assert escape_latex(r"a_b & 5% \x η") == r"a\_b \& 5\% \textbackslash{}x $\eta$"
    assert escape_markdown("a|b *c*\n<d> [e](f)") == r"a\|b \*c\* \<d\> [e\](f)"
    assert formula(r"G \sqrt{T \ln N}") == Math(r"G \sqrt{T \ln N}")
    for unsound in (r"\input{x}", "N} {T", "5%", "N$", "a & b", "N^"):
        assert formula(unsound) == unsound


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="pdflatex is not installed")
@pytest.mark.parametrize("fixture", ["results", "searched"])
def test_the_latex_compiles_and_fits_the_page(fixture, request, tmp_path):
    for name in ("table.tex", "narrow.tex"):
        shutil.copy(request.getfixturevalue(fixture).folder / name, tmp_path)
    (tmp_path / "page.tex").write_text(
        r"\documentclass[twocolumn]{article}\usepackage{booktabs,graphicx}"
        r"\begin{document}\input{narrow}\input{table}\end{document}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "page"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace", check=False)
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout
    assert "pk>" not in done.stdout.replace("\n", "")  # a bitmap font, which is Type 3
