"""Fetching, caching and checking the texts, with a tiny archive on an index of our own."""

import hashlib
import io
import os
import shutil
import tarfile
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from experiments.data import DatasetUnavailable, datasets
from experiments.markets.text import corpus, load_text, source_archive

TEXT = b"to be or not to be"


class Index(SimpleHTTPRequestHandler):
    """Serves a folder to me:secret alone."""

    def send_head(self):
        known = self.headers["Authorization"] == "Basic bWU6c2VjcmV0"
        return super().send_head() if known else self.send_error(403)

    def log_message(self, *_):
        pass


@pytest.fixture
def archive(tmp_path, monkeypatch):
    """Stands for the published one, with an empty cache. If built, it leaves the file `built`."""
    path = tmp_path / "simple" / corpus.PROJECT / corpus.ARCHIVE
    path.parent.mkdir(parents=True)
    members = {
        f"{corpus.FOLDER_IN_ARCHIVE}/tiny.txt": TEXT,
        f"{corpus.RELEASE}/setup.py": f"open({str(tmp_path / 'built')!r}, 'w')".encode(),
    }
    with tarfile.open(path, "w:gz") as tar:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))
    monkeypatch.delenv("BARRONS_DATA_DIR", raising=False)
    monkeypatch.setattr(datasets, "cache_folder", lambda: tmp_path / "cache")
    monkeypatch.setattr(corpus, "SHA256", {"tiny": hashlib.sha256(TEXT).hexdigest()})
    monkeypatch.setattr(corpus, "ARCHIVE_SHA256", hashlib.sha256(path.read_bytes()).hexdigest())
    return path


@pytest.fixture
def log_in(archive, tmp_path, monkeypatch):
    """Makes our server the only index of one installer, with this password."""
    for name in list(os.environ):
        if name.upper().startswith(("PIP_", "UV_")) or name.upper().endswith("_PROXY"):
            monkeypatch.delenv(name)
    alone = {"PIP_CONFIG_FILE": os.devnull, "UV_NO_CONFIG": "1", "NO_PROXY": "localhost"}
    for name, value in {**alone, "PIP_RETRIES": "0", "UV_NO_CACHE": "1"}.items():
        monkeypatch.setenv(name, value)

    def log_in(password, installer="PIP"):
        address = f"http://me:{password}@localhost:{server.server_port}/simple"
        monkeypatch.setenv(f"{installer}_INDEX_URL", address)

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Index, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield log_in
        server.shutdown()


def test_the_archive_comes_once_from_the_users_index_and_is_not_built(log_in, archive, tmp_path):
    log_in("secret")
    assert load_text("tiny").text == TEXT
    assert not (tmp_path / "built").exists()
    archive.write_bytes(archive.read_bytes() + b"\0")
    assert load_text("tiny").text == TEXT
    (tmp_path / "cache" / "tiny.txt").write_bytes(TEXT[1:])
    with pytest.raises(DatasetUnavailable, match=r"downloaded .* SHA-256 differs"):
        load_text("tiny")


@pytest.mark.skipif(not shutil.which("uv"), reason="uv is not installed")
def test_without_pip_the_index_is_that_of_uv(log_in, monkeypatch):
    monkeypatch.setattr(source_archive, "find_spec", lambda name: None)
    log_in("wrong")
    log_in("secret", "UV")
    assert load_text("tiny").text == TEXT


def test_a_failed_download_names_its_cause_and_cure_but_no_password(log_in):
    log_in("mistyped")
    with pytest.raises(DatasetUnavailable, match=r"403.*BARRONS_DATA_DIR") as refusal:
        load_text("tiny")
    assert "\n" not in str(refusal.value) and "mistyped" not in str(refusal.value)


def test_a_local_folder_is_used_and_checked_with_no_download(archive, tmp_path, monkeypatch):
    monkeypatch.delattr(corpus, "download_source")
    with pytest.raises(DatasetUnavailable, match=r"holds no tiny\.txt"):
        load_text("tiny", data_dir=tmp_path)
    assert load_text("tiny", data_dir=archive.parent).text == TEXT
    monkeypatch.setenv("BARRONS_DATA_DIR", str(tmp_path))
    (tmp_path / "tiny.txt").write_bytes(TEXT)
    assert load_text("tiny", longest_context=2).relatives.shape == (len(TEXT), 4)
    (tmp_path / "tiny.txt").write_bytes(TEXT.upper())
    with pytest.raises(DatasetUnavailable, match="SHA-256"):
        load_text("tiny")
    with pytest.raises(ValueError, match="choose one of tiny"):
        load_text("alice")
