"""What every step of the calculation shares: its inputs, and the findings and trace gathered so far."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import TypeVar

from domain.activity.document import FIRST_YEAR
from domain.activity.fields import Part
from domain.activity.reading import Reading
from domain.activity.values import Proof
from domain.findings import Finding, Severity
from domain.numbers import UNKNOWN, trimmed
from domain.quantities import Quantity
from domain.reference import LookupFailed, Reference
from domain.series.files import Files
from domain.trace import Step, Term

T = TypeVar("T")
# A fault in one of these leaves every figure standing.
_DESCRIPTIVE = re.compile(
    r"\.(name|description|activity|routes|parameters|supplier|counterparty|quality|consignments|scrap)(\W|$)"
)


class Context:
    def __init__(self, reading: Reading, reference: Reference, files: Files) -> None:
        self.data = reading.data
        self.reference = reference
        self.files = files
        self.findings: list[Finding] = list(reading.faults)
        self.trace: list[Step] = []
        # Without a year the other faults are still looked for, and the result gives no figure.
        self.year = self.data.year or FIRST_YEAR
        self._faulty = {place for fault in reading.faults for place in _places_around(fault.path)}
        self._unread = {
            place
            for fault in reading.faults
            if not _DESCRIPTIVE.search(fault.path)
            for place in _places_around(fault.path)
        }
        self._misspelt = {fault.path.rpartition(".")[0] for fault in reading.faults if fault.code == "unknown_field"}

    def note(self, severity: Severity, code: str, path: str, message: str, basis: str = "") -> None:
        self.findings.append(Finding(code=code, severity=severity, path=path, message=message, basis=basis))

    def error(self, code: str, path: str, message: str, basis: str = "") -> Decimal:
        """Record an error, and give the value of a figure that depends on it."""
        self.note("error", code, path, message, basis)
        return UNKNOWN

    def warn(self, code: str, path: str, message: str, basis: str = "") -> None:
        self.note("warning", code, path, message, basis)

    def advise(self, code: str, path: str, message: str, basis: str = "") -> None:
        self.note("advice", code, path, message, basis)

    def unread(self, part: Part, *names: str) -> bool:
        """Whether a value in this block, or in these fields of it, was stated but could not be read.

        Its default must not stand in for it. A misspelt field could be any of those that are absent.
        """
        if not names:
            return part.path in self._unread
        if any(part.at(name) in self._unread for name in names):
            return True
        return part.path in self._misspelt and not set(names) <= {name for name, _ in part.stated()}

    def missing(self, part: Part, name: str, hint: str = "", basis: str = "") -> Decimal:
        """Record that a field is needed, unless it already has a fault."""
        if part.at(name) in self._faulty:
            return UNKNOWN
        fields = type(part).model_fields
        title = (fields.get(name) or fields[f"{name}_"]).title
        return self.error("missing_value", part.at(name), f"'{title}' is missing. {hint}".strip(), basis)

    def need(self, part: Part, name: str, unit: str | None = None, hint: str = "") -> Decimal:
        """A required quantity or number, in base units or in `unit`. Unknown, with an error, if it is missing."""
        stated = getattr(part, name)
        if stated is None:
            return self.missing(part, name, hint)
        if isinstance(stated, Quantity):
            return stated.to(unit) if unit else stated.value
        return Decimal(stated)

    def proven(self, evidence: Proof | None) -> bool:
        """Whether evidence is named, and every file of it is there."""
        return evidence is not None and bool(evidence) and all(name in self.files for name in evidence.files)

    def look_up(self, path: str, fetch: Callable[[], T]) -> T | None:
        """A row of the reference tables, or None with an error at the field that asks for it."""
        try:
            return fetch()
        except LookupFailed as failure:
            self.error(failure.code, path, str(failure))
            return None

    def step(
        self, id: str, label: str, value: Decimal, unit: str, equation: str, source: str, inputs: Iterable[Term] = ()
    ) -> Decimal:
        """Put a figure on the trace, and give it back."""
        self.trace.append(
            Step(
                id=id,
                label=label,
                value=trimmed(value),
                unit=unit,
                equation=equation,
                source=source,
                inputs=list(inputs),
            )
        )
        return value


def _places_around(path: str) -> list[str]:
    """A path and the paths of the blocks and lists that hold it."""
    return [path, *(path[: mark.start()] for mark in re.finditer(r"[.\[]", path))]
