"""Answering the questions of many requests in one go."""

import asyncio
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from queue import SimpleQueue
from typing import Generic, TypeVar

Q = TypeVar("Q")
A = TypeVar("A")


class Batcher(Generic[Q, A]):
    """One thread takes all the questions that are waiting, and never waits for more.

    A question joins no batch that has begun, so its answer is never older than the question.
    """

    def __init__(self, answer_all: Callable[[Sequence[Q]], Sequence[A]]) -> None:
        self._answer_all = answer_all
        self._waiting: SimpleQueue[tuple[Q, Future[A]]] = SimpleQueue()
        self._thread = ThreadPoolExecutor(1, "batcher")

    async def ask(self, question: Q) -> A:
        answer: Future[A] = Future()
        self._waiting.put((question, answer))
        self._thread.submit(self._answer_waiting)
        return await asyncio.wrap_future(answer)

    def _answer_waiting(self) -> None:
        taken = [self._waiting.get() for _ in range(self._waiting.qsize())]
        batch = [(question, future) for question, future in taken if future.set_running_or_notify_cancel()]
        if not batch:
            return
        try:
            answers = self._answer_all([question for question, _ in batch])
        except Exception as error:
            for _, future in batch:
                future.set_exception(error)
        else:
            for (_, future), answer in zip(batch, answers, strict=True):
                future.set_result(answer)
