"""Versions of a table: where their rows come from, and which rows are in force in a year."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from domain.reference.layouts import LAYOUTS, Row

DATA = Path(__file__).parent / "data"
FIRST_YEAR = 2026  # Implementing Regulation (EU) 2025/2547 Art. 7(1): no reporting period lies earlier.
LAST_YEAR = 2099


@dataclass(frozen=True)
class Edition:
    """One version of a table. One that `amends` holds only the rows that it changes or adds.

    The rows are CSV `text`, or a `file` of the package, parsed when first needed and once in each process.
    """

    table: str
    version: str
    source: str
    valid_from: int = FIRST_YEAR
    valid_to: int | None = None
    amends: bool = False
    text: str = field(default="", repr=False)
    file: str | None = None

    def covers(self, year: int | None) -> bool:
        return year is None or self.valid_from <= year <= (self.valid_to or year)

    def replaces(self, earlier: "Edition") -> bool:
        """Whether nothing of the earlier version stays in force in any year."""
        reaches_its_end = self.valid_to is None or (earlier.valid_to is not None and earlier.valid_to <= self.valid_to)
        return not self.amends and self.valid_from <= earlier.valid_from and reaches_its_end

    @property
    def groups(self) -> Mapping[str, list[Row]]:
        return _packaged_groups(self.table, self.file) if self.file else _groups(self.table, self.text)

    @property
    def rows(self) -> list[Row]:
        return [row for group in self.groups.values() for row in group]


def in_force(editions: Sequence[Edition], year: int | None) -> list[Edition]:
    """The versions that answer for a year, newest first: the amendments, then the whole table beneath them."""
    found = []
    for edition in reversed(editions):
        if edition.covers(year):
            found.append(edition)
            if not edition.amends:
                break
    return found


def rows_of(editions: Sequence[Edition], group: str, year: int | None) -> list[tuple[Edition, Row]]:
    """One group's rows in these versions, newest first, an amended row hiding the one beneath it."""
    found: dict[tuple[str, ...], tuple[Edition, Row]] = {}
    for edition in editions:
        layout = LAYOUTS[edition.table]
        for row in edition.groups.get(group, ()):
            if year is None or layout.covers is None or layout.covers(row, year):
                found.setdefault(layout.variant_of(row), (edition, row))
    return list(found.values())


def as_csv(table: str, rows: Iterable[Row]) -> str:
    """Rows as the text of an edition, which is also the form in which a new version is loaded."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(LAYOUTS[table].columns), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


@cache
def packaged_editions() -> dict[str, Edition]:
    """The tables that ship with the package. Each folder has its own manifest, so a host can remove `iea/` whole."""
    editions = {}
    for manifest in sorted(DATA.glob("**/manifest.json")):
        for table, entry in json.loads(manifest.read_text(encoding="utf-8")).items():
            path = manifest.with_name(f"{table}.csv")
            if path.exists():
                editions[table] = Edition(table, **entry, file=path.relative_to(DATA).as_posix())
    return editions


@cache
def _packaged_groups(table: str, file: str) -> Mapping[str, list[Row]]:
    return _Groups(table, (DATA / file).read_text(encoding="utf-8-sig"))


@lru_cache(maxsize=128)
def _groups(table: str, text: str) -> Mapping[str, list[Row]]:
    return _Groups(table, text)


class _Groups(Mapping[str, list[Row]]):
    """A table's rows by group. A calculation asks for a few of thousands, so lines become rows only on demand."""

    def __init__(self, table: str, text: str) -> None:
        lines = csv.reader(io.StringIO(text))
        self._header = next(lines, [])
        self._lines: dict[str, list[list[str]]] = {}
        self._rows: dict[str, list[Row]] = {}
        columns = [self._header.index(name) for name in LAYOUTS[table].group] if self._header else []
        for line in filter(None, lines):
            self._lines.setdefault(" ".join(map(line.__getitem__, columns)), []).append(line)

    def __getitem__(self, group: str) -> list[Row]:
        if group not in self._rows:
            self._rows[group] = [dict(zip(self._header, line, strict=True)) for line in self._lines[group]]
        return self._rows[group]

    def get(self, group: str, default: Any = None) -> Any:
        return self[group] if group in self._lines else default

    def __iter__(self) -> Iterator[str]:
        return iter(self._lines)

    def __len__(self) -> int:
        return len(self._lines)
