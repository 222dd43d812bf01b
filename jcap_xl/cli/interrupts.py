"""Ctrl-C stops the search. It must not also stop the saving of what the search found."""

from __future__ import annotations

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

REPEAT_SECONDS = 3.0


def once_at_a_time() -> AbstractContextManager[None]:
    """Count presses of Ctrl-C within a few seconds as one, since people often press it twice."""
    last = -math.inf

    def interrupt(*_: object) -> None:
        nonlocal last
        if time.monotonic() - last > REPEAT_SECONDS:
            last = time.monotonic()
            raise KeyboardInterrupt

    return _handled_by(interrupt)


def ignored() -> AbstractContextManager[None]:
    return _handled_by(lambda *_: None)


@contextmanager
def _handled_by(handler: Callable[..., None]) -> Iterator[None]:
    """A background job that was told to ignore Ctrl-C goes on ignoring it."""
    if threading.current_thread() is not threading.main_thread() or not callable(
        signal.getsignal(signal.SIGINT)
    ):
        yield
        return
    earlier = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, earlier)
