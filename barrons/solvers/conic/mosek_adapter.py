"""Hands a conic program to MOSEK's Optimizer API, which keeps F z + g in its domains."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import mosek
import numpy as np
from scipy import sparse

from barrons.arrays import Floats
from barrons.errors import SolverError
from barrons.solvers.conic.program import ConicProgram, ExponentialOrder, SolverUnavailable

EXPONENTIAL_ORDER: ExponentialOrder = ("argument", "one", "logarithm")
LICENCE_CODES = range(1000, 1029)
CLARABEL_HELP = "Or use solver=clarabel: Clarabel solves the same programs and needs no licence."
_RESTART = "Then restart Python: MOSEK reads the licence's place only once."
LICENCE_HELP = (
    "Get one from MOSEK; academic ones are free: https://www.mosek.com/products/academic-licenses/\n"
    "Save it as mosek/mosek.lic in your home folder, or set MOSEKLM_LICENSE_FILE to its path.\n"
    f"{_RESTART}"
)
_NO_LICENCE = "MOSEK has no usable licence", LICENCE_HELP
_LICENCE_FAULTS = {
    mosek.rescode.err_missing_license_file: _NO_LICENCE,
    mosek.rescode.err_license_expired: _NO_LICENCE,
    mosek.rescode.err_license_max: (
        "All of MOSEK's licence tokens are in use",
        "Wait for one to come free, or lower n_jobs.",
    ),
}
_OTHER_LICENCE_FAULT = (
    "MOSEK could not check out its licence",
    "Check the licence file, MOSEKLM_LICENSE_FILE and, for a floating licence, its token server."
    f"\n{_RESTART}",
)


def require() -> None:
    """Minimise z over z >= 0, since MOSEK asks for its licence only when it optimises.

    This neither waits for a floating licence's token nor keeps one.
    """
    program = ConicProgram(np.ones(1), sparse.csr_array([[1.0]]), np.zeros(1), 0, 1, 0, 0)
    with _solver_errors(), mosek.Env() as environment, mosek.Task(environment) as task:
        fill_task(task, program)
        task.putintparam(mosek.iparam.license_wait, mosek.onoffkey.off)
        task.putintparam(mosek.iparam.cache_license, mosek.onoffkey.off)
        try:
            task.optimize()
        except mosek.Error as error:
            if error.errno != mosek.rescode.err_license_max:
                raise
            logging.getLogger(__name__).warning(
                "All of MOSEK's licence tokens are in use, so its solves will wait for one. "
                "MOSEK says: %s",
                error.msg,
            )


def solve(program: ConicProgram) -> Floats:
    """Waits for a token if the process has none, and keeps it until `release`."""
    with _solver_errors(), mosek.Task(_environment()) as task:
        fill_task(task, program)
        return read_solution(task, task.optimize())


def release() -> None:
    """Give back the process's token, if it holds one."""
    if _environment.cache_info().currsize:
        _environment().checkinall()


@cache
def _environment() -> mosek.Env:
    """One for all solves: a check-out for each would cost a call to the token server."""
    return mosek.Env()


def fill_task(task: mosek.Task, program: ConicProgram) -> None:
    """Put the program into an empty task. The tolerances stay MOSEK's own."""
    matrix, offset = program.affine_map(EXPONENTIAL_ORDER)
    n_variables, n_rows = len(program.cost), len(offset)
    task.appendvars(n_variables)
    # New variables are fixed at 0 until they are freed.
    task.putvarboundsliceconst(0, n_variables, mosek.boundkey.fr, -np.inf, np.inf)
    task.putobjsense(mosek.objsense.minimize)
    task.putcslice(0, n_variables, program.cost)

    entries = matrix.tocoo()
    task.appendafes(n_rows)
    task.putafefentrylist(entries.row.astype(np.int64), entries.col.astype(np.int32), entries.data)
    task.putafegslice(0, n_rows, offset)

    domains = []
    if program.n_zero:
        domains.append(task.appendrzerodomain(program.n_zero))
    if program.n_nonnegative:
        domains.append(task.appendrplusdomain(program.n_nonnegative))
    if program.n_rotated:
        domains += [task.appendrquadraticconedomain(3)] * program.n_rotated
    if program.n_exponential:
        domains += [task.appendprimalexpconedomain()] * program.n_exponential
    task.appendaccsseq(domains, n_rows, 0, None)

    task.putintparam(mosek.iparam.num_threads, 1)
    task.putintparam(mosek.iparam.license_wait, mosek.onoffkey.on)


def read_solution(task: mosek.Task, termination: mosek.rescode) -> Floats:
    """The interior-point solution, if optimal. The termination code only explains a failure."""
    interior = mosek.soltype.itr
    if not task.solutiondef(interior):
        raise SolverError(f"MOSEK gave no solution; it ended with {_describe(termination)}")
    status = task.getsolsta(interior)
    if status != mosek.solsta.optimal:
        raise SolverError(
            f"MOSEK stopped with solution status {status!r} and problem status "
            f"{task.getprosta(interior)!r}; it ended with {_describe(termination)}"
        )
    return np.array(task.getxx(interior))


@contextmanager
def _solver_errors() -> Iterator[None]:
    try:
        yield
    except mosek.Error as error:
        reason = f"{_describe(error.errno)}.\nMOSEK says: {error.msg}"
        if int(error.errno) not in LICENCE_CODES:
            raise SolverError(f"MOSEK failed with {reason}") from error
        fault, cure = _LICENCE_FAULTS.get(error.errno, _OTHER_LICENCE_FAULT)
        raise SolverUnavailable(f"{fault}: {reason}\n{cure}\n{CLARABEL_HELP}") from None


def _describe(code: mosek.rescode) -> str:
    name, meaning = mosek.Env.getcodedesc(code)
    return f"code {int(code)}, {name} ({meaning.rstrip('.')})"
