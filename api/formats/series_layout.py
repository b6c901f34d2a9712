"""Finds a series in a table: its header, the columns that give the time, and the rows that hold readings."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from itertools import chain, dropwhile, islice, pairwise, zip_longest

from api.formats.dates import readings_of
from api.formats.rows import ErrorCell, Row, Sheet, TableError
from api.formats.series_headings import Heading, read_heading, unit_named
from api.formats.stamps import DAY, clock_of_fraction, is_stamp, offset_of, split_stamp
from api.formats.tables import TITLE_ROWS
from domain.series.files import Note

# A block this small is freed before it wakes the garbage collector, which would add half to the time.
_BLOCK_ROWS = 150
_TIME = re.compile(r"time|date|hour|\bday|start|from|zeit|datum|stunde|tarih|saat|zaman|fecha|hora|heure|[时日시일]")
_HOUR = re.compile(r"time|hour|^hr?$|zeit|stunde|saat|hora|heure|[时시]")
_END = re.compile(r"\b(end|ending|ende|to|until|bis|fin)\b|结束|종료")
_ZONE_COLUMN = re.compile(r"(time ?zone|tz|(utc )?offset)$")
_ZONE_IN_HEADING = re.compile(r"\b(utc|gmt)\b\s*([+-]\s*\d{1,2}(:?\d\d)?)?")
_SUMMARY = re.compile(r"(?i)\s*(#(?![A-Z/0]+[!?A]$)|(sub|grand )?total|sum|average|mean|m(in|ax)|toplam|[合总]计|합계)")


@dataclass(frozen=True)
class Layout:
    """`stamp` holds the date, with the time of day unless `clock` does."""

    sheet: Sheet
    header: Row
    headings: list[Heading]
    first_row: int
    stamp: Heading
    clock: Heading | None
    zone: Heading | None
    numbered_hours: bool
    notes: list[Note] = field(default_factory=list)

    @property
    def stamped_at_end(self) -> bool:
        return bool(_END.search((self.clock or self.stamp).name))

    @property
    def offset(self) -> int | None:
        """The offset that a heading such as `timestamp (UTC+3)` gives to all rows."""
        zone = _ZONE_IN_HEADING.search(f"{self.stamp.name} {self.clock.name if self.clock else ''}")
        with suppress(ValueError):
            return offset_of(zone[0]) if zone else None
        raise self.sheet.error("the heading's offset from UTC cannot be right", self.header[0], self.stamp.column)

    def blocks(self) -> Iterator[tuple[Sequence[int], Sequence[str], list[tuple[str, ...]]]]:
        """The readings, a block of rows at a time: their row numbers, their stamps and their cells by column."""
        rows = self._readings()
        day, usual_clock = "", lru_cache(maxsize=DAY)(_clock)
        while block := list(islice(rows, _BLOCK_ROWS)):
            numbers, cells = zip(*block, strict=True)
            columns = list(zip(*cells, strict=False))
            stamps: Sequence[str] = columns[self.stamp.column]
            if self.clock:
                # A date may stand only on its day's first row.
                days = [day := text if text.strip() else day for text in stamps]
                clocks = map(usual_clock, columns[self.clock.column])
                dates = {text: split_stamp(text)[0].removesuffix("T") for text in set(days)}
                stamps = [f"{dates[text]} {clock}" for text, clock in zip(days, clocks, strict=True)]
            if self.zone:
                stamps = [f"{stamp} {zone}" for stamp, zone in zip(stamps, columns[self.zone.column], strict=True)]
            yield numbers, stamps, columns

    def _readings(self) -> Iterator[Row]:
        """Rows without a time are totals or remarks if no reading follows them."""
        width, at = len(self.headings), (self.clock or self.stamp).column
        remark: Row | None = None
        for row in dropwhile(lambda row: row[0] < self.first_row, self.sheet.rows()):
            number, cells = row
            if len(cells) != width:
                row = number, (cells := self._fitted(number, cells))
            if not cells[at][:1].isdigit() and not self._has_time(cells[at]):
                if cells != self.header[1][:width] and not any(_SUMMARY.match(cell) for cell in cells[: at + 1]):
                    remark = remark or row
                continue
            if remark:
                raise self.sheet.error("this row has no time stamp. Give it one, or remove it", remark[0], at)
            yield row
        if remark and any(remark[1][heading.column][:1].isdigit() for heading in self.headings if heading.unit):
            error = self.sheet.error("this row has a figure but no time stamp, so it is taken for a total", remark[0])
            self.notes.append(Note("series_row_skipped", str(error)))

    def _has_time(self, text: str) -> bool:
        is_clock = self.clock is not None and text.strip()[:1].isdigit()
        return isinstance(text, ErrorCell) or is_clock or is_stamp(text.strip())

    def _fitted(self, number: int, cells: list[str]) -> list[str]:
        width = len(self.headings)
        if self.sheet.separator == "," and "".join(cells[width:]).strip() and is_stamp(cells[self.stamp.column]):
            reason = "the row has more cells than the header. If its numbers hold commas, separate by semicolons"
            raise self.sheet.error(reason, number, width)
        return cells[:width] + [""] * (width - len(cells))


def _clock(text: str) -> str:
    """A column of times may hold hour numbers, a spreadsheet's fractions of a day, or its day zero with the time."""
    text = re.sub(r"^(1899-12-3[01]|1900-01-00)[ T]", "", text.strip().strip("'"))
    if re.fullmatch(r"1900-01-01([ T]00:00:00)?", text):
        return "24:00"
    if re.fullmatch(r"[0-9]{1,2}", text):
        return f"{text}:00"
    if re.fullmatch(r"0[.,][0-9]{3,20}|0[.,](5|25|75)", text):
        return clock_of_fraction(Decimal(text.replace(",", ".")))
    return text


def find_layout(sheets: Sequence[Sheet], name: str, example: str) -> Layout:
    """The series' header is the one with units that stands last above the first row with a date."""
    found, fault = [], None
    for sheet in sheets:
        top = list(islice(sheet.rows(), TITLE_ROWS + 3))
        if layout := _layout(sheet, top):
            found.append(layout)
        elif top and not fault:
            fault = _why_not(sheet, top, example)
    if len(found) > 1:
        both = f"the sheets '{found[0].sheet.name}' and '{found[1].sheet.name}' both hold a series"
        raise TableError(name, f"{both}. Keep one in this file, with all of the year's rows")
    if not found:
        raise fault or TableError(name, "it holds no rows")
    return found[0]


def _why_not(sheet: Sheet, top: list[Row], example: str) -> TableError:
    for index, (number, cells) in enumerate(top):
        if len(cells) > 1 and any(read_heading(0, cell).unit for cell in cells):
            if index + 1 == len(top):
                return sheet.error("there are no readings below the header", number)
            reason = "the row has no date with a time of day. Write stamps like 2026-03-31 14:00"
            return sheet.error(reason, top[index + 1][0], 0)
    header = next((above for above, row in pairwise(top) if any(map(is_stamp, row[1]))), top[0])
    return sheet.error(f"no heading names a usable unit. Write the header like '{example}'", header[0])


def _layout(sheet: Sheet, top: list[Row]) -> Layout | None:
    for index, (number, cells) in enumerate(top[:-1]):
        below = top[index + 1 :]
        if len(below) > 1 and _is_row_of_units(below[0][1]):
            cells = [_with_unit(name, unit) for name, unit in zip_longest(cells, below[0][1], fillvalue="")]
            below = below[1:]
        width = max((column + 1 for column, cell in enumerate(cells[:1000]) if cell.strip()), default=0)
        headings = [read_heading(column, cell) for column, cell in enumerate(cells[:width])]
        if _has_values(headings, below[0][1]) and (times := _time_columns(headings, below[0][1])):
            return Layout(sheet, (number, cells), headings, below[0][0], *times)
    return None


def _is_row_of_units(cells: list[str]) -> bool:
    bracketed = all(re.fullmatch(r"\s*([(\[].*[)\]]|-?)\s*", cell) for cell in cells)
    return (bracketed or any(unit_named(cell.strip("()[] ")) for cell in cells)) and not any(map(is_stamp, cells))


def _has_values(headings: list[Heading], cells: list[str]) -> bool:
    """Whether a unit heads something that could be a reading, and is not itself one, as `5 MWh` is."""
    pairs = [(heading, cell) for heading, cell in zip_longest(headings, cells[: len(headings)]) if heading.unit]
    if any(re.fullmatch(r"[\d., ]+", heading.name) for heading, _ in pairs):
        return False
    return any(not re.search(r"[^\W\d]{8}|:", cell or "") for _, cell in pairs)


def _with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit.strip('()[] ')})" if unit.strip() else name


def _time_columns(
    headings: list[Heading], cells: list[str]
) -> tuple[Heading, Heading | None, Heading | None, bool] | None:
    """The columns of the date, the time of day and the timezone, told by their first cells, in any language."""
    plain = {heading: cell.strip() for heading, cell in zip(headings, cells, strict=False) if not heading.unit}
    dated = [heading for heading, cell in plain.items() if is_stamp(cell)]
    if not dated:
        return None
    stamp = min(dated, key=lambda heading: _rank(heading, plain[heading]))
    clocks = [heading for heading, cell in plain.items() if re.match(r"(1899-12-3. |')?\d{1,2}:\d\d(?!.*\d{4})", cell)]
    is_bare_date = ":" not in plain[stamp] and bool(readings_of(plain[stamp]))
    numbered = [h for h, cell in plain.items() if _HOUR.search(h.name) and h != stamp and ":" in _clock(cell) != cell]
    if not (is_bare_date or re.search(r"\b00:00(:00)?$", plain[stamp])):
        clocks = []
    options = chain(clocks, numbered if is_bare_date or plain[stamp].endswith("00:00:00") else ())
    clock = min(options, key=lambda heading: bool(_END.search(heading.name)), default=None)
    zone = next((heading for heading in plain if _ZONE_COLUMN.match(heading.name)), None)
    return stamp, clock, zone, clock is not None and plain[clock].isdigit()


def _rank(heading: Heading, cell: str) -> tuple[bool, ...]:
    """Prefer a start to an end, a stamp to a bare date, and a named time to a number that could be one."""
    return bool(_END.search(heading.name)), ":" not in cell, not _TIME.search(heading.name), cell.isdigit()
