"""What every step of the calculation shares: its inputs, and the findings and trace gathered so far."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from difflib import get_close_matches
from itertools import islice
from typing import TypeVar
from unicodedata import normalize

from domain.activity.fields import Entry, Part
from domain.activity.reading import Reading
from domain.activity.values import Proof
from domain.findings import Finding, Severity
from domain.numbers import UNKNOWN, quoted, trimmed
from domain.quantities import Quantity
from domain.reference import LookupFailed, Reference
from domain.reference.tables import FIRST_YEAR
from domain.reference.values import Material
from domain.series.files import Files
from domain.trace import Step, Term, term

T = TypeVar("T")
E = TypeVar("E", bound=Entry)
_MOST_SUGGESTIONS = 50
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
        self.parts = list(self.data.parts())
        self.entries: dict[str, list[Entry]] = {}
        for part in self.parts:
            if isinstance(part, Entry) and part.id:
                self.entries.setdefault(part.id, []).append(part)
        # Without a year the other faults are still looked for, and what depends on the year is left out.
        self.year = self.data.year or FIRST_YEAR
        self._suggestions: dict[tuple[str, tuple[type[Entry], ...]], str] = {}
        self._malformed = {reading.meant.get(fault.path, fault.path) for fault in reading.faults}
        self._faulty = {place for path in self._malformed for place in _places_around(path)}
        self._unread = {
            place for path in self._malformed if not _DESCRIPTIVE.search(path) for place in _places_around(path)
        }
        strange = {fault.path for fault in reading.faults if fault.code == "unknown_field"} - set(reading.meant)
        self._misspelt = {path.rpartition(".")[0] for path in strange}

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

    def unread(self, part: Part) -> bool:
        """Whether a value in this block was stated but could not be read. Its default must not stand in for it."""
        return part.path in self._unread

    def distrust(self, path: str) -> None:
        """Treat a value that was read, but cannot be true, as one that could not be read."""
        self._unread.update(_places_around(path))

    def dropped(self, part: Part, *names: str) -> bool:
        """The same for whole fields of a block. A field that resembles none could be any of those that are absent."""
        absent = set(names) - {name for name, _ in part.stated()}
        return any(part.at(name) in self._unread or part.path in self._misspelt for name in absent)

    def find(self, path: str, id: str, kinds: tuple[type[E], ...], what: str) -> E | None:
        """The entry that a field refers to, or None with an error. A repeated id has an error of its own."""
        entries = self.entries.get(id, [])
        if len(entries) == 1 and isinstance(entries[0], kinds):
            return entries[0]
        if len(entries) <= 1:
            hint = self._nearest(id, kinds)
            self.error("unknown_reference", path, f"{quoted(id)} is not the id of {what}.{hint}")
        return None

    def _nearest(self, id: str, kinds: tuple[type[Entry], ...]) -> str:
        """Comparing spellings is slow, so only the first unknown ids get a suggestion."""
        if (id, kinds) not in self._suggestions and len(self._suggestions) < _MOST_SUGGESTIONS:
            ids = islice((other for other, found in self.entries.items() if isinstance(found[0], kinds)), 500)
            spellings = {normalize("NFKC", other).casefold(): other for other in ids}
            nearest = [spellings[one] for one in get_close_matches(id.casefold(), list(spellings), n=1)]
            self._suggestions[id, kinds] = f" Did you mean '{nearest[0]}'?" if nearest else ""
        return self._suggestions.get((id, kinds), "")

    def missing(self, part: Part, name: str, hint: str = "", basis: str = "") -> Decimal:
        """Record that a field is needed, unless it already has a fault."""
        if part.at(name) in self._faulty or part.path in self._malformed:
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
        return evidence is not None and bool(evidence) and all(self.files.exists(name) for name in evidence.files)

    def look_up(self, path: str, fetch: Callable[[], T]) -> T | None:
        """A row of the reference tables, or None with an error at the field that asks for it."""
        try:
            return fetch()
        except LookupFailed as failure:
            self.error(failure.code, path, str(failure))
            return None

    def material(self, path: str, name: str) -> Material | None:
        return self.look_up(path, lambda: self.reference.material(name))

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


def stated(name: str, part: Part, field: str) -> Term:
    """An input of a step, as a field of the activity data gives it."""
    value = getattr(part, field)
    if isinstance(value, Quantity):
        return term(name, value.number, value.unit.symbol, path=part.at(field))
    return term(name, UNKNOWN if value is None else Decimal(value), path=part.at(field))


def _places_around(path: str) -> list[str]:
    """A path and the paths of the blocks and lists that hold it."""
    return [path, *(path[: mark.start()] for mark in re.finditer(r"[.\[]", path))]
