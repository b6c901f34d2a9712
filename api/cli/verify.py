"""`cbam-portal verify`: check a signed document or a dossier against a portal's public keys, without a network."""

import json
import zipfile
from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer
from pydantic import ValidationError

from api.cli.exits import FAULT_FOUND, REFUSED, stop
from api.formats import jws
from api.formats.documents import render
from api.formats.printing import cover, printable
from domain.documents.model import Document

app = typer.Typer()


@app.command()
def verify(
    file: Annotated[Path, typer.Argument(help="A signed document (.jws) or a dossier (.zip).")],
    keys: Annotated[Path, typer.Option(help="The portal's /.well-known/jwks.json, saved as a file.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print what was signed, as JSON.")] = False,
    output: Annotated[
        Path | None, typer.Option(help="Also draw the signed document into this .pdf, .html, .xlsx or .json file.")
    ] = None,
) -> None:
    """Check offline that a portal signed this file and nobody changed it.

    Exit 0 if so, 1 if not, and 2 if a file cannot be read.
    """
    jwks = _read_keys(keys)
    if zipfile.is_zipfile(file) or (file.suffix.lower() == ".zip" and file.is_file()):
        if output:
            _stop("--output is for a signed document. A dossier holds its documents already: unzip it.")
        _verify_dossier(file, jwks, as_json)
        return
    try:
        signed = jws.verify(_read_text(file), jwks)
    except jws.NotVerifiedError as error:
        _stop(f"Signature not valid. {error}", FAULT_FOUND)
    document = _document_in(signed.payload)
    if output:
        _draw(document, output)
    typer.echo(json.dumps(signed.payload, indent=2) if as_json else _described(signed, document))


def _stop(message: str, status: int = REFUSED) -> NoReturn:
    """A message may quote the file, which could otherwise send control codes to the terminal."""
    stop(printable(message), status)


def _read_text(path: Path) -> str:
    """The file's text, also as Notepad and PowerShell save it: with a byte order mark, or in UTF-16."""
    try:
        with path.open("rb") as stream:
            content = stream.read(jws.MAX_BYTES + 1)
    except OSError as error:
        _stop(f"{path} cannot be read: {error.strerror}.")
    if len(content) > jws.MAX_BYTES:
        _stop(f"{path} is larger than {jws.MAX_BYTES // 1_000_000} MB, so it is no document or key set.")
    return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")


def _read_keys(path: Path) -> dict[str, Any]:
    try:
        jwks = json.loads(_read_text(path))
    except (ValueError, RecursionError):
        jwks = None
    if not isinstance(jwks, dict) or not isinstance(jwks.get("keys"), list):
        _stop(f"{path} is not a key set. Save the portal's /.well-known/jwks.json and name that file.")
    return jwks


def _document_in(payload: dict[str, Any]) -> Document | None:
    try:
        return Document.model_validate(payload.get("document", payload))
    except ValidationError:
        return None


def _described(signed: jws.Signed, document: Document | None) -> str:
    lines = [f"Signature valid (key {signed.key_id})."]
    if document:
        lines += ["", document.title, *(f"  {label + ':':<21}{text}" for label, text in cover(document)), ""]
        lines += [f"{mark.label.upper()}: {mark.text}" for mark in document.marks]
        lines.append("The status is that of the time of signing. Only the portal knows of a later version.")
    return printable("\n".join(lines))


def _draw(document: Document | None, output: Path) -> None:
    if document is None:
        _stop("The signature is valid, but what it covers is not a document that can be drawn.")
    try:
        output.write_bytes(render(document, output.suffix.lower().lstrip(".")))
    except ValueError as error:
        _stop(str(error))
    except OSError as error:
        _stop(f"{output} cannot be written: {error.strerror}.")


def _verify_dossier(file: Path, jwks: dict[str, Any], as_json: bool) -> None:
    from api.formats.dossier_check import check_dossier

    check = check_dossier(file, jwks)
    if not check.ok:
        _stop("\n".join(["Dossier not valid.", *check.problems]), FAULT_FOUND)
    described = printable("\n".join(["Dossier valid.", *check.notes]))
    typer.echo(json.dumps(check.manifest, indent=2) if as_json else described)
