"""What a reader must know of learners whose numbers come from another run."""

from typing import Any

from experiments.results.beside import NOT_STORED
from experiments.results.reader import Results

_AXES = ["n_assets", "horizon", "floor"]
_MOST_LISTED = 6


def source_notes(results: Results, *, brief: bool = False) -> list[str]:
    """Sentences, or with `brief`, phrases for a legend. None if the run computed every learner."""
    sources = results.manifest.get("beside", [])
    if not sources:
        return []
    borrowed = {name for source in sources for name in source["algorithms"]}
    own = _labels(results, [n for n in results.config["algorithms"] if n not in borrowed])
    gaps = _gaps(results)
    timed = "seconds_per_round" in results.tables.get("timings", ())
    if brief:
        stored = " and ".join(f"barrons {s['version']} ({s['run']})" for s in sources)
        notes = [f"all but {own}: stored by {stored}" + ", and timed there" * timed]
        return [*notes, *["gaps: not stored"] * bool(gaps)]
    notes = [
        f"Stored, and not computed here: {_labels(results, source['algorithms'])} "
        f"({release_text(source)})."
        for source in sources
    ]
    if timed:
        machines = " and ".join(dict.fromkeys(source["cpu"] for source in sources))
        notes.append(
            f"They were timed in that run ({machines}), and {own} in this one "
            f"({results.manifest['cpu']}); compare the times only roughly."
        )
    if gaps:
        notes.append(
            f"The stored learners were not played {gaps}, and count as skipped there. To compute "
            "one of them, name it in `algorithms`."
        )
    return notes


def release_text(source: dict[str, Any]) -> str:
    version, commit = source["version"], source["commit"] or ""
    facts = [
        f"barrons {version}" if version[0].isdigit() else "barrons",
        f"run {source['run']}",
        commit and f"commit {commit[:7]}",
        "with changes" * commit.endswith("-dirty"),
    ]
    return ", ".join(filter(None, facts))


def _gaps(results: Results) -> str:
    """The markets that are missing everywhere, then the sizes that are missing on the others."""
    summary = results.summary
    absent = summary["reason"].astype(str).str.startswith(NOT_STORED)
    whole = absent.groupby([summary["algorithm"], summary["market"]]).transform("all")
    gaps = []
    if whole.any():
        gaps.append(f"on {_listed(summary['market'][whole].unique().tolist())} as set here")
    sizes = summary.loc[absent & ~whole, ["measure", *_AXES]].drop_duplicates()
    for measure, own in sizes.groupby("measure"):
        triples = [f"({n}, {t}, {f:g})" for n, t, f in sorted(own[_AXES].itertuples(index=False))]
        purpose = "" if measure == "regret" else f"for {measure} "
        gaps.append(f"{purpose}at (N, T, floor) = {_listed(triples)}")
    return ", nor ".join(gaps)


def _labels(results: Results, names: list[str]) -> str:
    entries = results.config["algorithm"]
    labels = [entries[name]["about"]["label"] if name in entries else name for name in names]
    return "; ".join(labels) if len(labels) <= 3 else f"{len(labels)} learners"


def _listed(words: list[str]) -> str:
    more = len(words) - _MOST_LISTED
    return ", ".join(words[:_MOST_LISTED]) + (f" and {more} more" if more > 0 else "")
