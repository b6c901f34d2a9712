"""The reporting period as numbered hours, which every series is laid over."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from zoneinfo import ZoneInfo

HOUR = timedelta(hours=1)


@dataclass(frozen=True)
class Period:
    """Whole days, from midnight to midnight in the installation's timezone.

    Hour 0 starts at the first midnight. Hours are counted in elapsed time, so a day with a clock change has 23 or 25.
    """

    first_day: date
    last_day: date
    timezone: str = "UTC"

    @classmethod
    def of(cls, year: int, timezone: str = "UTC", start: date | None = None, end: date | None = None) -> "Period":
        """The calendar year, or its days from `start` to `end`, both included."""
        return cls(start or date(year, 1, 1), end or date(year, 12, 31), timezone)

    @property
    def year(self) -> int:
        return self.first_day.year

    @cached_property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @cached_property
    def start(self) -> datetime:
        """The first instant, in UTC."""
        return self.instant(self.first_day)

    @cached_property
    def end(self) -> datetime:
        """The first instant after the period, in UTC."""
        return self.instant(self.last_day + timedelta(days=1))

    @cached_property
    def hours(self) -> int:
        return max(0, -((self.start - self.end) // HOUR))

    @cached_property
    def months(self) -> tuple[int, ...]:
        """The local calendar month of each hour."""
        return tuple(self.start_of(hour).month for hour in range(self.hours))

    def instant(self, moment: date | datetime) -> datetime:
        """A moment in UTC. A date is its midnight, and a time without an offset is local."""
        if not isinstance(moment, datetime):
            moment = datetime.combine(moment, time())
        return (moment if moment.tzinfo else moment.replace(tzinfo=self.zone)).astimezone(UTC)

    def start_of(self, hour: int) -> datetime:
        """The local time at which an hour starts."""
        return (self.start + hour * HOUR).astimezone(self.zone)

    def label(self, hour: int) -> str:
        """The start of an hour as messages print it."""
        return f"{self.start_of(hour):%Y-%m-%d %H:%M}"

    def hours_inside(self, start: date | datetime, end: date | datetime) -> range:
        """The hours that lie wholly between `start` and `end`."""
        return self._clipped(-((self.start - self._near(start)) // HOUR), (self._near(end) - self.start) // HOUR)

    def hours_touched(self, start: date | datetime, end: date | datetime) -> range:
        """The hours of which any part lies between `start` and `end`."""
        return self._clipped((self._near(start) - self.start) // HOUR, -((self.start - self._near(end)) // HOUR))

    def _near(self, moment: date | datetime) -> datetime:
        # Converting the years 1 and 9999 between timezones overflows.
        if abs(moment.year - self.year) > 1:
            return self.start if moment.year < self.year else self.end
        return self.instant(moment)

    def _clipped(self, first: int, stop: int) -> range:
        return range(max(first, 0), min(stop, self.hours))


def runs(hours: Iterable[int]) -> Iterator[range]:
    """Ascending hours as unbroken stretches."""
    run = range(0)
    for hour in hours:
        if run and hour != run.stop:
            yield run
            run = range(0)
        run = range(run.start if run else hour, hour + 1)
    if run:
        yield run
