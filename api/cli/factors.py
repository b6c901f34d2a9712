"""`cbam-portal alternative-factor`: a country's five-year emission factor for electricity."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from api.cli.exits import FAULT_FOUND, stop
from api.formats.generation import HEADER, read_generation
from api.formats.tables import TableError
from domain.energy.alternative_factors import AlternativeFactor, GenerationStatistics, alternative_factor
from domain.numbers import shown

app = typer.Typer()


class Purpose(StrEnum):
    IMPORT = "import"
    GRID = "grid"


@app.command("alternative-factor")
def alternative_factor_command(
    file: Annotated[Path, typer.Argument(help=f"CSV or XLSX with the header: {HEADER}")],
    year: Annotated[int, typer.Option(min=2000, max=2199, help="The current year.")],
    purpose: Annotated[
        Purpose, typer.Option(help="import: electricity as a good (Eq. 36-37). grid: power for goods (Eq. 39-40).")
    ],
    recent: Annotated[bool, typer.Option("--recent", help="End with last year, not the year before it.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
) -> None:
    """Work out a country's five-year emission factor for electricity from its statistics."""
    try:
        with file.open("rb") as table:
            rows = read_generation(table if table.seekable() else table.read(), file.name)
    except OSError as error:
        stop(f"{file} cannot be opened: {error.strerror}.")
    except TableError as error:
        stop(str(error))
    result = alternative_factor(GenerationStatistics(purpose=purpose.value, year=year, recent=recent, rows=rows))
    typer.echo(result.model_dump_json(indent=2) if as_json else _text(result))
    if result.factor is None:
        raise typer.Exit(FAULT_FOUND)


def _text(result: AlternativeFactor) -> str:
    lines = [f"{'Year':<6}{'MWh':>16}{'tCO2':>16}{'tCO2/MWh':>12}"]
    for year in result.years:
        factor = "-" if year.factor is None else str(year.factor)
        lines.append(f"{year.year:<6}{shown(year.generation_mwh, 0):>16}{shown(year.emissions, 0):>16}{factor:>12}")
    lines.append("")
    lines += [f"{finding.severity}: {finding.message}" for finding in result.findings]
    if result.factor is not None:
        lines.append(f"Five-year factor for {result.year}: {result.factor} tCO2/MWh ({result.basis})")
        lines.append("It becomes a default value only if the Commission adopts it.")
    return "\n".join(lines)
