"""Where sweep levels and simulated weeks run: local processes, or a Dask cluster."""

from __future__ import annotations

import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from multiprocessing.connection import Connection, Pipe
from multiprocessing.connection import wait as wait_for_end
from typing import Any, TypeVar

from jcap_model.errors import Finding, JcapError, refusal
from jcap_model.processes import collect_seldom
from jcap_model.solver.progress import REPORT_EVERY_SECONDS, Clock

CONNECT_SECONDS = 10
# How long past the limit, or past Ctrl-C, a worker has to hand in its best so far.
GRACE_SECONDS = 4.0

interrupted = threading.Event()
"""Set in a local worker when Ctrl-C reaches it or its parent."""

Key = TypeVar("Key")


class WorkerDiedError(JcapError):
    """What a task's result raises if its worker died."""


def _prepare_worker(carry_on: Connection, parent_lives: Connection) -> None:
    """Nothing is ever sent down these pipes. They end when the parent closes them, or dies in any way."""

    def watch() -> None:
        wait_for_end([carry_on])
        interrupted.set()
        wait_for_end([parent_lives])
        os._exit(1)

    collect_seldom()
    signal.signal(signal.SIGINT, lambda *_: interrupted.set())
    threading.Thread(target=watch, daemon=True).start()


class Workers:
    """`count` tasks run at once. Ctrl-C while it waits stops the clock instead of raising."""

    def __init__(self, scheduler: str | None, most: int, clock: Clock) -> None:
        self._clock, self._client = clock, _connect(scheduler) if scheduler else None
        self.count = max(1, min(most, len(self._client.nthreads()) if self._client else _cores()))
        self._carry_on, self._alive = Pipe(duplex=False), Pipe(duplex=False)
        self._executor = self._start()
        self._futures: list[Future] = []
        self._give_up_at = clock.seconds + GRACE_SECONDS

    def __enter__(self) -> Workers:
        return self

    def __exit__(self, *_: object) -> None:
        if self._client:
            self._client.close()
        else:
            self._executor.shutdown(kill_workers=not all(future.done() for future in self._futures))
        for end in (*self._carry_on, *self._alive):
            end.close()

    def _start(self) -> Any:
        if self._client:
            return self._client.get_executor(pure=False)
        # Unlike the standard library's pool, loky's needs no `if __name__` guard in the caller.
        from loky import ProcessPoolExecutor

        return ProcessPoolExecutor(
            self.count,
            initializer=_prepare_worker,
            initargs=(self._carry_on[0], self._alive[0]),
            env={"OPENBLAS_NUM_THREADS": "1"},
        )

    def submit(self, task: Callable[..., Any], *arguments: Any) -> Future:
        try:
            future = self._executor.submit(task, *arguments)
        except RuntimeError:
            # A worker died, and took the pool with it.
            self._executor = self._start()
            future = self._executor.submit(task, *arguments)
        self._futures.append(future)
        return future

    def results(
        self,
        running: dict[Future, Key],
        report: Callable[[], object],
        submit_more: Callable[[], object] = lambda: None,
        is_due: bool = True,
    ) -> Iterator[tuple[Key, Future]]:
        """Take each task out of `running` as it ends, until none is left or the grace is over.

        `submit_more` may add to them before each wait. With `is_due`, local workers are interrupted at the
        limit, as their own clocks started late.
        """
        submit_more()
        while running and (done := self._wait(running, report, is_due)):
            for future in done:
                yield running.pop(future), _with_death_explained(future)
            submit_more()

    def _wait(self, futures: Iterable[Future], report: Callable[[], object], is_due: bool) -> set[Future]:
        while self._clock.elapsed < self._give_up_at:
            try:
                if is_due and self._clock.over:
                    self._carry_on[1].close()
                if done := wait(futures, REPORT_EVERY_SECONDS, FIRST_COMPLETED).done:
                    return done
                report()
            except KeyboardInterrupt:
                self._clock.stopped = True
                self._carry_on[1].close()
                self._give_up_at = min(self._give_up_at, self._clock.elapsed + GRACE_SECONDS)
        return set()


def _with_death_explained(future: Future) -> Future:
    # Dask cancels a task when its cluster is gone. It may not be installed, so its error goes by name.
    error = BrokenExecutor() if future.cancelled() else future.exception()
    if isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker":
        cause = "A worker process died, perhaps for lack of memory."
        cure = "Close other programs, and run it again."
        future = Future()
        future.set_exception(WorkerDiedError([Finding(place="Workers", cause=cause, cure=cure)]))
    return future


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _connect(scheduler: str) -> Any:
    place = f"Scheduler {scheduler}"
    try:
        from distributed import Client
        from distributed.comm.addressing import get_address_host_port
    except ImportError:
        cure = "Install JCAP with its `cluster` extra, or name no scheduler to use this computer."
        raise refusal(place, "Dask is not installed.", cure) from None
    cure = "Check the address, such as tcp://host:8786, and that the cluster has a worker."
    try:
        # A client that fails on a malformed address takes 20 s to close, so look at it first.
        get_address_host_port(scheduler)
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, NotImplementedError) as error:
        raise refusal(place, f"It cannot be reached ({error}).", cure) from error
    if not client.nthreads():
        client.close()
        raise refusal(place, "It has no workers.", cure)
    return client
