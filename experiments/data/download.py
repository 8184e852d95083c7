"""Fetches one wheel with this environment's installer, which knows the user's index and proxy."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

TIMEOUT_SECONDS = 300

_WHEEL_ONLY = ["--no-deps", "--only-binary", ":all:"]  # so none of the package's code ever runs
# pip skips an index that it cannot read, says why only in its log, and then finds no version.
_SKIPPED_INDEX = re.compile(r"Could not fetch URL (\S+): (.*) - skipping")
_WRAPPED_CAUSE = re.compile(r"\(Caused by (.*)\)$")
_CREDENTIALS = re.compile(r"(?<=://)[^/\s]*@")


class DownloadFailed(Exception):
    """The message is one line, with the installer's own reason."""


def download(requirement: str, folder: Path) -> None:
    """Put the wheel in `folder` or, under uv, which cannot save one, the wheel's files."""
    if find_spec("pip"):
        _with_pip(sys.executable, requirement, folder)
    elif uv := shutil.which("uv"):
        command = [uv, "pip", "install", *_WHEEL_ONLY, "--quiet", "--color", "never"]
        run_tool("uv", [*command, "--python", sys.executable, "--target", str(folder), requirement])
    else:
        with tempfile.TemporaryDirectory() as scratch:  # A new environment gets Python's own pip.
            run_tool("there is no pip or uv, and venv", [sys.executable, "-m", "venv", scratch])
            python = Path(scratch, "Scripts" if os.name == "nt" else "bin", "python")
            _with_pip(str(python), requirement, folder)


def _with_pip(python: str, requirement: str, folder: Path) -> None:
    log = folder / "pip.log"
    log.touch()
    command = [python, "-m", "pip", "download", *_WHEEL_ONLY, "--no-input", "--log", str(log)]
    command += ["--disable-pip-version-check", "--dest", str(folder), requirement]
    ended = _call("pip", command)
    if ended.returncode:
        skipped = _SKIPPED_INDEX.findall(log.read_text(encoding="utf-8", errors="replace"))
        reasons = [f"{url} gave {_innermost(cause)}" for url, cause in skipped]
        last = (ended.stderr.strip().splitlines() or [f"exit status {ended.returncode}"])[-1]
        if not (reasons and "No matching distribution" in last):
            reasons.append(last)
        raise _failure("pip", "; ".join(dict.fromkeys(reasons)))


def _innermost(cause: str) -> str:
    wrapped = _WRAPPED_CAUSE.search(cause)
    return wrapped[1] if wrapped else cause.partition(" for url: ")[0]


def run_tool(tool: str, command: list[str]) -> None:
    ended = _call(tool, command)
    if ended.returncode:
        raise _failure(tool, ended.stderr or ended.stdout or f"exit status {ended.returncode}")


def _call(tool: str, command: list[str]) -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run(
            command, capture_output=True, text=True, errors="replace", timeout=TIMEOUT_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise _failure(tool, f"it had not finished after {TIMEOUT_SECONDS} s") from None
    except OSError as error:
        raise _failure(tool, str(error)) from None


def _failure(tool: str, reason: str) -> DownloadFailed:
    return DownloadFailed(f"{tool} failed: {_CREDENTIALS.sub('', ' '.join(reason.split()))}")
