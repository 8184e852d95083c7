"""Calling a peer, which runs in an environment of its own."""

import argparse
import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from barrons.arrays import Floats
from benchmarks.clock import ONE_THREAD, Timed


def peer_python(description: str | None, library: str) -> Path:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("peer_python", type=Path, help=f"a Python that has {library}")
    python = parser.parse_args().peer_python
    if not python.exists():
        parser.error(f"there is no {python}; run `make bench`, which installs {library}")
    return python


def ask_peer(
    python: Path, side: str, relatives: Floats, *words: str, **settings: str
) -> list[Timed[Any]]:
    """Run the module `side` with these environment `settings`; its last line is its answers."""
    with tempfile.TemporaryDirectory() as scratch:
        np.save(file := Path(scratch, "relatives.npy"), relatives)
        command = [str(python), "-m", f"benchmarks.{side}", str(file), *words]
        output = subprocess.check_output(command, env=os.environ | ONE_THREAD | settings, text=True)
    return [Timed(*answer) for answer in json.loads(output.splitlines()[-1])]
