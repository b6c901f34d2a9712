"""Who reports, on which installation, and how the figures were made."""

from domain.documents.blocks import facts, figure, listed, note, point, table
from domain.documents.model import Facts, Point
from domain.documents.source import ACT, Source, country

# Regulation (EU) 2023/956, Art. 10(2).
COORDINATE_PLACES = 6


def operator_facts(source: Source) -> Facts:
    operator = source.operator
    return facts(
        ("(a) Name of the operator", operator.name),
        ("(b) Registration number", operator.registration_number),
        ("(c) Address", operator.address),
    )


def installation_facts(source: Source, title: str | None = None) -> Facts:
    """Under a title of its own, which then carries the Annex's letter, the lines have none."""
    installation = source.installation
    lines = [
        ("a", "Name of the installation", installation.name),
        ("b", "Identifier in the CBAM Registry", installation.registry_id),
        ("c", "UN/LOCODE", installation.unlocode),
        ("d", "Address", installation.address),
        ("d", "Country", country(installation.country)),
        ("e", "Latitude of the main emission source", figure(installation.latitude, places=COORDINATE_PLACES)),
        ("e", "Longitude of the main emission source", figure(installation.longitude, places=COORDINATE_PLACES)),
    ]
    return facts(*((label if title else f"({letter}) {label}", value) for letter, label, value in lines), title=title)


def producer(source: Source) -> Point:
    """The short identification of a document that goes with a report."""
    operator, installation = source.operator, source.installation
    return point(
        None,
        "Operator and installation",
        facts(
            ("Operator", operator.name),
            ("Registration number", operator.registration_number),
            ("Installation", installation.name),
            ("Address", installation.address),
            ("Country", country(installation.country)),
            ("Identifier in the CBAM Registry", installation.registry_id),
        ),
    )


def reporting_period(source: Source) -> str | None:
    year, period = source.data.year, source.data.period
    if year is None:
        return None
    start, end = (period.start, period.end) if period else (None, None)
    return f"{start or f'{year}-01-01'} to {end or f'{year}-12-31'}"


def method(source: Source, with_tables: bool = False) -> Point:
    versions = source.result.versions
    tables = (
        [version, listed(name for name, its in versions.tables.items() if its == version)]
        for version in dict.fromkeys(versions.tables.values())
    )
    return point(
        None,
        "How the figures were made",
        facts(
            ("Reporting period", reporting_period(source)),
            ("Method", ACT),
            ("Calculation engine", f"CBAM Portal {versions.engine}"),
        ),
        table(["Version", "Reference tables"], tables) if with_tables else None,
        note("Figures are rounded half up, each on its own, so a total can differ from its parts in the last digit."),
    )
