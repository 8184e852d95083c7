"""A script, for any Python that has pip: pip_fetch.py PROJECT ARCHIVE SETTINGS.

`pip download` would run a source archive's build script. So this borrows pip's finder and its
connection, which know the user's indexes, proxy, certificates and passwords, and only saves the
file. SETTINGS is a requirements file, which may name other indexes.
"""

import logging
import sys
from importlib import import_module
from pathlib import Path


def fetch(project: str, archive: Path, settings: str) -> None:
    command = import_module("pip._internal.commands").create_command("download")
    options, _ = command.parse_args(["--no-input", "--no-cache-dir"])
    with command._build_session(options) as session:
        finder = command._build_package_finder(options, session)
        requirements = import_module("pip._internal.req.req_file")
        list(requirements.parse_requirements(settings, session, finder, options))
        links = [candidate.link for candidate in finder.find_all_candidates(project)]
        urls = [link.url_without_fragment for link in links if link.filename == archive.name]
        if not urls:
            raise LookupError(f"no index that answered lists {archive.name}")
        # Asked for no encoding, a server leaves the archive's own compression alone.
        response = session.get(urls[0], headers={"Accept-Encoding": "identity"}, stream=True)
        response.raise_for_status()
        archive.write_bytes(response.raw.read())


def _show_skipped_indexes() -> None:
    """pip passes over an index that it cannot read, and says why only in its debugging log."""
    handler = logging.StreamHandler()
    handler.addFilter(lambda record: record.getMessage().startswith("Could not fetch URL"))
    logging.basicConfig(level=logging.DEBUG, format="%(message)s;", handlers=[handler])


if __name__ == "__main__":
    _show_skipped_indexes()
    try:
        fetch(sys.argv[1], Path(sys.argv[2]), sys.argv[3])
    except Exception as error:  # One line for the caller's message, also if pip's insides change.
        sys.exit(f"{type(error).__name__}: {error}")
