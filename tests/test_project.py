"""Promises about the project as a whole: its pins and its published files."""

import re
import subprocess
import sys
import tomllib
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import barrons
import baselines
import experiments
from experiments import load_results

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
README = (ROOT / "README.md").read_text("utf-8")
EXPERIMENTS = sorted(path.stem for path in ROOT.glob("conf/experiment/*.yaml"))


PLATFORMS = [("linux", "x86_64"), ("darwin", "arm64"), ("darwin", "x86_64"), ("win32", "AMD64")]


def by_name(lines, platform):
    machine = dict(zip(("sys_platform", "platform_machine"), platform, strict=True))
    machine["extra"] = ""
    found = [r for r in map(Requirement, lines) if not r.marker or r.marker.evaluate(machine)]
    assert len({each.name for each in found}) == len(found)
    return {each.name: each for each in found}


def pins(platform, file="requirements.txt"):
    lines = (ROOT / file).read_text().splitlines()
    return by_name((line for line in lines if not line.startswith(("#", "-"))), platform)


@pytest.mark.parametrize("platform", PLATFORMS)
def test_every_dependency_is_pinned_within_its_range(platform):
    for name, declared in by_name(PROJECT["dependencies"], platform).items():
        (pin,) = pins(platform)[name].specifier
        assert pin.operator == "==" and pin.version in declared.specifier


@pytest.mark.parametrize("file", ["requirements.txt", "requirements-dev.txt"])
@pytest.mark.parametrize("platform", PLATFORMS)
def test_on_each_platform_the_pins_meet_one_anothers_requirements(platform, file):
    """By the packages' own metadata, which is at hand for each pin that is installed here."""
    pinned, checked = pins(platform) | pins(platform, file), 0
    for name, pin in pinned.items():
        try:
            installed = distribution(name)
        except PackageNotFoundError:
            continue
        if installed.version in pin.specifier:
            for line in installed.requires or []:
                for needed in by_name([line], platform).values():
                    if other := pinned.get(canonicalize_name(needed.name)):
                        (exact,) = other.specifier
                        assert exact.version in needed.specifier, f"{name} needs {needed}"
                        checked += 1
    if not checked:
        pytest.skip("no pinned version is installed")


def test_the_suite_loads_where_there_is_no_mosek():
    """An Intel Mac gets no MOSEK, so nothing but its adapter may need it."""
    assert "mosek" not in by_name(PROJECT["dependencies"], ("darwin", "x86_64"))
    program = (
        "import sys; sys.modules['mosek'] = None\n"
        "import baselines, experiments.cli, experiments.pipeline, experiments.verify\n"
        "from barrons.solvers.conic import available_solvers; print(*available_solvers())"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout.split() == ["clarabel"], done.stderr


@pytest.mark.parametrize("platform", PLATFORMS)
def test_the_conda_environment_has_the_same_pins(platform):
    environment = yaml.safe_load((ROOT / "environment.yml").read_text())
    expected = {name: pins(platform)[name] for name in by_name(PROJECT["dependencies"], platform)}
    assert by_name(environment["dependencies"][-1]["pip"], platform) == expected


def test_every_package_and_the_citation_name_one_version():
    cited = yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"]
    assert {barrons.__version__, baselines.__version__, experiments.__version__} == {cited}


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_a_published_run_opens_whole_and_has_figures(name):
    summary = load_results(ROOT / "results" / name).summary
    assert set(summary["status"]) <= {"ok", "ruined", "skipped"}
    assert summary["regret"][summary["status"] != "skipped"].notna().all()
    figures = list((ROOT / "figures" / name).glob("*.pdf"))
    assert figures
    for figure in figures:
        content = figure.read_bytes()
        assert b"/FontFile2" in content and b"/Type3" not in content
        assert figure.with_suffix(".png").is_file()


def test_links_in_the_docs_lead_somewhere():
    pages = [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
    links = [
        page.parent / target
        for page in pages
        for target in re.findall(r"\]\((?!http)([\w./-]+)(?:#[\w-]+)?\)", page.read_text("utf-8"))
    ]
    assert links and not [link for link in links if not link.exists()]


def test_the_readme_is_short():
    assert len(README) <= 6000
