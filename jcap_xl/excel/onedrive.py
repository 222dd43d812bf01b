"""Find the local copy of a SharePoint or OneDrive file, for which Office's file dialog gives a URL."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

from jcap_xl.excel.install import registry

SYNCED_FOLDERS = r"HKEY_CURRENT_USER\Software\SyncEngines\Providers\OneDrive"
PERSONAL_ONEDRIVE = "https://d.docs.live.net"


def local_copy(url: str) -> Path | None:
    """None if it is not synced to this computer. A file of the same name in another folder is never taken."""
    for address, folder in sorted(_synced_folders(), key=lambda pair: -len(pair[0])):
        # Office escapes some URLs and not others.
        paths = {_path_below(address, folder, spelling) for spelling in (url, unquote(url))}
        files = [path for path in paths if path and path.is_file()]
        if len(files) == 1:
            return files[0]
    return None


def _path_below(address: str, folder: Path, url: str) -> Path | None:
    prefix, parts = unquote(address).lower().rstrip("/").split("/"), url.split("/")
    if [part.lower() for part in parts[: len(prefix)]] != prefix:
        return None
    return folder.joinpath(*parts[len(prefix) :])


def _synced_folders() -> Iterator[tuple[str, Path]]:
    """Each one's address online, and its place on this computer."""
    for key in registry.subkeys(SYNCED_FOLDERS):
        # UrlNamespace is the whole library's address, even where only one of its folders is synced.
        is_one_folder = registry.read(key, "IsFolderScope") == "1"
        address = registry.read(key, "FullRemotePath" if is_one_folder else "UrlNamespace") or ""
        if address.rstrip("/") == PERSONAL_ONEDRIVE:
            address = f"{PERSONAL_ONEDRIVE}/{registry.read(key, 'CID')}"
        if address and (folder := registry.read(key, "MountPoint")):
            yield address, Path(folder)
