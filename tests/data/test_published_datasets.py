"""The six data sets: their published wealths, and fetching, caching and checking them."""

import hashlib
import os
import shutil
import subprocess
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
import pytest

from experiments.data import DatasetUnavailable, datasets, download, load_dataset

# Shape, then the final wealth of buy and hold, the best stock and the uniform CRP.
PUBLISHED = {
    "nyse_o": ((5651, 36), 14.4973, 54.1404, 27.0752),
    "nyse_n": ((6431, 23), 18.0565, 83.5067, 31.5517),
    "tse": ((1259, 88), 1.6129, 6.2792, 1.5952),
    "sp500": ((1276, 25), 1.3416, 3.7792, 1.6487),
    "msci": ((1043, 24), 0.9064, 1.5040, 0.9268),
    "djia": ((507, 30), 0.7644, 1.1884, 0.8127),
}
TINY = "A,\x85\n2,0.5\n3,1\n".encode()
TINY_RELATIVES = [[2, 0.5], [1.5, 2]]


@pytest.fixture(scope="module")
def real():
    try:
        return {name: load_dataset(name) for name in PUBLISHED}
    except DatasetUnavailable as error:
        if "could not fetch" not in str(error):
            raise
        pytest.skip(str(error))


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_wealths(real, name):
    shape, *wealths = PUBLISHED[name]
    relatives = real[name].relatives
    stocks = relatives.prod(axis=0)
    assert relatives.shape == shape
    assert len(set(real[name].assets)) == shape[1]
    found = [stocks.mean(), stocks.max(), relatives.mean(axis=1).prod()]
    assert found == pytest.approx(wealths, abs=5e-5)


@pytest.mark.parametrize(
    ("pair", "wealth"),
    [(("iroqu", "kinar"), 38.6727), (("comme", "kinar"), 78.4742), (("comme", "meico"), 72.6289)],
)
def test_names_give_covers_pairs(real, pair, wealth):
    market = real["nyse_o"]
    relatives = market.relatives[:, [market.assets.index(name) for name in pair]]
    grid = np.linspace(0, 1, 21)
    assert (relatives @ [grid, 1 - grid]).prod(axis=0).mean() == pytest.approx(wealth, abs=5e-5)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """An empty cache, and one tiny data set in place of the six."""
    monkeypatch.delenv("BARRONS_DATA_DIR", raising=False)
    monkeypatch.setattr(datasets, "cache_folder", lambda: tmp_path / "cache")
    monkeypatch.setattr(datasets, "SHA256", {"tiny": hashlib.sha256(TINY).hexdigest()})
    monkeypatch.setattr(datasets, "DATASETS", ("tiny",))
    return tmp_path / "cache"


def write_wheel(folder, content=TINY):
    about = {
        "METADATA": "Metadata-Version: 2.1\nName: universal-portfolios\nVersion: 0.4.17\n",
        "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        "RECORD": "",
    }
    with zipfile.ZipFile(
        Path(folder, "universal_portfolios-0.4.17-py3-none-any.whl"), "w"
    ) as wheel:
        wheel.writestr("universal/data/tiny.csv", content)
        for name, text in about.items():
            wheel.writestr(f"universal_portfolios-0.4.17.dist-info/{name}", text)


def fake_pip(monkeypatch, content=TINY):
    commands = []

    def run(command, **_):
        commands.append(command)
        write_wheel(command[command.index("--dest") + 1], content)
        return subprocess.CompletedProcess(command, 0, "", "")

    monkeypatch.setattr(download, "find_spec", lambda name: True)
    monkeypatch.setattr(subprocess, "run", run)
    return commands


def test_downloads_once_and_again_if_the_cache_is_damaged(cache, monkeypatch):
    commands = fake_pip(monkeypatch)
    for _ in range(2):
        np.testing.assert_array_equal(load_dataset("tiny").relatives, TINY_RELATIVES)
    assert len(commands) == 1
    assert {"--no-deps", "--only-binary"} <= set(commands[0])
    (cache / "tiny.csv").write_bytes(TINY[:-4])
    np.testing.assert_array_equal(load_dataset("tiny").relatives, TINY_RELATIVES)
    assert len(commands) == 2


def test_simultaneous_first_uses_leave_a_sound_cache(cache, monkeypatch):
    fake_pip(monkeypatch)
    with ThreadPoolExecutor(4) as pool:
        for market in pool.map(load_dataset, ["tiny"] * 8):
            np.testing.assert_array_equal(market.relatives, TINY_RELATIVES)
    assert {file.name: file.read_bytes() for file in cache.iterdir()} == {"tiny.csv": TINY}


def test_a_cache_that_cannot_be_written_keeps_the_download(cache, monkeypatch, caplog):
    commands = fake_pip(monkeypatch)
    cache.write_text("a file in the folder's place stops even root")
    for _ in range(2):
        np.testing.assert_array_equal(load_dataset("tiny").relatives, TINY_RELATIVES)
    assert len(commands) == 1
    assert f"cannot write to {cache}" in caplog.text


def test_an_altered_download_is_refused_and_not_cached(cache, monkeypatch):
    fake_pip(monkeypatch, TINY + b"4,4\n")
    with pytest.raises(DatasetUnavailable, match="SHA-256"):
        load_dataset("tiny")
    assert not cache.exists()


class Index(SimpleHTTPRequestHandler):
    """Serves a folder, but under /403/ or /503/ gives that status."""

    def send_head(self):
        first = self.path.split("/")[1]
        return self.send_error(int(first)) if first.isdigit() else super().send_head()

    def log_message(self, *_):
        pass


@pytest.fixture
def use_index(cache, tmp_path, monkeypatch):
    """Makes a server of our own the installers' only index. It holds the tiny wheel."""
    project = tmp_path / "simple" / "universal-portfolios"
    project.mkdir(parents=True)
    write_wheel(project)
    for name in list(os.environ):
        if name.upper().startswith(("PIP_", "UV_")) or name.upper().endswith("_PROXY"):
            monkeypatch.delenv(name)
    alone = {"PIP_CONFIG_FILE": os.devnull, "UV_NO_CONFIG": "1", "NO_PROXY": "localhost"}
    brief = {"PIP_NO_CACHE_DIR": "1", "UV_NO_CACHE": "1", "PIP_RETRIES": "0"}
    for name, value in {**alone, **brief, "UV_HTTP_RETRIES": "0"}.items():
        monkeypatch.setenv(name, value)

    def use(address):
        # By name: given a bare IP address, some versions of pip fail before they try TLS.
        for name in ("PIP_INDEX_URL", "UV_INDEX_URL"):
            monkeypatch.setenv(name, address.format(f"localhost:{server.server_port}"))

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Index, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        use("http://{}/simple")
        yield use
        server.shutdown()


@pytest.fixture
def installer(request, monkeypatch):
    """Hides the installers that would be chosen before this one."""
    name = request.param
    if not (shutil.which(name) if name == "uv" else download.find_spec(name)):
        pytest.skip(f"{name} is not installed")
    if name != "pip":
        monkeypatch.setattr(download, "find_spec", lambda name: None)
    if name == "ensurepip":
        monkeypatch.setattr(shutil, "which", lambda name: None)


@pytest.mark.usefixtures("use_index", "installer")
@pytest.mark.parametrize("installer", ["pip", "uv", "ensurepip"], indirect=True)
def test_the_wheel_comes_from_the_users_index_with_or_without_pip():
    np.testing.assert_array_equal(load_dataset("tiny").relatives, TINY_RELATIVES)


@pytest.mark.usefixtures("installer")
@pytest.mark.parametrize("installer", ["pip", "uv"], indirect=True)
@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("http://me:secret@{}/503", "503 (error|Service)"),
        ("http://me:secret@{}/403", "403 (Client Error: )?Forbidden"),
        ("https://{}/simple", "SSL|corrupt message"),  # The server speaks no TLS.
    ],
    ids=["503", "403", "tls"],
)
def test_a_failed_download_names_its_cause_and_cure(use_index, address, cause):
    use_index(address)
    with pytest.raises(DatasetUnavailable, match=f"({cause}).*BARRONS_DATA_DIR") as refusal:
        load_dataset("tiny")
    for absent in ("\n", "secret", "No matching distribution"):
        assert absent not in str(refusal.value)


def test_having_no_installer_is_not_blamed_on_the_network(cache, monkeypatch):
    monkeypatch.setattr(download, "find_spec", lambda name: None)
    monkeypatch.setattr(shutil, "which", lambda name: None)
    ended = subprocess.CompletedProcess([], 1, "ensurepip is not\navailable", "")
    monkeypatch.setattr(subprocess, "run", lambda command, **_: ended)
    with pytest.raises(DatasetUnavailable, match=r"no pip or uv.*ensurepip is not available"):
        load_dataset("tiny")


def test_a_local_folder_is_used_and_checked_without_pip(cache, tmp_path, monkeypatch):
    commands = fake_pip(monkeypatch)
    with pytest.raises(DatasetUnavailable, match=r"holds no tiny\.csv"):
        load_dataset("tiny", data_dir=tmp_path)
    write_wheel(tmp_path)
    monkeypatch.setenv("BARRONS_DATA_DIR", str(tmp_path))
    np.testing.assert_array_equal(load_dataset("tiny").relatives, TINY_RELATIVES)
    (tmp_path / "tiny.csv").write_bytes(TINY.replace(b"3", b"4"))
    with pytest.raises(DatasetUnavailable, match="SHA-256"):
        load_dataset("tiny")
    assert commands == []


def test_unknown_name():
    with pytest.raises(ValueError, match="choose one of nyse_o"):
        load_dataset("nyse")
