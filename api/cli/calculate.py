"""`cbam-portal calculate`: an activity-data file to its result, without a server or a database."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from api.cli.exits import FAULT_FOUND, stop
from api.formats.activity import ActivityFileError, ActivityLimits, load_activity
from api.formats.series import FolderFiles
from domain.activity.reading import read_activity
from domain.calculation import calculate as calculate_result
from domain.reference import packaged
from domain.result import Result

app = typer.Typer()


@app.command()
def calculate(
    file: Annotated[Path, typer.Argument(help="Activity data in YAML or JSON. Its series and evidence lie beside it.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print the whole result, with its trace, as JSON.")] = False,
    explain: Annotated[
        str | None, typer.Option(metavar="GOOD", help="Show how a good's figures come about, down to the inputs.")
    ] = None,
    documents: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Write the documents of Annex IV here, marked as drafts.")
    ] = None,
    formats: Annotated[
        list[str] | None,
        typer.Option("--format", help="Only this format of them: json, html, pdf or xlsx. Repeatable."),
    ] = None,
) -> None:
    """Calculate the embedded emissions of an installation's year.

    Exits with 0; with 1 if there are error findings; with 2 if the file cannot be read.
    """
    raw = _load(file)
    result = calculate_result(raw, packaged(), FolderFiles(file.parent))
    if as_json:
        sys.stdout.buffer.write(result.model_dump_json(indent=2).encode() + b"\n")
    else:
        _print(result, explain)
    if documents:
        _write_documents(raw, result, documents, formats)
    if result.errors:
        raise typer.Exit(FAULT_FOUND)


def _load(file: Path) -> dict[str, object]:
    limits = ActivityLimits()
    try:
        with file.open("rb") as stream:
            return load_activity(stream.read(limits.max_bytes + 1), file.name, limits)
    except OSError as problem:
        stop(f"{file} cannot be read: {problem.strerror}.")
    except ActivityFileError as problem:
        stop(str(problem))


def _print(result: Result, explain: str | None) -> None:
    from api.cli import result_table

    if explain is None:
        result_table.print_result(result)
    elif not result_table.print_explanation(result, explain):
        stop(f"There is no good {explain!r}. The goods are: {', '.join(good.id for good in result.goods)}.")


def _write_documents(raw: object, result: Result, folder: Path, formats: list[str] | None) -> None:
    from api.cli.documents import write_documents
    from api.formats.documents import FORMATS

    try:
        written = write_documents(read_activity(raw).data, result, folder, formats or FORMATS)
    except ValueError as problem:
        stop(str(problem))
    except OSError as problem:
        stop(f"The documents cannot be written to {folder}: {problem.strerror}.")
    typer.echo(f"Wrote {len(written)} documents to {folder}.", err=True)
