"""Replace a file all at once, so that a crash or a full disk leaves the earlier one whole."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from jcap_model.errors import InputError, refusal

_NO_SPACE = {
    errno.ENOSPC: ("The disk is full", "Free some space, or use another disk."),
    errno.EDQUOT: ("Your disk quota is used up", "Free some space, or use another disk."),
    errno.EFBIG: (
        "It exceeds the limit on file size",
        "Raise that limit, or use another disk.",
    ),
}


def replace_file(path: str | os.PathLike[str], data: bytes) -> None:
    """Raises InputError if the file cannot be written. A link is followed, and permissions are kept."""
    target = Path(os.path.realpath(path))
    draft = _draft_beside(target)
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        # Some network drives keep no permissions.
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise _unwritable(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def check_writable(path: str | os.PathLike[str], size: int = 0) -> None:
    """Raise the InputError that `replace_file` would for so many bytes, without changing anything."""
    target = Path(os.path.realpath(path))
    draft = _draft_beside(target)
    try:
        if target.exists():
            if not target.is_file():
                raise IsADirectoryError
            if not target.stat().st_mode & 0o222:
                raise PermissionError
            # Windows refuses this while Excel has the file open.
            target.open("r+b").close()
            _check_not_open(path, target)
        with draft.open("xb") as file:
            file.write(bytes(size))
    except OSError as error:
        raise _unwritable(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def lack_of_space(error: BaseException) -> InputError | None:
    """A plain message, if the error is that some file, such as a library's temporary one, did not fit."""
    if not isinstance(error, OSError):
        return None
    if isinstance(error, FileNotFoundError) and "No usable temporary directory" in str(error):
        cause, cure = (
            "No temporary folder has room for it",
            "Free some space, or raise the limit on file size.",
        )
    elif error.errno in _NO_SPACE:
        cause, cure = _NO_SPACE[error.errno]
    else:
        return None
    return refusal(error.filename or "A temporary file", f"{cause}, so JCAP could not finish.", cure)


def _check_not_open(path: str | os.PathLike[str], target: Path) -> None:
    """Excel for Mac and LibreOffice mark an open file with another beside it, and would save over ours."""
    for marker in (f"~${target.name}", f".~lock.{target.name}#"):
        if os.path.lexists(target.with_name(marker)):
            cause = "It is open in Excel or another program."
            cure = f"Close it, or choose another name. If it is not open, delete {marker} from its folder."
            raise refusal(path, cause, cure)


def _draft_beside(target: Path) -> Path:
    return target.parent / f".jcap-{secrets.token_hex(6)}.tmp"


def _unwritable(path: str | os.PathLike[str], error: OSError) -> InputError:
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        cause, cure = "Its folder does not exist.", "Create the folder, or choose another."
    elif isinstance(error, IsADirectoryError):
        cause, cure = "It is a folder or a device, not a file.", "Give the name of a file."
    elif isinstance(error, PermissionError):
        cause = "It cannot be written: it is open in Excel, or it or its folder is read-only."
        cure = "Close it, or choose another name."
    elif error.errno in _NO_SPACE:
        cause, cure = _NO_SPACE[error.errno]
        cause += ", so it was not saved. Any earlier file is as it was."
    else:
        cause, cure = f"It cannot be written ({error.strerror or error}).", "Choose another name or folder."
    return refusal(path, cause, cure)
