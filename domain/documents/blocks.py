"""Short ways to write a document's content."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from domain.documents.model import Block, Column, Fact, Facts, Figure, Paragraph, Point, Table, Value
from domain.numbers import exact, fixed, rounded, total, trimmed
from domain.quantities import Quantity


def figure(value: Decimal | int | None, unit: str | None = None, places: int | None = None) -> Figure | None:
    """A figure with exactly the digits that it has, or rounded half up to `places`."""
    if value is None:
        return None
    return Figure(value=fixed(Decimal(value) if places is None else rounded(Decimal(value), places)), unit=unit)


def amount(value: Decimal | int | None, unit: str | None = None, places: int = 6) -> Figure | None:
    """A quantity or factor, without the zeros that trail its decimals."""
    return None if value is None else figure(trimmed(Decimal(value), places), unit)


def percent(share: Decimal | None, unit: str | None = "%") -> Figure | None:
    """A share of one, as a percentage. Pass no unit where the column has it."""
    return None if share is None else amount(share.scaleb(2), unit)


def in_unit(quantity: Quantity | None, symbol: str) -> Decimal | None:
    return None if quantity is None else quantity.to(symbol)


def day(when: date | None) -> str | None:
    return None if when is None else when.isoformat()


def summed(values: Iterable[Decimal | None]) -> Decimal | None:
    """The sum, which is unknown if any part is."""
    parts = list(values)
    with exact():
        return None if None in parts else total(part for part in parts if part is not None)


def yes_no(answer: bool | None) -> str | None:
    return None if answer is None else "Yes" if answer else "No"


def listed(items: Iterable[str | None], separator: str = ", ") -> str | None:
    """The items that are there, each once, as one text."""
    return separator.join(dict.fromkeys(item for item in items if item)) or None


def say(text: str, title: str | None = None) -> Paragraph:
    return Paragraph(title=title, text=text)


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


def part(title: str, block: Table | None, otherwise: str = "None.") -> Block:
    """A lettered part of a point: its table under that title, or the title with why there is none."""
    return block.model_copy(update={"title": title}) if block else say(otherwise, title)


def point(number: int | str | None, title: str, *blocks: Block | None, otherwise: str = "None.") -> Point:
    """A point with the blocks that are there. Where those are notes at most, it says `otherwise`."""
    present = [block for block in blocks if block is not None]
    if all(isinstance(block, Paragraph) and block.note for block in present):
        present = [say(otherwise)]
    return Point(number=None if number is None else str(number), title=title, blocks=present)
