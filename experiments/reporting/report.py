"""Hands stored results to the report that their experiment names."""

import shutil
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType

from experiments.config.clashes import load_advice
from experiments.errors import UsageError
from experiments.reporting.sources import source_notes
from experiments.results.beside import PUBLISHED, beside, load_stored
from experiments.results.publish import drop_dangling, make_folder, remove
from experiments.results.reader import Results, load_results, run_names, write_manifest

_NOTE_FORMS = {".md": "\n{}\n", ".tex": "% {}\n"}


def summary_text(results: Results) -> str:
    parts = [_report(results).summarise(results), "\n".join(source_notes(results))]
    return "\n\n".join(filter(None, parts))


def write_tables(results: Results) -> None:
    """Replace the files that the report derives from the results, in the run's own folder.

    The manifest lists them, so that none outlives the numbers that it was made from.
    """
    report, folder = _report(results), results.folder.resolve()
    with TemporaryDirectory(prefix=f".{folder.name}.", dir=folder.parent) as temporary:
        draft = Path(temporary)
        if hasattr(report, "write_tables") and _any_finished(results):
            report.write_tables(results, draft)
        names = sorted(path.name for path in draft.iterdir())
        _name_sources(results, draft)
        for path in folder.iterdir():
            if path.name in (*results.manifest.get("derived", []), *names):
                remove(path)
        if names != results.manifest.get("derived", []):
            results.manifest["derived"] = names
            write_manifest(folder, results.manifest)
        for name in names:
            (draft / name).replace(folder / name)


def draw_figures(results: Results, folder: Path) -> bool:
    """Returns whether there was anything to draw."""
    if not _any_finished(results):
        return False
    from experiments.reporting.style import paper_style

    folder.mkdir(parents=True, exist_ok=True)
    with paper_style():
        _report(results).draw(results, folder)
    return True


def publish_figures(results: Results, folder: Path, *, redraw: bool = True) -> bool:
    """`draw_figures` for the run's own folder, which the manifest then lists.

    Without `redraw`, figures that were drawn from these very results are left alone.
    """
    listed = results.manifest.get("figures", [])
    kept = [] if redraw else [name for name in listed if (folder / name).exists()]
    if listed and kept == listed:
        return True
    with TemporaryDirectory() as temporary:
        draft = Path(temporary)
        if not draw_figures(results, draft):
            return False
        names = sorted(p.relative_to(draft).as_posix() for p in draft.rglob("*") if p.is_file())
        drop_dangling(folder.parent)
        make_folder(folder)
        for name in set(names) - set(kept):
            make_folder((folder / name).parent)
            drop_dangling(folder / name)
            shutil.copyfile(draft / name, folder / name)
    if names != listed:
        results.manifest["figures"] = names
        write_manifest(results.folder, results.manifest)
    return True


def redraw(root: Path, names: list[str]) -> None:
    """Remake the derived tables and the figures of the named runs under `root`, or of all."""
    stored = run_names(root / "results")
    if not (names or stored):
        raise UsageError(f"{root / 'results'} holds no runs; run an experiment first")
    for name in names or stored:
        folder = root / "figures" / name
        results = load_results(root / "results" / name)
        write_tables(results)
        if publish_figures(results, folder):
            print(f"Figures: {folder}")


def draw_panel(root: Path, names: list[str], keys: dict[str, str]) -> None:
    """Draw what `keys` choose of the first run, and the others' learners beside it."""
    if not names or any("]" in name or "," in name for name in names):
        raise UsageError(
            "name a panel's runs first, and write lists without spaces, as in: "
            "adversarial algorithms=[ons,eg] n_assets=2 floor=0.01"
        )
    from experiments.reporting.panel.figure import inches, write_panel
    from experiments.reporting.panel.selection import select

    results = load_results(root / "results" / names[0])
    for name in names[1:]:
        where = name if name == PUBLISHED else str(root / "results" / name)
        results = beside(results, load_stored(where, results.config))
    panel = select(results, {k: v for k, v in keys.items() if k not in ("name", "width")})
    folder = root / "figures" / results.folder.name / "panels"
    width = inches(keys["width"]) if "width" in keys else None
    path = write_panel(panel, folder, keys.get("name", ""), width)
    print(f"Panel: {path}.pdf, with .png, the caption as .txt and .tex, and the numbers as .csv")


def _name_sources(results: Results, folder: Path) -> None:
    """A page of tables travels without the printed report."""
    for path in folder.iterdir():
        for note in source_notes(results) if path.suffix in _NOTE_FORMS else ():
            with path.open("a", encoding="utf-8", newline="\n") as page:
                page.write(_NOTE_FORMS[path.suffix].format(note))


def _any_finished(results: Results) -> bool:
    return bool(results.summary["status"].isin(["ok", "ruined"]).any())


def _report(results: Results) -> ModuleType:
    return load_report(results.config["report"])


def load_report(name: str) -> ModuleType:
    try:
        return import_module(name)
    except ImportError as error:
        advice = load_advice(name, error) or "check `report`"
        raise UsageError(f"cannot load the report {name} ({error}); {advice}") from None
