"""The files that set-up copied. It updates and removes these, and no others."""

from __future__ import annotations

import hashlib
import json
from pathlib import Path

from jcap_model.atomic import replace_file


def files() -> list[Path]:
    """The copied files that nobody has replaced since."""
    listed = {Path(name): digest for name, digest in _read().items()}
    return [path for path, digest in listed.items() if path.is_file() and _digest(path) == digest]


def add(path: Path) -> None:
    _place().parent.mkdir(exist_ok=True)
    replace_file(_place(), json.dumps(_read() | {str(path): _digest(path)}, indent=1).encode())


def discard() -> None:
    _place().unlink(missing_ok=True)


def _read() -> dict[str, str]:
    try:
        return dict(json.loads(_place().read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _place() -> Path:
    return Path.home() / ".jcap" / "set-up-files.json"


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
