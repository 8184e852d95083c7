"""A stored cell is reused only while all the code behind it is unchanged."""

import importlib
import json
import shutil
import sys
import types
from dataclasses import replace
from pathlib import Path

import numba
import pytest
from sweep_bench import PRICES, REPOSITORY, TRACED
from threadpoolctl import threadpool_info, threadpool_limits

from experiments.config.clashes import PACKAGES
from experiments.config.compose import load_config
from experiments.sweep import provenance, runner
from experiments.sweep.plan import plan_cells

EXPERIMENTS = sorted(path.stem for path in REPOSITORY.glob("conf/experiment/*.yaml"))

# Plans every experiment, runs its cheapest cell of each kind, and lists what that loaded.
SAMPLE = """
import importlib, json, sys
from experiments.config.compose import load_config
from experiments.sweep.plan import plan_cells
from experiments.sweep.runner import run_cell

kinds = {}
for words in json.loads(sys.argv[1]):
    for cell in plan_cells(load_config(words)[0]):
        kind = cell.measure, cell.solver, cell.market.target, cell.algorithm.target
        if not cell.skip and (kind not in kinds or cell.seconds < kinds[kind].seconds):
            kinds[kind] = cell
failures = [o.reason for o in map(run_cell, kinds.values()) if o.status == "failed"]
loaded = [getattr(module, "__file__", None) for module in list(sys.modules.values())]

# Then edits each of those files in turn, and takes the keys as a new process would.
from pathlib import Path
from experiments.sweep import provenance
ours = sorted({file for file in loaded if file and Path(file).is_relative_to(sys.argv[2])})
before, missed = {cell.key for cell in kinds.values()}, []
for file in map(Path, ours):
    text = file.read_bytes()
    file.write_bytes(text + b"# edited")
    importlib.reload(provenance)
    missed += [str(file)] if before & {cell.key for cell in kinds.values()} else []
    file.write_bytes(text)
print(json.dumps([failures, [kind[0] for kind in kinds], ours, missed]))
"""


def one_cell(*overrides):
    words = ["+experiment=adversarial", "algorithms=crp", "markets=leader", "n_assets=2"]
    config, _ = load_config([*words, "horizons=20", "floors=0", "n_jobs=1", *overrides])
    return plan_cells(config)[0], config


def to_run(bench, *overrides):
    """How many cells the run had to compute."""
    importlib.invalidate_caches()
    ended = bench.run("seeds=1", *overrides)
    assert ended.status == 0, ended.err
    return int(ended.out.partition(" to run")[0].split()[-1])


def test_editing_any_module_that_any_kind_of_cell_loads_changes_its_key(bench):
    copy = bench.folder / "copy"
    for folder in (*PACKAGES, "conf"):
        shutil.copytree(REPOSITORY / folder, copy / folder)  # with its compiled kernels
    bench.write("prices.csv", PRICES)
    bench.write("chances.py", "def given(): return [[0.5, 0.1], [0.2, 0.6]] * 4")
    small = ["algorithms=[ada_barrons]", "n_assets=2", "horizons=[6,20]", "floors=0.1", "seeds=1"]
    file = "market.file.path=prices.csv"
    markets = {
        "adversarial": ["markets=[starve,tuned_siege,file]", file],
        "compression": ["markets=[chances.given]"],
        "eta_fit": ["markets=[record]"],
        "tuning": ["markets=[record]"],
        "real": ["markets=[file]", file, "options.attack=true", "options.adversaries=[leader]"],
    }
    sweeps = [
        [f"+experiment={name}", *small, *markets.get(name, ["markets=[leader]"])]
        for name in EXPERIMENTS
    ]
    bench.environment["PYTHONPATH"] = str(copy)
    ended = bench.finish(bench.spawn("-c", SAMPLE, json.dumps(sweeps), copy))
    assert ended.status == 0, ended.err
    failures, measures, ours, missed = json.loads(ended.out.splitlines()[-1])
    assert not failures and len(set(measures)) > 5
    assert {"siege.py", "clarabel_adapter.py"} <= {Path(file).name for file in ours}
    assert not missed


@pytest.mark.parametrize(
    "rate",
    [
        "from rates import RATE",
        "RATE = __import__('ra' + 'tes').RATE",
        "RATE = __import__('kit.' + 'inner', fromlist=['RATE']).RATE",
    ],
)
@pytest.mark.parametrize("when", ["on import", "in mid-game"])
def test_editing_what_a_users_learner_loads_recomputes_only_outside_cells(bench, rate, when):
    # These lie apart from the learner, elsewhere on the path.
    files = [bench.write(f"lib/{name}.py", "RATE = 0.1\n") for name in ("rates", "kit/inner")]
    sys.path.append(str(bench.folder / "lib"))
    source = TRACED.replace("0.9 *", "(1 - RATE) *").replace("0.1 *", "RATE *")
    late = source.replace("        grown =", f"        {rate}\n        grown =")
    bench.write("mine.py", f"{rate}\n{source}" if when == "on import" else late)
    try:
        assert [to_run(bench, "algorithms=[crp,mine.Traced]") for _ in range(2)] == [2, 0]
        files["kit" in rate].write_text("RATE = 0.25\n")
        assert to_run(bench, "algorithms=[crp,mine.Traced]") == 1
    finally:
        for name in ("rates", "kit", "kit.inner"):
            sys.modules.pop(name, None)


def test_an_edited_learner_gives_its_new_number_from_a_worker(bench):
    bench.write("rates.py", "RATE = 0.1\n")
    source = TRACED.replace("0.9 *", "(1 - RATE) *").replace("0.1 *", "RATE *")
    bench.write("mine.py", "RATE = __import__('rates').RATE\n" + source)
    made = "from functools import partial\nimport mine\nMade = partial(mine.Traced, horizon=20)"
    bench.write("made.py", made)
    grid = ["algorithms=[made.Made]", "seeds=1"]
    before = bench.results_of(bench.finish(bench.start(*grid, "n_jobs=2"))).summary.regret[0]
    assert to_run(bench, *grid, "dry_run=true") == 0
    bench.write("rates.py", "RATE = 0.25\n")
    assert bench.results_of(bench.finish(bench.start(*grid))).summary.regret[0] < before


def test_a_new_version_of_a_library_that_a_user_imports_recomputes(bench, monkeypatch):
    library = bench.write("site/their_library/__init__.py", "VERSION = '1.0'\n")
    monkeypatch.setattr(provenance, "_INSTALLED", (*provenance._INSTALLED, library.parents[1]))
    sys.path.append(str(library.parents[1]))
    bench.write("mine.py", "import their_library\n" + TRACED)
    try:
        assert [to_run(bench, "algorithms=[mine.Traced]") for _ in range(2)] == [1, 0]
        library.write_text("VERSION = '1.1'\n")
        assert to_run(bench, "algorithms=[mine.Traced]") == 1
    finally:
        del sys.modules["their_library"]


def test_a_module_edited_in_the_game_that_loaded_it_is_not_trusted(bench):
    bench.write("rates.py", "RATE = 0.1\n")
    edit = "import rates; time.sleep(0.02); open('rates.py', 'w').write('RATE = 0.25')"
    bench.write("mine.py", TRACED.replace("self.started = True", f"self.started = True; {edit}"))
    assert to_run(bench, "algorithms=[mine.Traced]") == 1
    assert to_run(bench, "algorithms=[mine.Traced]", "dry_run=true") == 1


def test_a_learner_with_no_file_is_never_reused(bench, monkeypatch):
    notebook = types.ModuleType("notebook_cell")
    exec(TRACED, vars(notebook))
    monkeypatch.setitem(sys.modules, "notebook_cell", notebook)
    assert [to_run(bench, "algorithms=[notebook_cell.Traced]") for _ in range(2)] == [1, 1]


def test_a_cell_is_not_trusted_once_our_source_has_changed_under_it(bench, monkeypatch):
    monkeypatch.setattr(provenance, "_intact", {})
    monkeypatch.setattr(provenance, "_SUITE", "as it was when the process began")
    assert [to_run(bench) for _ in range(2)] == [1, 1]


@pytest.mark.parametrize(
    "library", ["numpy", "scipy", "numba", "llvmlite", "pandas", "cma", "clarabel", "mosek"]
)
def test_the_key_holds_each_librarys_version(monkeypatch, library):
    cell, _ = one_cell()
    before, real = cell.key, provenance.installed_version
    monkeypatch.setattr(provenance, "installed_version", lambda n: real(n) + "+1" * (n == library))
    assert cell.key != before


def test_a_cell_played_without_the_compiler_has_a_key_of_its_own(monkeypatch):
    cell, _ = one_cell()
    before = cell.key
    monkeypatch.setattr(numba.config, "DISABLE_JIT", not numba.config.DISABLE_JIT)
    assert cell.key != before


def test_the_key_holds_what_a_measure_may_read_of_about_but_no_looks():
    cell, _ = one_cell()

    def key(**changes):
        about = replace(cell.algorithm.about, **changes)
        return replace(cell, algorithm=replace(cell.algorithm, about=about)).key

    assert key(colour="red", label="Other") == cell.key != key(proved_bound="T")


def test_a_worker_with_other_code_than_the_planners_refuses_the_cell(monkeypatch):
    cell, config = one_cell()
    sent = runner.delayed

    def to_another_machine(function):
        def there(*arguments):
            with monkeypatch.context() as machine:
                machine.setattr(provenance, "installed_version", lambda _: "0.0")
                return function(*arguments)

        return sent(there)

    monkeypatch.setattr(runner, "delayed", to_another_machine)
    ((_, outcome),) = runner.completed({0: cell}, config)
    assert outcome.status == "failed" and "differ from the planner's" in outcome.reason


def test_a_cell_runs_on_one_thread_even_of_a_library_loaded_since_the_last(bench):
    counted = "Outcome('ok', summary={'threads': max(i['num_threads'] for i in info())})"
    bench.write(
        "counting.py",
        "from threadpoolctl import threadpool_info as info, threadpool_limits\n"
        "from experiments.sweep.cell import Outcome\n"
        "threadpool_limits(3)  # as a library starts when it is loaded\n"
        f"def measure(cell): return {counted}\n",
    )
    cell, _ = one_cell()
    sys.path.append(str(bench.folder))
    runner._limit_threads.cache_clear()  # Tests unload modules, so their count can recur.
    runner.run_cell(cell)
    with threadpool_limits(3):
        if not any(pool["num_threads"] > 1 for pool in threadpool_info()):
            pytest.skip("no library here has threads to limit")
        assert runner.run_cell(replace(cell, measure="counting.measure")).summary == {"threads": 1}
