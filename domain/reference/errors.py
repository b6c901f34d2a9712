"""What a look-up or a new table can get wrong. Every message is fit to show to the user."""

from dataclasses import dataclass


class LookupFailed(ValueError):
    """The tables have no answer. `code` names the cause, for a finding."""

    def __init__(self, message: str, code: str = "reference_value_missing", candidates: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.code = code
        self.candidates = candidates


class MissingTable(LookupFailed):
    """The table is not installed, or none of its versions covers the year."""


class UnknownGood(LookupFailed):
    """The CN code is malformed, incomplete or not that of a CBAM good."""


class RouteNeeded(LookupFailed):
    """The benchmark depends on a production route, and none of the `candidates` was named."""


@dataclass(frozen=True)
class TableFault:
    """`row` counts the data rows from 1, and is None for a fault of the whole table."""

    row: int | None
    column: str | None
    message: str

    def __str__(self) -> str:
        place = ", ".join(part for part in (self.row and f"row {self.row}", self.column) if part)
        return f"{place}: {self.message}" if place else self.message


class InvalidTable(ValueError):
    """A new version of a table was refused."""

    def __init__(self, faults: list[TableFault]) -> None:
        super().__init__(faults)
        self.faults = faults

    def __str__(self) -> str:
        return "; ".join(str(fault) for fault in self.faults)
