"""Lists and comparisons as they stand in a finding."""

from collections.abc import Sequence
from decimal import Decimal

from domain.numbers import ONE, quoted, shown

_NAMED = 3


def some_of(labels: Sequence[str]) -> str:
    """The first few, so that one finding can speak for any number of entries."""
    names = [quoted(label) for label in labels[:_NAMED]]
    if len(labels) > _NAMED:
        names.append(f"{len(labels) - _NAMED} more")
    return joined(names)


def joined(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def roughly(figure: Decimal) -> str:
    """To three significant digits, or in whole numbers."""
    return shown(figure, min(12, max(0, 2 - (figure or ONE).adjusted())))
