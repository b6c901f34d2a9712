"""An importer's estimate as JSON or as a workbook, written line by line so that its size does not matter."""

from collections.abc import Iterable, Sequence
from typing import IO, Any, NamedTuple

from api.formats.xlsx_tables import Cell, SheetTable, TableColumn, write_tables
from domain.imports.views import Estimate, LineEstimate

_TONNES, _EUR, _RATE = "#,##0.000", "#,##0.00", "0.00000"


class _Column(NamedTuple):
    """`path` leads through the fields of a row."""

    heading: str
    path: str
    width: int = 14
    number_format: str = "General"


_IMPORTER_AND_YEAR = (_Column("Importer", "importer", 24), _Column("Year", "year", 7))
_QUANTITIES = (
    _Column("Lines", "line_count", 8),
    _Column("Net mass (t)", "tonnes", number_format=_TONNES),
    _Column("Electricity (MWh)", "mwh", number_format=_TONNES),
)
_FIGURES = (
    _Column("Embedded emissions (tCO2e)", "figures.emissions", number_format=_TONNES),
    _Column("Free allocation (tCO2e)", "figures.free_allocation", number_format=_TONNES),
    _Column("Certificates", "figures.certificates", number_format=_TONNES),
    _Column("Estimated cost (EUR)", "figures.cost", number_format=_EUR),
    _Column("Certificates at default values", "at_defaults.certificates", number_format=_TONNES),
    _Column("Saving against default values (EUR)", "saving", number_format=_EUR),
    _Column("If verified: certificates", "if_verified.certificates", number_format=_TONNES),
    _Column("If verified: cost (EUR)", "if_verified.cost", number_format=_EUR),
)
_TOTALS = (
    *_IMPORTER_AND_YEAR,
    *_QUANTITIES,
    *_FIGURES,
    _Column("Mass towards the threshold (t)", "threshold.tonnes", number_format=_TONNES),
    _Column("Threshold passed on", "threshold.exceeded_on"),
    _Column("Declaration due", "declaration_due"),
    _Column("Lines that need attention", "lines_for_attention"),
    _Column("All lines estimated", "complete"),
)
_GOODS = (
    *_IMPORTER_AND_YEAR,
    _Column("CN code", "cn_code", 11),
    _Column("Good", "description", 50),
    *_QUANTITIES,
    *_FIGURES,
)
_MISSING = (
    _Column("Supplier", "supplier", 32),
    _Column("Reporting period", "year", 10),
    _Column("Origins", "origins", 10),
    _Column("Why defaults apply", "reasons", 24),
    *_QUANTITIES,
    _Column("Certificates at default values", "certificates", number_format=_TONNES),
    _Column("Cost at default values (EUR)", "cost", number_format=_EUR),
    _Column("If verified: saving (EUR)", "saving_if_verified", number_format=_EUR),
    _Column("Request to send", "request.message", 100),
)
_LINES = (
    _Column("Date", "date", 11),
    _Column("Reference", "reference", 20),
    _Column("Importer", "importer", 20),
    _Column("CN code", "cn_code", 12),
    _Column("Quantity", "quantity", number_format=_TONNES),
    _Column("Unit", "unit", 6),
    _Column("Origin", "origin", 7),
    _Column("Supplier", "supplier", 28),
    _Column("Production year", "production_year", 11),
    _Column("Composition", "composition", 12, "0.0%"),
    _Column("Reporting period", "reporting_period", 10),
    _Column("Basis", "basis"),
    _Column("Needs attention", "needs_attention", 10),
    *_FIGURES,
    _Column("Price (EUR)", "price", 9, _EUR),
    _Column("Quantity at default value", "quantity_at_default", number_format=_TONNES),
    _Column("Default value (tCO2e per unit)", "default_value", number_format=_RATE),
    _Column("Supplier's value (tCO2e per unit)", "values.emissions", number_format=_RATE),
    _Column("Supplier's value from", "values.kind"),
    _Column("Installation or supplier", "values.name", 28),
    _Column("Summary or entry", "values.id", 20),
    _Column("Version", "values.version", 8),
    _Column("Notes", "notes", 80),
)


def write_json(file: IO[bytes], estimate: Estimate, lines: Iterable[LineEstimate]) -> None:
    """The estimate with one more field, `lines`."""
    file.write(estimate.model_dump_json().encode().removesuffix(b"}") + b',"lines":[')
    for number, line in enumerate(lines):
        file.write((b",\n" if number else b"\n") + line.model_dump_json().encode())
    file.write(b"\n]}\n")


def write_xlsx(file: IO[bytes], estimate: Estimate, lines: Iterable[LineEstimate]) -> None:
    """Every sheet opens with the disclaimer, since sheets get passed on alone."""
    goods = (
        vars(good) | {"importer": one.importer, "year": one.year} for one in estimate.importers for good in one.goods
    )
    price = (
        "the published prices" if estimate.stated_price is None else f"a stated price of {estimate.stated_price} EUR"
    )
    notes = [
        f"Costs are at {price}.",
        "Figures marked 'If verified' rest on values that cannot be declared yet.",
        "The basis own_entry marks values that the declarant recorded itself, which the portal has not checked.",
        *estimate.notes,
        *(f"Table {name}: version {version}" for name, version in estimate.table_versions.items()),
    ]
    sheets = (
        ("Totals", _TOTALS, map(vars, estimate.importers)),
        ("Goods", _GOODS, goods),
        ("Missing data", _MISSING, map(vars, estimate.missing_data)),
        ("Lines", _LINES, map(vars, lines)),
        ("Notes", (_Column("Notes", "text", 140),), ({"text": note} for note in notes)),
    )
    write_tables(file, [_table(name, estimate.disclaimer, columns, rows) for name, columns, rows in sheets])


def _table(name: str, title: str, columns: Sequence[_Column], rows: Iterable[dict[str, Any]]) -> SheetTable:
    paths = [column.path.partition(".")[::2] for column in columns]
    cells = (
        [_cell(getattr(row[field], inner, None) if inner else row[field]) for field, inner in paths] for row in rows
    )
    return SheetTable(name, title, [TableColumn(one.heading, one.width, one.number_format) for one in columns], cells)


def _cell(value: Cell | list[str]) -> Cell:
    if isinstance(value, list):
        return " ".join(value)
    return "yes" if value is True else "no" if value is False else value
