"""Reads a series in one pass and sums its readings by the hour."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import chain, pairwise

from api.formats.number_columns import NumberColumn
from api.formats.rows import ErrorCell, Sheet
from api.formats.series_headings import ENERGY_HEADER, STACK_HEADER, Heading, energy_column, stack_columns, unit_named
from api.formats.series_layout import Layout, find_layout
from api.formats.timeline import HOUR, Placement, Timeline
from domain.numbers import ZERO, AmbiguousNumber, exact, is_ambiguous, quoted
from domain.quantities import split_quantity
from domain.series.files import EnergySeries, Note, Readings, StackSeries
from domain.series.period import Period

_NO_READING = frozenset({"", "-", "--", "---", "–", "—", "n/a", "na", "n.a.", "null", "none", "missing"})
_STATUS = re.compile(r"\b(status|valid|validity|flag|quality)\b")
_RISING_HOURS = 48


class _Column:
    """The cells of one column, kept as packed text until the whole column has shown its decimal mark."""

    def __init__(self, sheet: Sheet, heading: Heading) -> None:
        self.sheet, self.heading = sheet, heading
        self.numbers = NumberColumn()
        self.notes: list[Note] = []
        self._blocks: list[str | Sequence[str]] = []

    def add(self, cells: Sequence[str]) -> None:
        if any(cell[-1:].isalpha() or cell.endswith("%") for cell in cells[:5]):
            cells = [self._without_unit(cell) for cell in cells]
        self.numbers.observe(cells)
        packed = "\n".join(cells)
        is_text = self.sheet.separator is not None and packed.count("\n") == len(cells) - 1
        self._blocks.append(packed if is_text else cells)

    def _without_unit(self, cell: str) -> str:
        number, unit = split_quantity(cell[:100])
        return number if number and unit_named(unit) == (self.heading.unit, self.heading.scale) else cell

    def by_hour(self, rows: Sequence[int], hours: Sequence[int], period: Period) -> tuple[list[Decimal], list[int]]:
        """The sum, in the base unit, and the number of the readings in each hour."""
        # The spare last place takes the rows outside the period.
        sums, counts = [ZERO] * (period.hours + 1), [0] * (period.hours + 1)
        for hour, reading in zip(hours, chain.from_iterable(self._readings(rows)), strict=True):
            if reading is not None:
                sums[hour] += reading
                counts[hour] += 1
        if not any(counts[:-1]):
            error = self.sheet.error(f"{quoted(self.heading.text)} has no readings", column=self.heading.column)
            self.notes.append(Note("series_empty", str(error)))
        return [total * self.heading.scale for total in sums[:-1]], counts[:-1]

    def _readings(self, rows: Sequence[int]) -> Iterator[list[Decimal | None]]:
        start = 0
        for block in self._blocks:
            cells = block.split("\n") if isinstance(block, str) else block
            readings = self.numbers.read_ordinary(cells)
            if readings is None or (
                self.heading.unit == "%" and self._over_whole(max(filter(None, readings), default=ZERO))
            ):
                readings = [self._reading(cell, rows[index]) for index, cell in enumerate(cells, start)]
            yield readings
            start += len(cells)

    def _over_whole(self, reading: Decimal) -> bool:
        return self.heading.unit == "%" and reading * self.heading.scale > 100

    def _reading(self, cell: str, row: int) -> Decimal | None:
        if cell.strip().lower() in _NO_READING:
            return None
        try:
            reading = self._number(
                cell if isinstance(cell, ErrorCell) or not cell[-1].isalpha() else self._without_unit(cell), row
            )
        except ValueError as error:
            hint = "" if isinstance(error, AmbiguousNumber) else " Leave the cell empty if there is no reading."
            raise self.sheet.error(f"{error}{hint}", row, self.heading.column) from None
        if reading < 0 or self._over_whole(reading):
            fault = "is negative" if reading < 0 else "is more than 100 % of the gas"
            reason = f"{quoted(cell)} {fault}. Correct it, or leave the cell empty if there is no valid reading"
            raise self.sheet.error(reason, row, self.heading.column)
        return reading

    def _number(self, cell: str, row: int) -> Decimal:
        numbers = self.numbers
        unsettled = not numbers.marks and numbers.fallback is None
        # Where the comma separates cells, the dot is nearly always the decimal mark. But a flow runs into thousands,
        # so a sheet that groups them writes 95.000, and reading that as 95 would hide the emissions.
        is_flow = self.heading.unit == "Nm3/h"
        if unsettled and self.sheet.separator == "," and not is_flow and "." in cell and is_ambiguous(cell):
            numbers.fallback = "."
            message = f"{quoted(cell)} and its like are read with the dot as the decimal mark"
            self.notes.append(Note("series_decimal_mark", str(self.sheet.error(message, row, self.heading.column))))
        return numbers.read(cell)


def _read(
    layout: Layout, headings: Sequence[Heading], period: Period
) -> tuple[Placement, list[tuple[list[Decimal], list[int]]]]:
    timeline = Timeline(layout.sheet, layout.stamp.column, period, layout.offset)
    columns = [_Column(layout.sheet, heading) for heading in headings]
    for row_numbers, stamps, cells in layout.blocks():
        timeline.add(row_numbers, stamps)
        for column in columns:
            column.add(cells[column.heading.column])
    if not timeline.row_numbers:
        raise layout.sheet.error("there are no readings below the header", layout.header[0])
    placement = timeline.place(layout.stamped_at_end, layout.numbered_hours)
    marks = {mark for column in columns for mark in column.numbers.marks}
    for column in columns:
        column.numbers.fallback = next(iter(marks)) if len(marks) == 1 else None
    with exact():
        hourly = [column.by_hour(timeline.row_numbers, placement.hours, period) for column in columns]
    placement.notes.extend(chain(layout.notes, *(column.notes for column in columns)))
    return placement, hourly


def read_energy(sheets: Sequence[Sheet], name: str, period: Period) -> EnergySeries:
    layout = find_layout(sheets, name, ENERGY_HEADER)
    heading = energy_column(layout.sheet, layout.header[0], layout.headings)
    placement, [(mwh, _)] = _read(layout, [heading], period)
    if heading.unit == "MW":
        with exact():
            mwh = [power * placement.step / HOUR for power in mwh]
    metered = [energy for energy in mwh if energy]
    if len(metered) >= _RISING_HOURS and metered[0] < metered[-1] and _rises(metered):
        reason = "the values only ever rise, like a meter's register. Each row must hold its own interval's energy"
        placement.notes.append(Note("series_cumulative", str(layout.sheet.error(reason, column=heading.column))))
    return EnergySeries(mwh, placement.notes)


def _rises(values: Sequence[Decimal]) -> bool:
    """Never falling, and rising in many hours: not a constant load that was raised once."""
    steps = [later - earlier for earlier, later in pairwise(values)]
    return min(steps) >= 0 and 4 * sum(step > 0 for step in steps) > len(steps)


def read_stack(sheets: Sequence[Sheet], name: str, period: Period) -> StackSeries:
    layout = find_layout(sheets, name, STACK_HEADER)
    found = stack_columns(layout.sheet, layout.header[0], layout.headings)
    placement, hourly = _read(layout, [heading for heading, _ in found], period)
    columns = [
        Readings(heading.text, parameter, heading.unit, sums, counts)
        for (heading, parameter), (sums, counts) in zip(found, hourly, strict=True)
        if heading.unit in ("g/Nm3", "%", "Nm3/h")
    ]
    for heading in layout.headings:
        if not heading.unit and _STATUS.search(heading.name):
            reason = f"{quoted(heading.text)} is not read. Empty the readings that it marks as invalid"
            placement.notes.append(Note("series_status_unread", str(layout.sheet.error(reason, column=heading.column))))
    return StackSeries(HOUR // placement.step, columns, placement.notes)
