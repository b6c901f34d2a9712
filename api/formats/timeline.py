"""Places the rows of a series in the hours of the reporting period, across clock changes."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import count, groupby, islice, pairwise
from operator import sub
from typing import NoReturn

from api.formats.dates import DateColumn, DateError
from api.formats.rows import Sheet
from api.formats.stamps import DAY, Clock, read_clock, split_stamp, without_interval_ends
from domain.numbers import quoted
from domain.series.files import Note, SeriesError
from domain.series.period import Period

HOUR = 3600
OUTSIDE = -1
_EPOCH = datetime(1970, 1, 1)  # noqa: DTZ001 - wall-clock arithmetic
# This many equal steps of over an hour in a row are a coarser meter, not readings that happen to be missing.
_COARSE_RUN = 7
_MAX_DAYS = 20_000
_MAX_CLOCKS = 200_000


@dataclass(frozen=True)
class Placement:
    """The series' step in seconds, and the hour of each row, or `OUTSIDE`."""

    step: int
    hours: Sequence[int]
    notes: list[Note]


class Timeline:
    """Collects the stamps of a series. A year has few distinct days and times of day, so each is parsed once."""

    def __init__(self, sheet: Sheet, column: int, period: Period, offset: int | None = None) -> None:
        self._sheet, self._column, self._period, self._offset = sheet, column, period, offset
        self.row_numbers = array("i")
        self._days: dict[str, int] = defaultdict(count().__next__)
        self._clocks: dict[str, int] = defaultdict(count().__next__)
        self._day_of_row = array("i")
        self._clock_of_row = array("i")

    def add(self, row_numbers: Iterable[int], stamps: Iterable[str]) -> None:
        days, clocks = zip(*map(split_stamp, stamps), strict=True)
        self.row_numbers.extend(row_numbers)
        self._day_of_row.extend(map(self._days.__getitem__, days))
        self._clock_of_row.extend(map(self._clocks.__getitem__, clocks))
        if len(self._days) > _MAX_DAYS or len(self._clocks) > _MAX_CLOCKS:
            raise self._sheet.error("this column does not hold the times of a regular series", column=self._column)

    def place(self, stamped_at_end: bool = False, numbered_hours: bool = False) -> Placement:
        instants = self._instants(numbered_hours and not stamped_at_end)
        step = self._step(instants)
        if step is None:
            # Loggers stamp a second or two off the minute.
            instants = array("q", ((instant + 30) // 60 * 60 for instant in instants))
            step = self._step(instants) or self._irregular(instants)
        start = int(self._period.start.timestamp()) + (step if stamped_at_end else 0)
        end = start + self._period.hours * HOUR
        hours = array("i", [(instant - start) // HOUR if start <= instant < end else OUTSIDE for instant in instants])
        notes = self._outside(hours, min(instants) == start + step and max(instants) == end)
        if step > 60 and (instants[0] - start) % step:
            reason = "its intervals straddle the local hours. Each counts in the hour in which it starts"
            notes.append(Note("series_off_the_hour", f"{self._sheet.place}: {reason}."))
        return Placement(step, hours, notes)

    def _fail(self, index: int, reason: str) -> NoReturn:
        raise self._sheet.error(reason, self.row_numbers[index], self._column)

    def _dates(self) -> list[date]:
        texts = [text.strip() for text in self._days]
        column = DateColumn(texts, year=self._period.year, consecutive=True)
        dates = []
        for number, text in enumerate(texts):
            try:
                dates.append(column.read(text))
            except DateError as error:
                self._fail(self._day_of_row.index(number), str(error) if text else "the time stamp is missing")
        return dates

    def _times_of_day(self, numbered_hours: bool) -> list[Clock]:
        clocks = []
        for number, text in enumerate(without_interval_ends(self._clocks)):
            clock = read_clock(text)
            if clock is None:
                reason = f"{quoted(text.strip())} is not a time of day. Write it like 14:00 or 14:00+03:00"
                self._fail(self._clock_of_row.index(number), reason)
            clocks.append(clock if clock.offset is not None else Clock(clock.seconds, self._offset))
        seconds = {clock.seconds for clock in clocks}
        if numbered_hours and 0 not in seconds and DAY in seconds:
            return [Clock(clock.seconds - HOUR, clock.offset) for clock in clocks]
        return clocks

    def _instants(self, numbered_hours: bool) -> "array[int]":
        """Each row's time in seconds since 1970, UTC."""
        midnights = [(day - _EPOCH.date()).days * DAY for day in self._dates()]
        clocks = self._times_of_day(numbered_hours)
        steady = [self._steady_offset(midnight) for midnight in midnights]
        instants = array("q")
        near_change = []
        for day, clock in zip(self._day_of_row, self._clock_of_row, strict=True):
            seconds, offset = clocks[clock]
            if offset is None and (offset := steady[day]) is None:
                near_change.append(len(instants))
                offset = 0
            instants.append(midnights[day] + seconds - offset)
        self._cross_clock_changes(instants, near_change)
        return instants

    def _offsets(self, wall: int) -> tuple[int, int]:
        """The offsets before and after a clock change at this local time; equal at any other."""
        local = (_EPOCH + timedelta(seconds=wall)).replace(tzinfo=self._period.zone)
        before, after = (local.replace(fold=fold).utcoffset() or timedelta() for fold in (0, 1))
        return int(before.total_seconds()), int(after.total_seconds())

    def _steady_offset(self, midnight: int) -> int | None:
        offsets = {*self._offsets(midnight), *self._offsets(midnight + DAY)}
        return offsets.pop() if len(offsets) == 1 else None

    def _cross_clock_changes(self, instants: "array[int]", indexes: list[int]) -> None:
        """Turn local times near a clock change into UTC. The order of the rows tells the repeated hour's two passes."""
        repeated: dict[int, list[int]] = defaultdict(list)
        for index in indexes if instants[0] <= instants[-1] else reversed(indexes):
            before, after = self._offsets(instants[index])
            if before < after:
                self._fail(index, self._skipped_time(instants[index], before))
            if before > after:
                repeated[(instants[index] + 12 * HOUR) // DAY].append(index)
            else:
                instants[index] -= before
        for rows in repeated.values():
            for index, is_second in zip(rows, _second_pass([instants[index] for index in rows]), strict=True):
                instants[index] -= self._offsets(instants[index])[is_second]

    def _skipped_time(self, wall: int, offset: int) -> str:
        fixed = f"UTC{'-' if offset < 0 else '+'}{abs(offset) // HOUR:02}:{abs(offset) % HOUR // 60:02}"
        return (
            f"{_EPOCH + timedelta(seconds=wall):%Y-%m-%d %H:%M} does not exist in {self._period.timezone}, where the"
            f" clocks went forward. If the meter keeps one time all year, name it in the heading: 'timestamp ({fixed})'"
        )

    def _step(self, instants: Sequence[int]) -> int | None:
        """The regular step, or None if there is none."""
        gaps = _gaps(instants)
        tally = Counter(gaps)
        if 0 in tally:
            self._repeated(instants)
        if not gaps and instants[0] != self._period.start.timestamp():
            return HOUR
        step = _usual_gap(tally)
        longest = max((len(list(run)) for gap, run in groupby(gaps) if gap > HOUR), default=0)
        if step is None or longest >= _COARSE_RUN:
            raise SeriesError(
                "series_too_coarse",
                f"{self._sheet.place}: its readings are more than an hour apart, so it proves nothing about single"
                " hours. Export it by the hour or finer, with a row for every interval, zero ones included.",
            )
        if HOUR % step == 0 and not any(gap % step for gap in tally):
            return step
        return None if step >= 55 else self._irregular(instants)

    def _repeated(self, instants: Sequence[int]) -> None:
        first: dict[int, int] = {}
        for index, instant in enumerate(instants):
            if (earlier := first.setdefault(instant, index)) != index:
                local = f"{datetime.fromtimestamp(instant, self._period.zone):%Y-%m-%d %H:%M:%S}".removesuffix(":00")
                self._fail(index, f"{local} is also in row {self.row_numbers[earlier]}. Keep one row for each time")

    def _irregular(self, instants: Sequence[int]) -> NoReturn:
        step = _usual_gap(Counter(_gaps(instants))) or HOUR
        length = f"{step // 60} min" if step % 60 == 0 else f"{step} s"
        if HOUR % step:
            self._fail(1, f"the step of {length} does not divide an hour. Use one such as 1, 15 or 60 minutes")
        usual = Counter(instant % step for instant in instants).most_common(1)[0][0]
        index = next(index for index, instant in enumerate(instants) if instant % step != usual)
        self._fail(index, f"this time is off the series' step of {length}. The step must be regular")

    def _outside(self, hours: "array[int]", looks_stamped_at_end: bool) -> list[Note]:
        outside = hours.count(OUTSIDE)
        period = f"{self._period.first_day} to {self._period.last_day}"
        if outside == len(hours):
            raise SeriesError("series_outside_period", f"{self._sheet.place}: no row lies in the period {period}.")
        if not outside:
            return []
        first = self.row_numbers[hours.index(OUTSIDE)]
        rows = f"row {first} lies" if outside == 1 else f"{outside} rows, first of them row {first}, lie"
        message = f"{self._sheet.place}: {rows} outside the period {period} and will not count."
        if looks_stamped_at_end:
            message += " If each row is stamped with the end of its interval, head that column 'interval end'."
        return [Note("series_rows_outside", message)]


def _gaps(instants: Sequence[int]) -> list[int]:
    ordered = sorted(instants)
    return list(map(sub, islice(ordered, 1, None), ordered))


def _usual_gap(tally: Counter[int]) -> int | None:
    """The shortest gap of up to an hour that is common. Longer ones are missing rows, and rare ones stray rows."""
    short = {gap: times for gap, times in tally.items() if gap <= HOUR}
    return min((gap for gap, times in short.items() if 5 * times >= max(short.values())), default=None)


def _second_pass(walls: list[int]) -> list[bool]:
    """Which local times of a repeated hour come after the clocks went back."""
    turns = [index for index, (earlier, later) in enumerate(pairwise(walls), 1) if later <= earlier]
    if len(turns) == 1:
        return [index >= turns[0] for index in range(len(walls))]
    first: dict[int, int] = {}
    return [first.setdefault(wall, index) != index for index, wall in enumerate(walls)]
