"""MOSEK's licence errors and floating tokens. `optimize` is mocked: Clarabel gives its answers."""

import copy

import pytest
from conic_cases import CASES
from test_conic_mosek import mosek, stand_in

from barrons import SolverError
from barrons.solvers.conic import (
    ConicSolver,
    available_solvers,
    require_solver,
    unavailable_solvers,
)

ON, CODES = mosek.onoffkey.on, mosek.rescode


@pytest.fixture
def token(monkeypatch):
    """Logs what a token server would see of this process. A token is kept unless told not to."""
    stand_in(monkeypatch, mosek.solsta.optimal, CODES.ok)
    solve, log = mosek.Task.optimize, ["free"]

    def optimize(task):
        if log[-1] == "free":
            log.append("waited" if task.getintparam(mosek.iparam.license_wait) == ON else "asked")
        if task.getintparam(mosek.iparam.cache_license) != ON:
            log.append("free")
        return solve(task)

    def check_in(environment):
        if log[-1] != "free":
            log.append("free")

    monkeypatch.setattr(mosek.Task, "optimize", optimize)
    monkeypatch.setattr(mosek.Env, "checkinall", check_in)
    return log


def fail_with(monkeypatch, code):
    calls = []

    def optimize(task):
        calls.append(code)
        raise mosek.Error(code, "its own words, on /some/path")

    monkeypatch.setattr(mosek.Task, "optimize", optimize)
    return calls


def test_the_check_neither_waits_for_a_token_nor_keeps_one(token):
    require_solver("mosek")
    assert token == ["free", "asked", "free"]


@pytest.mark.parametrize("made", [lambda solver: solver, copy.deepcopy], ids=["built", "copied"])
def test_a_solver_waits_for_one_token_and_keeps_it_while_it_lives(token, made):
    solver = made(ConicSolver("mosek"))
    for case in CASES:
        case.solved_by(solver)
    assert token == ["free", "waited"]
    del solver
    assert token == ["free", "waited", "free"]


def test_a_sweep_gives_its_token_back_after_each_cell(token, bench):
    ended = bench.run("algorithms=[ons]", "markets=[leader,alternate,comeback]", "solver=mosek")
    assert ended.status == 0, ended.err
    assert token[:3] == ["free", "asked", "free"]
    assert token.count("waited") >= 3
    assert token[-1] == "free"


def test_busy_tokens_are_a_reason_to_wait_and_not_to_get_a_licence(monkeypatch, caplog):
    fail_with(monkeypatch, CODES.err_license_max)
    assert "mosek" in available_solvers()
    assert "will wait for one. MOSEK says: its own words" in caplog.text
    with pytest.raises(SolverError, match=r"(?s)tokens are in use.*1016.*own words") as raised:
        CASES[0].solved_by(ConicSolver("mosek"))
    assert "Get one" not in str(raised.value)


@pytest.mark.parametrize(
    ("code", "fault"),
    [
        (CODES.err_missing_license_file, "has no usable licence"),
        (CODES.err_license_expired, "has no usable licence"),
        (CODES.err_license_server, "could not check out its licence"),
        (CODES.err_space, "failed with"),
    ],
    ids=str,
)
def test_each_failure_is_named_for_what_it_is(code, fault, monkeypatch):
    fail_with(monkeypatch, code)
    with pytest.raises(SolverError, match="MOSEK says: its own words") as raised:
        require_solver("mosek")
    assert ("Get one" in str(raised.value)) == ("no usable" in fault)
    assert ("restart Python" in str(raised.value)) == ("licence" in fault)
    reason = unavailable_solvers()["mosek"]
    assert reason.startswith(f"MOSEK {fault}")
    assert f"code {int(code)}" in reason


def test_a_licence_error_is_not_retried(monkeypatch):
    calls = fail_with(monkeypatch, CODES.err_license_expired)
    with pytest.raises(SolverError, match=r"^MOSEK has no usable licence"):
        CASES[0].solved_by(ConicSolver("mosek"))
    assert len(calls) == 1
