"""Finished cells on disk, a file each, so that an interrupted sweep carries on."""

import hashlib
import json
import logging
import uuid
from pathlib import Path

from experiments.sweep.cell import Outcome
from experiments.sweep.provenance import Loaded, Places, is_current

logger = logging.getLogger(__name__)


class CellStore:
    """A file is a checksum line, then the outcome and the outside code behind it, as JSON.

    It appears whole or not at all.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._draft = folder / f"{uuid.uuid4().hex}.part"  # no other run writes to this one
        self._digests: dict[Places, str] = {}

    def load(self, key: str) -> Outcome | None:
        path = self._path(key)
        try:
            checksum, _, body = path.read_bytes().partition(b"\n")
        except (FileNotFoundError, NotADirectoryError):
            return None
        if checksum != _checksum(key, body):
            logger.warning("%s is damaged; that cell will be recomputed", path)
            return None
        fields, loaded = json.loads(body)
        return Outcome(**fields) if is_current(loaded, self._digests) else None

    def save(self, key: str, outcome: Outcome, loaded: Loaded) -> None:
        body = json.dumps([vars(outcome), loaded]).encode()
        self._folder.mkdir(parents=True, exist_ok=True)
        try:
            self._draft.write_bytes(_checksum(key, body) + b"\n" + body)
            self._draft.replace(self._path(key))
        except PermissionError:
            # Windows will not replace a file while another run reads it.
            if not (self._draft.exists() and self._path(key).exists()):
                raise
        finally:
            self._draft.unlink(missing_ok=True)

    def _path(self, key: str) -> Path:
        return self._folder / f"{key[:32]}.cell"


def _checksum(key: str, body: bytes) -> bytes:
    return hashlib.sha256(key.encode() + body).hexdigest().encode()
