"""The source uses nothing that Windows lacks. This reads it; it does not run it there."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FOLDERS = ("barrons", "baselines", "experiments", "benchmarks")
FILES = [*ROOT.glob("*.py"), *(file for name in FOLDERS for file in (ROOT / name).rglob("*.py"))]
# Listing what may be used catches a call that nobody thought to forbid.
PORTABLE = {
    "os": "PathLike cpu_count devnull environ fdopen fspath fsync getpid linesep name path pathsep"
    " replace sep walk access R_OK W_OK close",
    "signal": "SIGINT SIGTERM SIG_DFL SIG_IGN getsignal signal",
    "time": "monotonic perf_counter process_time sleep time",
}
UNIX_MODULES = {"fcntl", "grp", "posix", "pty", "pwd", "resource", "syslog", "termios", "tty"}


def unguarded(node):
    """Every node, but for those of a function that asks which platform it is on."""
    if not (isinstance(node, ast.FunctionDef) and "sys.platform == 'win32'" in ast.unparse(node)):
        yield node
        for child in ast.iter_child_nodes(node):
            yield from unguarded(child)


def faults(source):
    for node in unguarded(ast.parse(source)):
        used = []
        if isinstance(node, ast.Import):
            used = [(alias.name, None) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            used = [(node.module, alias.name) for alias in node.names]
        elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in PORTABLE:
            used = [(node.value.id, node.attr)]
        elif isinstance(node, ast.Call) and lacks_encoding(node):
            yield f"line {node.lineno}: no encoding, and Windows's own is not UTF-8"
        for module, name in used:
            if module in UNIX_MODULES or (name and name not in PORTABLE.get(module, name).split()):
                yield f"line {node.lineno}: {module}.{name or '*'}"


def lacks_encoding(call):
    place = {"read_text": 0, "write_text": 1}.get(getattr(call.func, "attr", ""))
    named = any(keyword.arg == "encoding" for keyword in call.keywords)
    return place is not None and len(call.args) <= place and not named


@pytest.mark.parametrize(
    "line", ["import resource", "os.sysconf('x')", "from os import fork", "path.read_text()"]
)
def test_the_check_sees_each_kind_of_fault(line):
    assert list(faults(line))


def test_the_source_uses_nothing_that_windows_lacks():
    found = [f"{f.relative_to(ROOT)}, {fault}" for f in FILES for fault in faults(f.read_bytes())]
    assert FILES and not found
