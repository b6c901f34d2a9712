"""`cbam-portal admin load-reference` and `withdraw-reference`: the versions of a legal table."""

from pathlib import Path
from typing import Annotated, NoReturn

import typer
from pydantic import ValidationError

from api.cli.exits import REFUSED
from api.cli.host import opened_portal
from api.services.errors import Invalid, PortalError
from api.services.reference_loading import (
    AffectedReport,
    LoadedTable,
    NewTable,
    load_table_as_host,
    withdraw_table_as_host,
)
from domain.reference.layouts import LAYOUTS
from domain.reference.tables import FIRST_YEAR

app = typer.Typer()


@app.command("load-reference")
def load_reference(
    table: Annotated[str, typer.Argument(help=f"One of: {', '.join(LAYOUTS)}.")],
    file: Annotated[Path, typer.Argument(help="CSV or XLSX with the table's columns.")],
    version: Annotated[str, typer.Option(help="A name for this version, such as 2027-01.")],
    source: Annotated[str, typer.Option(help="The act or publication that the figures come from.")],
    valid_from: Annotated[int, typer.Option(help="The first year to which it applies.")] = FIRST_YEAR,
    valid_to: Annotated[int | None, typer.Option(help="The last year to which it applies.")] = None,
    amends: Annotated[bool, typer.Option("--amends", help="The file holds only new and changed rows.")] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Check it and show what it affects; load nothing.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the outcome as JSON.")] = False,
) -> None:
    """Load a new version of a legal table, and list the drafts and reports that it affects."""
    try:
        new = NewTable(
            version=version, source=source, valid_from=valid_from, valid_to=valid_to, amends=amends, dry_run=dry_run
        )
        content = file.read_bytes()
        with opened_portal() as portal:
            loaded = load_table_as_host(portal, table, content, new)
    except OSError as error:
        _fail(PortalError(f"{file} cannot be read: {error.strerror}."))
    except ValidationError as error:
        _fail(Invalid.of(error))
    except PortalError as error:
        _fail(error)
    typer.echo(loaded.model_dump_json(indent=2) if as_json else _in_words(loaded))


@app.command("withdraw-reference")
def withdraw_reference(
    table: Annotated[str, typer.Argument(help="The table, such as default_values.")],
    version: Annotated[str, typer.Argument(help="The name under which the version was loaded.")],
) -> None:
    """Withdraw a loaded version of a legal table, so that what lay beneath it applies again."""
    try:
        with opened_portal() as portal:
            withdrawn = withdraw_table_as_host(portal, table, version)
    except PortalError as error:
        _fail(error)
    typer.echo(f"Withdrew version {version} of {table}.\n{_affected(withdrawn.affected)}")


def _in_words(loaded: LoadedTable) -> str:
    years = f"{loaded.valid_from} to {loaded.valid_to}" if loaded.valid_to else f"{loaded.valid_from} onwards"
    done = "Loaded" if loaded.loaded else "Checked, but did not load,"
    outcome = f"{done} version {loaded.version} of {loaded.name}, for {years}. Rows: {loaded.row_count}."
    return f"{outcome}\n{_affected(loaded.affected)}"


def _affected(reports: list[AffectedReport]) -> str:
    if not reports:
        return "No draft or report is affected."
    lines = ["Affected (a draft takes the new figures; a submitted version keeps its own):"]
    lines += [f"  {one.report_id}  {one.year}  version {one.version}  {one.status}" for one in reports]
    return "\n".join(lines)


def _fail(error: PortalError) -> NoReturn:
    typer.echo(error.message, err=True)
    for fault in error.faults:
        if fault.message != error.message:
            typer.echo(f"  {fault.path}: {fault.message}" if fault.path else f"  {fault.message}", err=True)
    raise typer.Exit(REFUSED)
