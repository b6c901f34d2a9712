"""`cbam-portal lookup`: a CN code's category, functional unit, default values and benchmarks."""

import json
import re
from datetime import UTC, datetime
from decimal import Decimal
from typing import Annotated

import typer

from api.cli.exits import stop
from domain.numbers import quoted, shown
from domain.reference import Good, Reference, packaged
from domain.reference.boundaries import boundary_of
from domain.reference.cn_codes import ELECTRICITY, format_cn_code
from domain.reference.countries import country_name, parse_country
from domain.reference.profile import CbamGood, GoodDefault, GoodProfile, profile_of
from domain.reference.tables import FIRST_YEAR, LAST_YEAR

app = typer.Typer()


@app.command()
def lookup(
    words: Annotated[list[str], typer.Argument(metavar="CODE_OR_WORDS", help="A CN code, its beginning, or words.")],
    country: Annotated[str | None, typer.Option(help="The country of origin.")] = None,
    year: Annotated[int | None, typer.Option(min=FIRST_YEAR, max=LAST_YEAR, help="This year, if left out.")] = None,
    portal: Annotated[bool, typer.Option("--portal", help="Use the tables loaded into the portal too.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Find a good, and show its category, functional unit, default values and benchmarks."""
    text = " ".join(words)
    reference = _portal_tables() if portal else packaged()
    try:
        origin = parse_country(country) if country else None
        if len(re.sub(r"\D", "", text)) >= 8 and not re.search(r"[^\W\d]", text):
            profile = profile_of(reference, text, origin, year or max(datetime.now(UTC).year, FIRST_YEAR))
            typer.echo(profile.model_dump_json(indent=2) if as_json else _in_words(profile))
        else:
            _list(reference.search(text), text, as_json)
    except ValueError as error:
        stop(str(error))


def _portal_tables() -> Reference:
    from api.cli.host import opened_portal
    from api.services.errors import PortalError
    from api.services.reference import current_reference

    try:
        with opened_portal() as portal:
            return current_reference(portal)
    except PortalError as error:
        stop(error.message)


def _list(goods: list[Good], text: str, as_json: bool) -> None:
    if not goods:
        stop(f"No CBAM good matches {quoted(text)}. Try fewer words, or the first digits of its CN code.")
    if as_json:
        typer.echo(json.dumps({"items": [CbamGood.model_validate(good).model_dump() for good in goods]}, indent=2))
        return
    for good in goods:
        typer.echo(f"{format_cn_code(good.cn_code)}  {good.description}")
    typer.echo("\nGive all eight digits to see a good's default values and benchmarks.")


def _in_words(profile: GoodProfile) -> str:
    boundary = boundary_of(profile.category)
    facts = [
        ("Category", f"{profile.category_name} (Annex I {boundary.point})"),
        ("Functional unit", profile.functional_unit),
        (
            "Emissions",
            f"{', '.join(boundary.gases)}; {'direct only' if profile.in_annex_ii else 'direct and indirect'}",
        ),
        ("Verifier's scope", profile.scope),
        ("Origin and year", f"{country_name(profile.country) if profile.country else 'Unknown'}, {profile.year}"),
    ]
    for default in profile.default_values:
        facts += _default_facts(default, named=len(profile.default_values) > 1)
    if factor := profile.electricity_factor:
        label = "Default factor" if profile.cn_code == ELECTRICITY else "Grid factor"
        facts.append((label, f"{factor.value} tCO2/MWh ({factor.source})"))
    for benchmark in profile.benchmarks:
        route = f"  ({benchmark.route}) {benchmark.route_name}" if benchmark.route else ""
        facts.append((f"Benchmark, column {benchmark.column}", f"{benchmark.value} tCO2e/t{route}"))
    title = f"{format_cn_code(profile.cn_code)}  {profile.description}"
    lines = [f"{label:<22}{value}" for label, value in facts]
    return "\n\n".join(["\n".join(part) for part in ([title], lines, profile.notes) if part])


def _default_facts(default: GoodDefault, named: bool) -> list[tuple[str, str]]:
    markup = f"{default.table_total} plus a mark-up of {shown(default.markup * Decimal(100))} %"
    variant = f", {default.description.rpartition(': ')[2]}" if named else ""
    facts = [(f"Default value{variant}", f"{default.total} tCO2e/t ({markup})")]
    if default.sefa is not None:
        facts.append(
            ("  free allocation", f"{default.sefa} tCO2e/t" + (f" (route {default.route})" * bool(default.route)))
        )
    return facts
