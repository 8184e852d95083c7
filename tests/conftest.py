import gc
import logging
import sys

import pytest
from config_cache import share_configs
from sweep_bench import TRACED, Bench

from experiments import attacks
from experiments.attacks import keeping
from experiments.config import component
from experiments.data import DatasetUnavailable, load_dataset
from experiments.sweep.provenance import _named_code


def pytest_collection_finish():
    """Spare the collector from searching the libraries and the tests again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(scope="session", autouse=True)
def _shared_configs():
    with pytest.MonkeyPatch.context() as monkeypatch:
        share_configs(monkeypatch)
        yield


@pytest.fixture(scope="session", autouse=True)
def _empty_book(tmp_path_factory):
    """Every search starts from the packaged book, and a new record must not move a test."""
    (empty := tmp_path_factory.mktemp("book") / "records.tsv").touch()
    with pytest.MonkeyPatch.context() as monkeypatch:
        for module in (attacks, keeping):
            monkeypatch.setattr(module, "OURS", empty)
        yield


@pytest.fixture(autouse=True)
def _log_level():
    """A command lowers it for the whole process, which a later test's `caplog` would see."""
    yield
    logging.getLogger("experiments").setLevel(logging.NOTSET)


@pytest.fixture
def bench(tmp_path, monkeypatch):
    """An otherwise empty current folder with traced.py. What a test imports there is forgotten."""
    bench = Bench(tmp_path)
    bench.write("traced.py", TRACED)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GAMES", str(bench.games_file))
    monkeypatch.setattr(sys, "path", [*sys.path])
    monkeypatch.setattr(logging, "basicConfig", lambda **_: None)  # would keep a closed stream
    yield bench
    bench.close()
    for file in tmp_path.glob("*.py"):
        sys.modules.pop(file.stem, None)
    for cached in (component.locate, component.parameters, _named_code):
        cached.cache_clear()


@pytest.fixture(scope="session")
def dataset():
    """Loads a real data set by name, or skips the test where it cannot be had."""

    def load(name):
        try:
            return load_dataset(name)
        except DatasetUnavailable as error:
            pytest.skip(str(error))

    return load
