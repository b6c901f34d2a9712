"""Keeps Python's cycle collector from walking a growing result again and again."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_BETWEEN_COLLECTIONS = 50_000


@contextmanager
def collecting_rarely() -> Iterator[None]:
    """Nearly all that a calculation makes lives on in its result, so frequent collections only cost time.

    The setting belongs to the whole process. Of calculations that overlap, only the one that changed it restores it.
    """
    youngest, *older = gc.get_threshold()
    is_frequent = 0 < youngest < _OBJECTS_BETWEEN_COLLECTIONS
    if is_frequent:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, *older)
    try:
        yield
    finally:
        if is_frequent:
            gc.set_threshold(youngest, *older)
