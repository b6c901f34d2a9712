"""Write a calculation's documents to a folder, without a server."""

from collections.abc import Iterable
from pathlib import Path

from api.formats.documents import FORMATS, render
from domain.activity.document import ActivityData
from domain.documents.catalogue import all_documents
from domain.documents.source import Source
from domain.result import Result


def write_documents(data: ActivityData, result: Result, folder: Path, formats: Iterable[str] = FORMATS) -> list[Path]:
    """Every document, marked as a draft. Raises ValueError for an unknown format and OSError for the folder."""
    wanted = list(dict.fromkeys(format.lower() for format in formats))
    if unknown := [format for format in wanted if format not in FORMATS]:
        raise ValueError(f"A document cannot be written as {unknown[0]!r}. Choose from {', '.join(FORMATS)}.")
    folder.mkdir(parents=True, exist_ok=True)
    written = []
    for name, document in all_documents(Source(data, result), interim=True).items():
        for format in wanted:
            written.append(folder / f"{name}.{format}")
            written[-1].write_bytes(render(document, format))
    return written
