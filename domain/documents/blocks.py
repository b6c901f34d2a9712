"""Short ways to write a document's content."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from domain.documents.model import Block, Column, Fact, Facts, Figure, Paragraph, Point, Table, Value


def figure(value: Decimal | int | None, unit: str | None = None) -> Figure | None:
    """A figure with exactly the digits that it was rounded to."""
    return None if value is None else Figure(value=format(Decimal(value), "f"), unit=unit)


def amount(value: Decimal | int | None, unit: str | None = None) -> Figure | None:
    """A quantity or factor, without the zeros that trail its decimals."""
    if value is None:
        return None
    digits = format(Decimal(value), "f")
    return Figure(value=digits.rstrip("0").rstrip(".") if "." in digits else digits, unit=unit)


def percent(share: Decimal | None) -> Figure | None:
    """A share of one, as a percentage."""
    return None if share is None else amount(share.scaleb(2), "%")


def yes_no(answer: bool | None) -> str | None:
    return None if answer is None else "Yes" if answer else "No"


def listed(items: Iterable[str | None], separator: str = ", ") -> str | None:
    """The items that are there, each once, as one text."""
    return separator.join(dict.fromkeys(item for item in items if item)) or None


def say(text: str) -> Paragraph:
    return Paragraph(text=text)


def note(text: str) -> Paragraph:
    return Paragraph(text=text, note=True)


def facts(*items: tuple[str, Value], title: str | None = None) -> Facts:
    return Facts(title=title, items=[Fact(label=label, value=value) for label, value in items])


def table(
    columns: Sequence[str | tuple[str, str]], rows: Iterable[Sequence[Value]], title: str | None = None
) -> Table | None:
    """A table whose columns are labels or (label, unit). Without rows there is none."""
    body = [list(row) for row in rows]
    heads = [Column(label=c) if isinstance(c, str) else Column(label=c[0], unit=c[1]) for c in columns]
    return Table(title=title, columns=heads, rows=body) if body else None


def point(number: int | str | None, title: str, *blocks: Block | None, otherwise: str = "None.") -> Point:
    """A point with the blocks that are there. Where those are notes at most, it says `otherwise`."""
    present = [block for block in blocks if block is not None]
    if all(isinstance(block, Paragraph) and block.note for block in present):
        present = [say(otherwise)]
    return Point(number=None if number is None else str(number), title=title, blocks=present)
