"""The `jcap` command."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Sequence

from jcap_xl.cli import console, interrupts
from jcap_xl.cli.arguments import BAD_INPUT, INTERRUPTED, UNEXPECTED, build_parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    started = time.monotonic()
    sys.dont_write_bytecode |= _is_file_size_limited()
    console.survive_any_code_page()
    parser = build_parser()
    try:
        arguments = parser.parse_args(argv)
    except SystemExit as stop:
        return int(stop.code or 0)
    if arguments.command is None:
        parser.print_help()
        return BAD_INPUT
    arguments.started = started
    try:
        # Imported late, so that --help is instant and the time limit counts the imports.
        from jcap_model.processes import collect_seldom

        collect_seldom()
        from jcap_xl.cli.commands import run

        with interrupts.once_at_a_time():
            return run(arguments)
    except KeyboardInterrupt:
        console.warn("Stopped.")
        return INTERRUPTED
    except Exception as error:
        if os.environ.get("JCAP_TRACEBACK"):
            raise
        console.warn(f"JCAP failed unexpectedly ({type(error).__name__}: {error}).")
        console.warn("Run `jcap doctor`. To see where it failed, set JCAP_TRACEBACK=1 and run it again.")
        return UNEXPECTED


def _is_file_size_limited() -> bool:
    """Python would then cache modules cut short, and fail to import them on every later run."""
    if sys.platform == "win32":
        return False
    import resource

    return resource.getrlimit(resource.RLIMIT_FSIZE)[0] != resource.RLIM_INFINITY
