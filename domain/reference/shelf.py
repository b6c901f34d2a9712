"""The tables at hand, in all their versions, and the record of what was read from them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, Self

from domain.reference.errors import InvalidTable, MissingTable, TableFault
from domain.reference.layouts import LAYOUTS, Row
from domain.reference.tables import Edition, as_csv, in_force, rows_of
from domain.reference.validation import checked_rows

Lookup = tuple[str, str, int | None]
_DESCRIPTION = ("version", "source", "valid_from", "valid_to", "amends")


@dataclass(frozen=True)
class Found:
    """A row with the citation of the version that holds it."""

    row: Row
    source: str


@dataclass(frozen=True)
class Shelf:
    """`editions` are in the order of loading. `Reference` adds the typed look-ups."""

    editions: tuple[Edition, ...]
    _lookups: set[Lookup] | None = field(default=None, compare=False, repr=False)

    @property
    def versions(self) -> dict[str, str]:
        """Each table's version; `a + b` where several are in force, in different years or as amendments."""
        tables = sorted({edition.table for edition in self.editions})
        return {table: " + ".join(edition.version for edition in self.editions_of(table)) for table in tables}

    def editions_of(self, table: str) -> list[Edition]:
        return [edition for edition in self.editions if edition.table == table]

    def with_edition(self, edition: Edition) -> Self:
        """The same tables with one more version, which must have been validated."""
        kept = [old for old in self.editions if old.table != edition.table or not edition.replaces(old)]
        return type(self)((*kept, edition))

    def without_table(self, table: str) -> Self:
        return type(self)(tuple(edition for edition in self.editions if edition.table != table))

    def all_rows(self, table: str, year: int | None = None) -> list[Row]:
        """Every row in force, for lists and messages. No figure may rest on it, because it is not recorded."""
        return list(_all_rows(tuple(self._in_force(table, year)), year))

    def recording(self) -> Self:
        """The same tables, noting what is looked up in them. One is made for each calculation."""
        return replace(self, _lookups=set())

    def used_rows(self) -> dict[str, Any]:
        """What a recording has been asked and the rows that answered, as JSON in a stable order."""
        lookups = sorted(self._lookups or (), key=lambda lookup: (*lookup[:2], lookup[2] or 0))
        used: dict[Edition, list[Row]] = {edition: [] for edition in self.editions}
        for table, group, year in lookups:
            for edition, row in rows_of(in_force(self.editions_of(table), year), group, year):
                if row not in used[edition]:
                    used[edition].append(dict(row))
        tables = [
            {"table": edition.table, **{name: getattr(edition, name) for name in _DESCRIPTION}, "rows": rows}
            for edition, rows in used.items()
        ]
        return {"tables": tables, "lookups": [list(lookup) for lookup in lookups]}

    @classmethod
    def from_rows(cls, used: Mapping[str, Any]) -> Self:
        """The tables rebuilt from `used_rows` alone: they answer the same look-ups in the same way."""
        try:
            checked = [(one, one["rows"] and checked_rows(one["table"], one["rows"])) for one in used["tables"]]
            return cls(tuple(_recorded_edition(entry, rows) for entry, rows in checked))
        except (KeyError, TypeError, AttributeError) as error:
            raise InvalidTable([TableFault(None, None, "This is not a record of reference rows.")]) from error

    def changed_since(self, used: Mapping[str, Any]) -> list[str]:
        """The tables that now answer one of a record's look-ups with other figures."""
        # The rows were checked when they were loaded, and this runs whenever a report is shown.
        then = Shelf(tuple(_recorded_edition(entry, entry["rows"]) for entry in used["tables"]))
        return sorted({lookup[0] for lookup in used["lookups"] if self._answer(*lookup) != then._answer(*lookup)})

    def _answer(self, table: str, group: str, year: int | None) -> set[tuple[object, ...]]:
        found = rows_of(in_force(self.editions_of(table), year), group, year)
        return {LAYOUTS[table].values_of(row) for _, row in found}

    def _find(self, table: str, *groups: str, year: int | None = None) -> list[Found]:
        """The rows of the first of these groups that has any."""
        for group in groups:
            if self._lookups is not None:
                self._lookups.add((table, group, year))
            if rows := rows_of(self._in_force(table, year), group, year):
                return [Found(row, f"{edition.source} (table version {edition.version})") for edition, row in rows]
        return []

    def _in_force(self, table: str, year: int | None) -> list[Edition]:
        editions = self.editions_of(table)
        if found := in_force(editions, year):
            return found
        problem = f"has no version for {year}" if editions else "is not installed"
        raise MissingTable(
            f"The table {table} ({LAYOUTS[table].title.lower()}) {problem}. "
            f"Whoever runs the portal can add it with: cbam-portal admin load-reference {table} FILE",
            code="reference_table_missing",
        )


@lru_cache(maxsize=32)
def _all_rows(editions: tuple[Edition, ...], year: int | None) -> list[Row]:
    groups = dict.fromkeys(group for edition in reversed(editions) for group in edition.groups)
    return [row for group in groups for _, row in rows_of(editions, group, year)]


def _recorded_edition(entry: Mapping[str, Any], rows: Iterable[Row]) -> Edition:
    if not isinstance(entry["valid_from"], int) or not isinstance(entry["valid_to"], int | None):
        raise TypeError("years are whole numbers")
    version, source, valid_from, valid_to, amends = (entry[name] for name in _DESCRIPTION)
    text = as_csv(entry["table"], rows)
    return Edition(entry["table"], str(version), str(source), valid_from, valid_to, bool(amends), text)
