"""The process that does a click's work, and may outlast the click. `background.py` starts it."""

from __future__ import annotations

import sys
import traceback
from pathlib import Path

from jcap_model.processes import collect_seldom
from jcap_xl.books.safe_xlwings import forget_mac_exit_hook, xlwings
from jcap_xl.excel.clicks import Click
from jcap_xl.excel.hand_off import Abandoned, BackgroundLink
from jcap_xl.excel.run_folder import BUSY, DONE, RunFolder


def work(path: str, action: str, started: str, log: str, *_for_xlwings: str) -> None:
    folder = RunFolder(Path(path))
    with folder.lock():
        folder.write_state(BUSY, "starting")
        try:
            link = BackgroundLink(folder, xlwings.Book.caller, float(started))
            with link.watching():
                Click(link, started=float(started), log=Path(log)).handle(action)
        except Abandoned:
            pass
        except SystemExit as unshown:
            folder.message.write_text(str(unshown), encoding="utf-8")
        except Exception as error:
            traceback.print_exc()
            message = f"JCAP could not work with Excel ({type(error).__name__}: {error})."
            folder.message.write_text(f"{message}\nRun Install JCAP again. Details are in {log}", "utf-8")
        folder.write_state(DONE)


if __name__ == "__main__":
    forget_mac_exit_hook()
    collect_seldom()
    work(*sys.argv[1:])
