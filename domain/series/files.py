"""What the calculation may ask about the files that a document names."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, Protocol

from domain.series.period import Period

Parameter = Literal["concentration", "n2o", "co2", "co", "component", "flow", "air", "oxygen"]


class SeriesError(Exception):
    """A series that cannot be used. The message names the file, and the row and column where there is one."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Note:
    """A warning about a series that could be read. The calculation makes it a finding on the field that names it."""

    code: str
    message: str


@dataclass(frozen=True)
class EnergySeries:
    """MWh in each hour of the period. A missing reading counts as zero."""

    mwh: Sequence[Decimal]
    notes: Sequence[Note] = ()


@dataclass(frozen=True)
class Readings:
    """One measured parameter: for each hour of the period, the sum of its readings and how many there are."""

    heading: str
    parameter: Parameter
    unit: Literal["g/Nm3", "%", "Nm3/h"]
    sums: Sequence[Decimal]
    counts: Sequence[int]


@dataclass(frozen=True)
class StackSeries:
    """The readings of a continuous emission measurement system, which could take `readings_per_hour` of each."""

    readings_per_hour: int
    columns: Sequence[Readings]
    notes: Sequence[Note] = ()


class Files(Protocol):
    """The files beside a document, or those uploaded to a report. Reading a series raises only `SeriesError`."""

    def exists(self, name: str) -> bool: ...

    def energy(self, name: str, period: Period) -> EnergySeries: ...

    def stack(self, name: str, period: Period) -> StackSeries: ...


def file_missing(name: str) -> SeriesError:
    return SeriesError(
        "file_missing", f"There is no file named '{name}'. Put it beside the document, or upload it under that name."
    )


class _NoFiles:
    def exists(self, name: str) -> bool:
        return False

    def energy(self, name: str, period: Period) -> EnergySeries:
        raise file_missing(name)

    def stack(self, name: str, period: Period) -> StackSeries:
        raise file_missing(name)


NO_FILES: Files = _NoFiles()
