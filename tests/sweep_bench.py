"""A user's folder to run sweeps from, in this process or in another."""

import contextlib
import io
import os
import signal
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from experiments import cli, load_results
from experiments.config.command_line import CommandLine
from experiments.config.compose import load_config
from experiments.pipeline import run_experiment

REPOSITORY = Path(__file__).resolve().parents[1]
PATIENCE = 300  # seconds; only a hang reaches it

TINY = [
    "+experiment=adversarial",
    "algorithms=[crp]",
    "markets=[leader]",
    "n_assets=2",
    "horizons=20",
    "floors=0",
    "n_jobs=1",
    "draw=false",
]

# Notes in $GAMES each game that it starts, and waits there while `Bench.hold` asks it to.
TRACED = """
import os
import time

import numpy as np


class Traced:
    def __init__(self, n_assets, horizon, seed):
        self.portfolio = np.random.default_rng(seed).dirichlet(np.ones(n_assets))
        self.horizon, self.started = horizon, False

    def update(self, relatives):
        if not self.started:
            self.started = True
            with open(os.environ["GAMES"], "a") as games:
                games.write(f"{self.horizon} {os.getpid()}\\n")
            while os.path.exists(f"{os.environ['GAMES']}.hold{self.horizon}"):
                time.sleep(0.02)
        grown = self.portfolio * relatives
        self.portfolio = 0.9 * self.portfolio + 0.1 * grown / grown.sum()
"""

PRICES = """Date,NA,Bond
2024-01-02,100,50
2024-01-03,110,50
2024-01-04,99,51
2024-01-05,104,50
2024-01-08,101,52
2024-01-09,108,51
"""


def run_directly():
    """`cli.run` without Hydra's launcher, which composes the config once more."""
    line = CommandLine.parse(sys.argv[1:])
    return cli.guarded(lambda: run_experiment(*load_config(line.overrides, line.folders)))


@dataclass
class Ended:
    status: int
    out: str
    err: str


class Bench:
    def __init__(self, folder):
        self.folder = folder
        self.games_file = folder / "games"
        self.environment = {**os.environ, "GAMES": str(self.games_file)}
        self.processes = []
        self.command = run_directly  # The tests of the command line put `cli.run` here.

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    def call(self, command, *words):
        """Run a command in this process."""
        out, err, argv = io.StringIO(), io.StringIO(), sys.argv
        sys.argv = ["command", *map(str, words)]
        try:
            with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
                status = command()
        finally:
            sys.argv = argv
        return Ended(status, out.getvalue(), err.getvalue())

    def run(self, *overrides):
        return self.call(self.command, *TINY, *overrides)

    def results(self, *overrides):
        ended = self.run(*overrides)
        assert ended.status == 0, ended.err
        return self.results_of(ended)

    def results_of(self, ended):
        return load_results(self.folder / ended.out.partition("Results: ")[2].splitlines()[0])

    def spawn(self, *words, cwd=None, **options):
        process = subprocess.Popen(
            [sys.executable, *map(str, words)],
            cwd=cwd or self.folder,
            env=self.environment,
            text=True,
            start_new_session=True,
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options},
        )
        self.processes.append(process)
        return process

    def start(self, *overrides, **options):
        return self.spawn(REPOSITORY / "run.py", *TINY, *overrides, **options)

    def finish(self, process):
        out, err = process.communicate(timeout=PATIENCE)
        return Ended(process.returncode, out, err)

    def summary_bytes(self, ended):
        assert ended.status == 0, ended.err
        return (self.results_of(ended).folder / "summary.csv").read_bytes()

    def games(self):
        """The horizon and process of each game that `Traced` began, in order."""
        lines = self.games_file.read_text().splitlines() if self.games_file.exists() else []
        return [tuple(map(int, line.split())) for line in lines]

    def hold(self, horizon):
        return self.write(f"games.hold{horizon}", "")

    def stored_cells(self):
        return sorted(self.folder.glob("results/.cells/*.cell"))

    def close(self):
        for process in self.processes:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.communicate()


def wait_until(condition, process):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert process.poll() is None, process.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.02)
