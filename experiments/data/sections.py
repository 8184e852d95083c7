"""Choose among the tables that a text file stacks, each under its title."""

from dataclasses import replace

from experiments.data.advice import Refusal
from experiments.data.date_cells import looks_like_date
from experiments.data.lines import Lines, has_decimals, looks_like_data
from experiments.data.number_cells import looks_like_number
from experiments.data.options import listed


def only_section(text: Lines, wanted: str) -> Lines:
    """The lines of the table with this number or title. Those above are blanked, to keep count."""
    headings = _headings(text)
    # The last line above the data is usually the names.
    starts, titles = [*headings, None], ["".join(lines[-2:-1]) for lines in headings.values()]
    words = " ".join(wanted.casefold().split())
    matches = (
        [n for n, title in enumerate(titles) if title.casefold() == words],
        [n for n in range(len(titles)) if str(n + 1) == words],
        [n for n, title in enumerate(titles) if words in title.casefold()],
        [n for n, lines in enumerate(headings.values()) if words in " ".join(lines).casefold()],
    )
    if len(found := next(filter(None, matches[: 3 if words.isdigit() else 4]), [])) != 1:
        choices = listed([f"{n} ({t[:60] or 'no title'})" for n, t in enumerate(titles, 1)], 12)
        problem = f"{'several tables' if found else 'no table'} titled {wanted!r} among {choices}"
        raise Refusal(f"{text.source}: {problem}", "correct it", table=range(1, len(starts)))
    start, end = starts[found[0] : found[0] + 2]
    return replace(text, lines=[""] * (start or 0) + text.lines[start:end])


def _headings(text: Lines) -> dict[int, list[str]]:
    """Where each table starts, and its lines above the data."""
    headings: dict[int, list[str]] = {}
    above: list[int] = []
    for index in text.filled():
        row = text.cells(index)
        plain = (
            has_decimals(row) or all(map(looks_like_number, row)) or any(map(looks_like_date, row))
        )
        if (len(row) > 1 and looks_like_date(row[0])) or (plain and looks_like_data(row)):
            if not headings or (above and text.is_set_apart(above)):
                lines = [" ".join(text.lines[i].split()).strip(f'"{text.separator}') for i in above]
                headings[above[0] if headings else 0] = lines
            above = []
        elif above or not (headings and text.lines[index].startswith("# ")):
            above.append(index)
    return headings or {0: []}
