"""Saves a source archive from the user's own package index, and runs none of its code."""

import os
import shutil
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from experiments.data.download import run_tool

_SCRIPT = Path(__file__).with_name("pip_fetch.py")


def download_source(project: str, archive: Path) -> None:
    """Write the project's file of that name to `archive`, or raise `DownloadFailed`."""
    with tempfile.TemporaryDirectory() as scratch:
        python, settings = sys.executable, Path(scratch, "indexes.txt")
        settings.touch()
        if not find_spec("pip"):
            if uv := shutil.which("uv"):
                _write_indexes_of(uv, settings)
            run_tool("there is no pip, and venv", [python, "-m", "venv", scratch])
            python = str(Path(scratch, "Scripts" if os.name == "nt" else "bin", "python"))
        # -P keeps the script's neighbours from hiding modules of the same name.
        run_tool("pip", [python, "-P", str(_SCRIPT), project, str(archive), str(settings)])


def _write_indexes_of(uv: str, settings: Path) -> None:
    """uv cannot save an archive, but it can state its indexes as a requirements file."""
    nothing = settings.with_name("nothing.in")
    nothing.touch()
    command = [uv, "pip", "compile", str(nothing), "--emit-index-url", "--emit-find-links"]
    command += ["--python", sys.executable, "--quiet", "--color", "never"]
    run_tool("uv", [*command, "--output-file", str(settings)])
