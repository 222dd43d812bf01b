"""The Mac zip's scripts, with the real uv and JCAP, in a made-up Mac home."""

import os
import shutil
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.workbook.installer.downloads import wheel
from workbook.installer import install

pytestmark = pytest.mark.long


class Mac:
    def __init__(self, folder, archive, mirror):
        self.home, self.unzipped, self.mirror = (
            folder / "Åsa",
            folder / "Åsa's R&D (100%) $x",
            folder / "mirror",
        )
        self.jcap = self.home / "Library/Application Support/JCAP"
        self.launcher = self.home / "Library/Containers/com.microsoft.Excel/Data/jcap-python"
        self.launcher.parent.mkdir(parents=True)
        with ZipFile(archive) as opened:
            for entry in opened.infolist():
                Path(opened.extract(entry, self.unzipped)).chmod(entry.external_attr >> 16)
        shutil.copytree(mirror, self.mirror)
        self.settings = self.unzipped / "Network settings.txt"
        self.settings.write_text(
            self.settings.read_text()
            + (mirror / "uv.toml").read_text().replace(str(mirror), str(self.mirror))
        )
        (folder / "uname").write_text("#!/bin/sh\necho arm64\n")
        (folder / "uname").chmod(0o755)
        # The last three are for the user's other projects.
        self.variables = {
            "HOME": str(self.home), "PATH": f"{folder}:{os.defpath}",
            "PYTHONHOME": "/elsewhere", "VIRTUAL_ENV": "/elsewhere", "UV_CONSTRAINT": "/elsewhere",
        }  # fmt: skip

    def double_click(self, action="Install", status=0):
        done = subprocess.run(
            [self.unzipped / f"{action} JCAP.command"], cwd=self.home, env=self.variables,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8",
        )  # fmt: skip
        assert done.returncode == status, done.stdout
        return done.stdout

    def click(self, code):
        return subprocess.check_output(
            [self.launcher, "-B", "-c", code], cwd=self.home, env={}, encoding="utf-8"
        )

    @contextmanager
    def online(self):
        """Packages come over HTTP, since uv keeps no copy of what a folder holds. Yields the requests."""
        requests = []

        class Handler(SimpleHTTPRequestHandler):
            def log_message(self, *_):
                requests.append(self.path)

        handler = partial(Handler, directory=self.mirror)
        with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server, ThreadPoolExecutor() as pool:
            address = f"http://127.0.0.1:{server.server_port}"
            self.settings.write_text(self.settings.read_text().replace(self.mirror.as_uri(), address))
            pool.submit(server.serve_forever)
            try:
                yield requests
            finally:
                server.shutdown()

    def files(self):
        return {path for path in self.home.rglob("*") if path.is_file()}


@pytest.fixture
def mac(tmp_path, zips, mirror):
    return Mac(tmp_path, zips["Mac"], mirror)


@pytest.fixture
def requests(mac):
    with mac.online() as made:
        yield made


def test_install_fail_to_update_repair_and_uninstall(mac, requests):
    """One story, since each step builds on the last."""
    said = mac.double_click()
    assert "HiGHS solved" in said and "JCAP is installed" in said and "All is well" in said
    assert "warning" not in said.lower()
    outside = {path.name for path in mac.files() if mac.jcap not in path.parents}
    assert {name for name in outside if not name.startswith("xlwings")} == {
        "jcap-python",
        "set-up-files.json",
    }
    where = "import decimal, unbuilt, jcap_xl.macros as m; print(m.__cached__, decimal.__cached__, sep='\\n')"
    compiled = [Path(line) for line in mac.click(where).splitlines()]
    assert all(path.is_file() and mac.jcap in path.parents for path in compiled)
    assert subprocess.run([mac.jcap / "environment/bin/jcap", "--version"], env={}).returncode == 0

    packages = mac.unzipped / "files/packages.txt"
    pinned = packages.read_text()
    packages.write_text(pinned.replace("==1.0", "==2.0"))
    wheel(mac.mirror, "borrowed", "2.0", {})
    said = mac.double_click(status=1)
    assert (
        "Hash mismatch" in said and "A download failed" in said and "the one you had is still there" in said
    )
    assert mac.click(where)

    packages.write_text(pinned)
    (earlier_python := mac.jcap / "python/cpython-3.10.1-macos-aarch64-none").mkdir()
    (mac.jcap / "environment/bin/python").unlink()
    mac.launcher.unlink()
    assert requests
    requests.clear()
    assert "JCAP is updated" in mac.double_click() and mac.click(where) and not requests
    assert not earlier_python.exists() and len(list(mac.jcap.glob("downloads/*"))) == 1
    assert not (mac.jcap / "old").exists() and not (mac.jcap / "new").exists()

    assert "JCAP is removed" in mac.double_click("Uninstall") and not mac.files()
    assert "JCAP is removed" in mac.double_click("Uninstall")


def test_the_offline_zip_downloads_nothing_and_still_checks_hashes(tmp_path, zips, mirror):
    mac = Mac(tmp_path, zips["Mac offline"], mirror)
    listed = mac.mirror / "pythons.json"
    listed.write_text(listed.read_text().replace(mirror.as_uri(), mac.mirror.as_uri()))
    (mac.mirror / "python.tar.gz").unlink()
    shutil.rmtree(mac.mirror / "borrowed")
    mac.launcher.parent.rmdir()  # With no Excel, set-up ends before it compiles the libraries.
    (carried,) = mac.unzipped.glob("files/packages/*.whl")
    whole = carried.read_bytes()
    carried.write_bytes(whole.replace(b"Darwin", b"Altern"))
    assert "missing or damaged" in mac.double_click(status=1)
    carried.write_bytes(whole)
    said = mac.double_click(status=1)
    assert "JCAP is installed" in said and "HiGHS solved" in said


@pytest.mark.parametrize("fault", ["missing", "altered"])
def test_a_python_that_does_not_arrive_as_pinned(mac, mirror, fault):
    listed = mac.mirror / "pythons.json"
    listed.write_text(listed.read_text().replace(mirror.as_uri(), mac.mirror.as_uri()))
    python = mac.mirror / "python.tar.gz"
    python.unlink() if fault == "missing" else python.write_bytes(python.read_bytes() + b"\0")
    said = mac.double_click(status=1)
    assert "A download failed" in said and ("Hash mismatch for" in said) == (fault == "altered")
    assert not list(mac.jcap.glob("python/cpython-*")) and not mac.launcher.exists()


def test_the_proxy_in_the_settings_is_used(mac):
    def refuse(proxy):
        connection, _ = proxy.accept()
        with connection:
            request = connection.recv(1000)
            connection.sendall(b"HTTP/1.1 407 Proxy Authentication Required\r\n\r\n")
        return request

    with socket.create_server(("127.0.0.1", 0)) as proxy, ThreadPoolExecutor() as pool:
        proxy.settimeout(60)
        address = f"127.0.0.1:{proxy.getsockname()[1]}"
        settings = mac.settings.read_text().replace("# https-proxy", "https-proxy")
        mac.settings.write_text(settings.replace("proxy.example.com:8080", address))
        listed = mac.mirror / "pythons.json"
        listed.write_text(listed.read_text().replace("file://", f"https://{address}"))
        mac.variables["UV_HTTP_RETRIES"] = "0"
        request = pool.submit(refuse, proxy)
        assert "ask IT for the proxy's address" in mac.double_click(status=1)
        assert request.result().startswith(b"CONNECT")


def test_a_script_without_the_rest_of_its_zip(mac):
    shutil.rmtree(mac.unzipped / "files")
    assert "Double-click the zip" in mac.double_click(status=1) and not mac.files()


class TestWithoutDownloads:
    @pytest.fixture
    def installer(self, tmp_path, monkeypatch):
        monkeypatch.setattr(install, "PACKAGES", Path(__file__))
        monkeypatch.setattr(install, "RENAME_SECONDS", 0)
        monkeypatch.setattr(install.Installer, "_make_environment", lambda self: self.new.mkdir())
        (tmp_path / "environment").mkdir()
        (tmp_path / "environment/working").touch()
        return lambda: install.main(tmp_path, Path("uv"))

    @pytest.mark.parametrize("held", ["environment", "new"])
    def test_a_folder_that_windows_holds_open(self, installer, tmp_path, monkeypatch, capsys, held):
        def rename(folder, target):
            if folder.name == held:
                raise PermissionError
            os.rename(folder, target)  # noqa: PTH104

        monkeypatch.setattr(Path, "rename", rename)
        assert installer() == 1 and (tmp_path / "environment/working").exists()
        assert "Quit Excel" in capsys.readouterr().out

    def test_a_second_double_click(self, installer, tmp_path, capsys):
        with install._install_lock(tmp_path):
            assert installer() == 1 and not (tmp_path / "new").exists()
        assert "already running" in capsys.readouterr().out

    def test_a_failed_check_is_not_called_a_success(self, installer, monkeypatch, capsys):
        monkeypatch.setattr(install.Installer, "install", lambda self: False)
        assert installer() == 1 and "will not work yet" in capsys.readouterr().out
