"""Heavy work in processes of its own, so that it can be stopped at a deadline and holds up no other request."""

import multiprocessing
import os
import queue
import re
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, TypeVar, cast

from api.services.errors import Invalid, Throttled, TooLarge
from api.settings import MB, Settings, size_in_words

T = TypeVar("T")

# A process keeps what it once needed, so one that has needed more than this ends after its job.
_RETIRING_BYTES = 400 * MB
# Requests go first when processors are short.
_NICENESS = 5


class WorkPool:
    """A bounded number of processes, each started when first needed, and a bounded queue before them.

    The standard library's pools cannot stop one job without losing the others.
    """

    def __init__(self, settings: Settings) -> None:
        self._seconds = settings.work_seconds
        self._places = threading.BoundedSemaphore(settings.work_processes + settings.work_queue)
        self._workers = [_Worker(settings.work_memory_bytes) for _ in range(settings.work_processes)]
        self._idle: queue.LifoQueue[_Worker] = queue.LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)

    def run(self, function: Callable[..., T], *arguments: object) -> T:
        busy = Throttled("The server is busy with large calculations. Try again shortly.", "busy", retry_after=10)
        if not self._places.acquire(blocking=False):
            raise busy
        try:
            try:
                worker = self._idle.get(timeout=self._seconds)
            except queue.Empty:
                raise busy from None
            try:
                return cast(T, worker.call(function, arguments, self._seconds))
            finally:
                self._idle.put(worker)
        finally:
            self._places.release()

    def close(self) -> None:
        for worker in self._workers:
            worker.stop()


class _Worker:
    def __init__(self, memory: int) -> None:
        self._memory = memory
        self._running: tuple[multiprocessing.context.SpawnProcess, Connection] | None = None

    def call(self, function: Callable[..., object], arguments: tuple[object, ...], seconds: int) -> object:
        pipe = self._pipe()
        try:
            pipe.send((function, arguments))
            if not pipe.poll(seconds):
                self.stop()
                message = f"This took longer than the limit of {seconds} seconds (CBAM_WORK_SECONDS). Send less data."
                raise Invalid(message, "deadline_exceeded")
            succeeded, outcome, peak = pipe.recv()
        except (EOFError, OSError):
            self.stop()
            limit = f"{size_in_words(self._memory)} of memory (CBAM_WORK_MEMORY_BYTES)"
            raise TooLarge(f"The server ran out of room for this; its limit is {limit}. Send less data.") from None
        if peak > _RETIRING_BYTES:
            self.stop()
        if succeeded:
            return outcome
        raise _rebuilt(*outcome)

    def _pipe(self) -> Connection:
        if self._running and self._running[0].is_alive():
            return self._running[1]
        self.stop()
        # A forked copy of a threaded server would inherit held locks and database connections.
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs, self._memory), daemon=True)
        process.start()
        theirs.close()
        self._running = process, ours
        return ours

    def stop(self) -> None:
        if self._running:
            (process, pipe), self._running = self._running, None
            process.kill()
            process.join()
            pipe.close()


def _serve(pipe: Connection, memory: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _confine(memory)
    while pipe.poll(None):
        try:
            _answer(pipe)
        except (EOFError, BrokenPipeError, ConnectionResetError, MemoryError):
            return


def _confine(memory: int) -> None:
    """Only Linux enforces the cap. A library that is refused memory aborts, and a core dump would hold users' data."""
    if sys.platform == "linux":
        import resource

        _, hard = resource.getrlimit(resource.RLIMIT_DATA)
        resource.setrlimit(
            resource.RLIMIT_DATA, (memory if hard == resource.RLIM_INFINITY else min(memory, hard), hard)
        )
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        os.nice(_NICENESS)


def _peak_bytes() -> int:
    """Not getrusage, whose figure a new process inherits from the server."""
    with suppress(OSError):
        if found := re.search(r"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_text()):
            return int(found[1]) * 1024
    return 0


def _answer(pipe: Connection) -> None:
    function, arguments = pipe.recv()
    try:
        outcome = True, function(*arguments)
    except MemoryError:
        raise
    except Exception as error:
        # In parts, because pickle cannot rebuild an exception whose constructor takes arguments of its own.
        outcome = False, (type(error), error.args, vars(error), "".join(traceback.format_tb(error.__traceback__)))
    pipe.send((*outcome, _peak_bytes()))


def _rebuilt(kind: type[Exception], arguments: tuple[Any, ...], state: dict[str, Any], trace: str) -> Exception:
    error = kind.__new__(kind)
    error.args = arguments
    vars(error).update(state, worker_frames=trace)
    error.add_note(trace)
    return error
