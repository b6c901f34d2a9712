"""Heavy work in processes of its own, so that it can be stopped at a deadline and holds up no other request."""

import multiprocessing
import queue
import signal
import threading
import traceback
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any, TypeVar, cast

from api.services.errors import Invalid, Throttled, TooLarge
from api.settings import Settings

T = TypeVar("T")


class WorkPool:
    """A bounded number of processes, each started when first needed, and a bounded queue before them.

    The standard library's pools cannot stop one job without losing the others.
    """

    def __init__(self, settings: Settings) -> None:
        self._seconds = settings.work_seconds
        self._places = threading.BoundedSemaphore(settings.work_processes + settings.work_queue)
        self._workers = [_Worker() for _ in range(settings.work_processes)]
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
    def __init__(self) -> None:
        self._running: tuple[multiprocessing.context.SpawnProcess, Connection] | None = None

    def call(self, function: Callable[..., object], arguments: tuple[object, ...], seconds: int) -> object:
        pipe = self._pipe()
        try:
            pipe.send((function, arguments))
            if not pipe.poll(seconds):
                self.stop()
                message = f"This took longer than the limit of {seconds} seconds (CBAM_WORK_SECONDS). Send less data."
                raise Invalid(message, "deadline_exceeded")
            succeeded, outcome = pipe.recv()
        except (EOFError, OSError):
            self.stop()
            raise TooLarge("The server ran out of room while working on this. Send less data.") from None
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
        process = context.Process(target=_serve, args=(theirs,), daemon=True)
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


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    while pipe.poll(None):
        try:
            _answer(pipe)
        except (EOFError, BrokenPipeError, ConnectionResetError):
            return


def _answer(pipe: Connection) -> None:
    function, arguments = pipe.recv()
    try:
        outcome = True, function(*arguments)
    except Exception as error:
        # In parts, because pickle cannot rebuild an exception whose constructor takes arguments of its own.
        outcome = False, (type(error), error.args, vars(error), traceback.format_exc())
    pipe.send(outcome)


def _rebuilt(kind: type[Exception], arguments: tuple[Any, ...], state: dict[str, Any], trace: str) -> Exception:
    error = kind.__new__(kind)
    error.args = arguments
    vars(error).update(state)
    error.add_note(trace)
    return error
