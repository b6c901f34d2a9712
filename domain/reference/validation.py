"""The checks that a new version of a table must pass."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal

from domain.reference.errors import InvalidTable, TableFault
from domain.reference.layouts import LAYOUTS, OTHER_COUNTRIES, UNION, Layout, Row
from domain.reference.tables import FIRST_YEAR, LAST_YEAR, Edition

_MOST_FAULTS = 100
_YEARS = range(FIRST_YEAR, LAST_YEAR + 1)


def layout_of(table: str) -> Layout:
    if table not in LAYOUTS:
        raise InvalidTable([TableFault(None, None, f"There is no such table. The tables are: {', '.join(LAYOUTS)}.")])
    return LAYOUTS[table]


def checked_rows(table: str, rows: Iterable[Mapping[str, str]]) -> list[Row]:
    """The rows in their plain form, if every cell is well formed and no two rows answer the same question."""
    layout = layout_of(table)
    faults: list[TableFault] = []
    checked: list[Row] = []
    seen: dict[tuple[str, tuple[str, ...]], list[Row]] = {}
    for number, raw in enumerate(rows, 1):
        if set(raw) != set(layout.columns):
            raise InvalidTable([TableFault(None, None, f"The columns must be: {', '.join(layout.columns)}.")])
        if row := _checked_cells(layout, number, raw, faults):
            earlier = seen.setdefault((layout.group_of(row), layout.variant_of(row)), [])
            if any(_overlap(layout, old, row) for old in earlier):
                faults.append(TableFault(number, None, "repeats an earlier row"))
            faults.extend(TableFault(number, None, message) for message in _contradictions(layout, row))
            earlier.append(row)
            checked.append(row)
        if len(faults) >= _MOST_FAULTS:
            break
    if faults or not checked:
        raise InvalidTable(faults or [TableFault(None, None, "The table has no rows.")])
    return checked


def check_edition(edition: Edition, earlier: Sequence[Edition], goods: Sequence[Row], categories: set[str]) -> None:
    """Refuse a version whose name or years are unfit, or whose rows do not fit the other tables."""
    messages = list(_description_faults(edition, earlier))
    if not edition.amends and (missing := sorted(_needed(edition, earlier, goods) - set(edition.groups))):
        messages.append(
            f"A whole table needs rows for: {', '.join(missing[:10])}{' and more' if missing[10:] else ''}. "
            "To change only some rows, load them as an amendment."
        )
    messages.extend(_unknown_names(edition, goods, categories))
    if messages:
        raise InvalidTable([TableFault(None, None, message) for message in messages[:_MOST_FAULTS]])


def _checked_cells(layout: Layout, number: int, raw: Row, faults: list[TableFault]) -> Row | None:
    row = {}
    for column, check in layout.columns.items():
        text = raw[column].strip()
        try:
            row[column] = check(text)
        except ValueError as error:
            message = str(error)
            shown = repr(text[:40]) if text else "an empty cell"
            faults.append(TableFault(number, column, f"{message}, not {shown}" if message[:4] == "must" else message))
    return row if len(row) == len(layout.columns) else None


def _overlap(layout: Layout, one: Row, other: Row) -> bool:
    covers = layout.covers
    return covers is None or any(covers(one, year) and covers(other, year) for year in _YEARS)


def _contradictions(layout: Layout, row: Row) -> Iterator[str]:
    if layout.covers and not any(layout.covers(row, year) for year in _YEARS):
        yield f"covers no year from {FIRST_YEAR} on"
    if row.get("indirect") and Decimal(row["indirect"]) > Decimal(row["total"]):
        yield "has an indirect value above its total"
    if "material" in row and not (row["tco2_per_tj"] or row["tco2_per_t"] or row["tc_per_t"] or row["tco2_per_nm3"]):
        yield "has neither an emission factor nor a carbon content"
    if row.get("sector") not in (None, "electricity") and "" in (
        row.get("default_value_codes"),
        row.get("benchmark_code"),
    ):
        yield "needs its line of the default values and its benchmark code"


def _description_faults(edition: Edition, earlier: Sequence[Edition]) -> Iterator[str]:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._/-]{0,39}", edition.version):
        yield "A version's name has up to 40 letters, digits, dots, dashes or slashes, such as 2027-01."
    if any(old.version == edition.version for old in earlier):
        yield f"The table already has a version {edition.version}. Give the new one another name."
    if not edition.source.strip() or len(edition.source) > 500 or not edition.source.isprintable():
        yield "Name the source of the figures in one line of at most 500 characters."
    last = edition.valid_from if edition.valid_to is None else edition.valid_to
    if edition.valid_from not in _YEARS or last not in _YEARS or last < edition.valid_from:
        yield f"The years must lie between {_YEARS[0]} and {_YEARS[-1]}, the first not after the last."
    elif not LAYOUTS[edition.table].dated and (edition.valid_from, edition.valid_to) != (FIRST_YEAR, None):
        yield f"A version of {edition.table} applies to all years; leave its years out."
    if edition.amends and not earlier:
        yield f"There is no table {edition.table} to amend. Load a whole table first."


def _needed(edition: Edition, earlier: Sequence[Edition], goods: Sequence[Row]) -> set[str]:
    """The rows on which look-ups fall back. Where there are none, a whole table must keep what the last one had."""
    lines = {line for good in goods for line in good["default_value_codes"].split()}
    codes = {good["benchmark_code"] for good in goods} - {""}
    needed = {
        "default_values": {f"{OTHER_COUNTRIES} {line}" for line in lines},
        "unknown_origin_defaults": lines,
        "benchmarks": {f"{code} {column}" for code in codes for column in "AB"},
        "grid_factors": {OTHER_COUNTRIES},
        "electricity_import_defaults": {UNION},
    }
    return needed.get(edition.table) or {group for old in earlier for group in old.groups}


def _unknown_names(edition: Edition, goods: Sequence[Row], categories: set[str]) -> Iterator[str]:
    """A row that no look-up can reach would be loaded and silently never used."""
    if edition.table in ("default_values", "unknown_origin_defaults"):
        lines = {line for good in goods for line in good["default_value_codes"].split()}
        # The act also prints subheadings whose own lines follow, such as 7610 90.
        reachable = lines if edition.amends else {line[:length] for line in lines for length in range(4, 11)}
        for code in sorted({row["code"] for row in edition.rows} - reachable):
            near = sorted(line for line in lines if code.startswith(line) or line.startswith(code))
            yield f"{code} is not a line of the default values." + (f" Use {' or '.join(near[:5])}." if near else "")
    elif edition.table == "benchmarks":
        for code in sorted({row["cn_code"] for row in edition.rows} - {good["benchmark_code"] for good in goods}):
            yield f"{code} is not the benchmark code of a CBAM good. Load cn_codes first if the good is new."
    elif edition.table == "markups":
        for sector in sorted({row["sector"] for row in edition.rows} - {good["sector"] for good in goods}):
            yield f"{sector} is not a sector."
    elif edition.table == "cn_codes":
        for category in sorted({row["category"] for row in edition.rows} - categories):
            yield f"{category} is not an aggregated goods category. Load categories first if it is new."
