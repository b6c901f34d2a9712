"""`cbam-portal import`: the Commission's communication workbook as activity data."""

import textwrap
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from api.cli.exits import stop
from api.formats.activity import dump_activity
from api.formats.series import FolderFiles
from api.formats.tables import TableError, TableLimits
from api.formats.workbook.comparison import Difference, WorkbookReview, review
from api.formats.workbook.conversion import Conversion, convert_workbook
from domain.calculation import calculate
from domain.findings import Finding
from domain.reference import packaged
from domain.reference.cn_codes import format_cn_code
from domain.reference.tables import FIRST_YEAR, LAST_YEAR

app = typer.Typer()


@app.command("import")
def import_workbook(
    workbook: Annotated[Path, typer.Argument(help="The filled communication template, version 2.1 or 2.1.1.")],
    year: Annotated[int, typer.Option(min=FIRST_YEAR, max=LAST_YEAR, help="The calendar year of the report.")],
    output: Annotated[Path, typer.Option(help="The YAML file to write.")],
    force: Annotated[bool, typer.Option("--force", help="Replace that file if it differs.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the questions and the comparison as JSON.")] = False,
) -> None:
    """Turn the Commission's workbook into activity data, list what it lacks, and compare the figures."""
    if output.resolve() == workbook.resolve():
        stop("The output would replace the workbook. Name a YAML file, such as data.yaml.")
    conversion = _converted(workbook, year)
    result = calculate(conversion.data, packaged(), FolderFiles(output.parent))
    reviewed = review(conversion.record, conversion.data, result)
    _write(output, _preface(reviewed) + dump_activity(conversion.data), force)
    if as_json:
        typer.echo(reviewed.model_dump_json(indent=2))
        return
    asked = {question.path for question in reviewed.questions}
    typer.echo("\n".join(_report(reviewed, [error for error in result.errors if error.path not in asked])))
    typer.echo(
        f"Wrote {output}. {'Answer the questions there, then' if asked else 'Now'} run: cbam-portal calculate {output}"
    )


def _converted(workbook: Path, year: int) -> Conversion:
    try:
        with workbook.open("rb") as file:
            content = file.read(TableLimits().max_bytes + 1)
        return convert_workbook(content, workbook.name, year, packaged())
    except OSError as error:
        stop(f"{workbook} cannot be read: {error.strerror}.")
    except TableError as error:
        stop(str(error))


def _write(output: Path, text: str, force: bool) -> None:
    content = text.encode()
    try:
        if not force and output.is_file() and output.read_bytes() not in (b"", content):
            stop(f"{output} exists, and may hold your answers. Choose another file, or pass --force to replace it.")
        output.write_bytes(content)
    except OSError as error:
        stop(f"{output} cannot be written: {error.strerror}.")


def _preface(reviewed: WorkbookReview) -> str:
    """The questions and notes as comments, so that they stay with the file."""
    lines = ["Imported from the Commission's communication template."]
    lines += _findings("Questions", reviewed.questions)
    lines += _notes(reviewed)
    return "".join(f"# {line}".rstrip() + "\n" for line in lines)


def _report(reviewed: WorkbookReview, errors: list[Finding]) -> Iterator[str]:
    yield f"{'tCO2e per tonne':<48}{'Workbook':>12}{'2025/2547':>12}"
    explained: set[str] = set()
    for good in reviewed.goods:
        yield f"{good.name or good.id} ({format_cn_code(good.cn_code) if good.cn_code else 'no CN code'})"
        for part, difference in (("direct", good.direct), ("indirect", good.indirect)):
            yield from _difference(part, difference, explained)
    yield from _findings("Questions", reviewed.questions)
    yield from _findings("Other errors", errors)
    yield from _notes(reviewed)
    yield ""


def _difference(part: str, difference: Difference, explained: set[str]) -> Iterator[str]:
    def cell(value: Decimal | None) -> str:
        return f"{'–' if value is None else format(value, 'f'):>12}"

    yield f"  {part:<46}{cell(difference.workbook)}{cell(difference.portal)}"
    messages = [reason.message for reason in difference.reasons]
    if messages and explained.issuperset(messages):
        yield "    As above."
        return
    explained.update(messages)
    for message in messages:
        yield from _wrapped(message, "    ")


def _findings(title: str, findings: list[Finding]) -> Iterator[str]:
    if findings:
        yield from ("", f"{title} ({len(findings)})")
    for finding in findings:
        yield f"  {finding.path}{' (needed)' if finding.severity == 'error' else ''}"
        yield from _wrapped(finding.message, "    ")


def _notes(reviewed: WorkbookReview) -> Iterator[str]:
    if reviewed.notes:
        yield from ("", "Notes")
    for note in reviewed.notes:
        yield from textwrap.wrap(note, 100, initial_indent="  - ", subsequent_indent="    ")


def _wrapped(text: str, indent: str) -> list[str]:
    return textwrap.wrap(text, 100, initial_indent=indent, subsequent_indent=indent)
