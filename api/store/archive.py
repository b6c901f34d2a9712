"""A whole database as one ZIP file that belongs to neither SQLite nor PostgreSQL.

`manifest.json` names the schema's revision and each table's columns, rows and SHA-256. `tables/NAME.jsonl` holds a JSON
list for each row, with bytes in Base64 and times in ISO 8601.
"""

import hashlib
import json
import zlib
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterator
from datetime import date, datetime
from importlib.metadata import version
from typing import IO, Any, cast
from zipfile import ZIP_DEFLATED, BadZipFile, ZipExtFile, ZipFile

from pydantic import BaseModel
from sqlalchemy import Connection, Table, exc, select

from api.settings import MB
from api.store import schema
from api.store.database import Database

FORMAT = 1
_MANIFEST = "manifest.json"
_BATCH_BYTES = 4 * MB
# A row can hold megabytes of a file or of a frozen version.
_ROWS_AT_ONCE, _ROWS_WITH_BYTES_AT_ONCE = 1000, 8
_DECODERS: dict[type, Callable[[Any], Any]] = {
    bytes: b64decode,
    date: date.fromisoformat,
    datetime: datetime.fromisoformat,
}
_DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError, exc.IntegrityError)


class ArchiveError(Exception):
    """The backup cannot be restored. The database is left as it was."""


class TableEntry(BaseModel):
    columns: list[str]
    rows: int
    sha256: str


class Manifest(BaseModel):
    format: int
    release: str
    revision: str
    made_at: datetime
    tables: dict[str, TableEntry]


def write(db: Database, file: IO[bytes], now: datetime) -> Manifest:
    """Everything as it stood at one moment. Writers are not held up."""
    with db.read() as session, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        connection = session.connection()
        manifest = Manifest(
            format=FORMAT,
            release=version("cbam-portal"),
            revision=schema.revision(connection) or "",
            made_at=now,
            tables={table.name: _write_table(connection, table, archive) for table in schema.tables(connection)},
        )
        with archive.open(_MANIFEST, "w") as member:
            member.write(manifest.model_dump_json(indent=1).encode())
    return manifest


def _write_table(connection: Connection, table: Table, archive: ZipFile) -> TableEntry:
    has_bytes = any(column.type.python_type is bytes for column in table.columns)
    query = select(table).execution_options(yield_per=_ROWS_WITH_BYTES_AT_ONCE if has_bytes else _ROWS_AT_ONCE)
    digest, count = hashlib.sha256(), 0
    with archive.open(_member(table), "w", force_zip64=True) as member, connection.execute(query) as rows:
        for row in rows:
            line = json.dumps(tuple(row), separators=(",", ":"), default=_as_text).encode() + b"\n"
            member.write(line)
            digest.update(line)
            count += 1
    return TableEntry(columns=table.columns.keys(), rows=count, sha256=digest.hexdigest())


def _as_text(value: bytes | date) -> str:
    return value.isoformat() if isinstance(value, date) else b64encode(value).decode()


def _member(table: Table) -> str:
    return f"tables/{table.name}.jsonl"


def restore(db: Database, file: IO[bytes]) -> Manifest:
    """Build the schema that the backup had, fill it, and migrate it to this release's, all in one transaction."""
    try:
        with ZipFile(file) as archive:
            manifest = _read_manifest(archive)
            with schema.migration_transaction(db) as connection:
                _clear(connection)
                schema.upgrade(connection, manifest.revision)
                _fill(connection, archive, manifest)
                schema.upgrade(connection)
                if schema.has_dangling_rows(connection):
                    raise ArchiveError("The backup holds rows that refer to nothing.")
                if not db.is_sqlite:
                    connection.exec_driver_sql("ANALYZE")
    except _DAMAGE as error:
        raise ArchiveError("The file is damaged or cut short, or `admin backup` did not make it.") from error
    return manifest


def _read_manifest(archive: ZipFile) -> Manifest:
    fields = json.loads(archive.read(_MANIFEST))
    if fields["format"] > FORMAT or fields["revision"] not in schema.revisions():
        raise ArchiveError(f"The backup is from a newer release ({fields['release']}). Restore it with that release.")
    return Manifest.model_validate(fields)


def _clear(connection: Connection) -> None:
    """A server that has merely been started leaves empty tables, which may be newer than the backup's."""
    tables = schema.tables(connection)
    if any(connection.execute(select(table).limit(1)).first() for table in tables):
        raise ArchiveError("The database is not empty. Set CBAM_DATA_DIR or CBAM_DATABASE_URL to a new one.")
    for table in reversed(tables):
        table.drop(connection)
    connection.exec_driver_sql("DROP TABLE IF EXISTS alembic_version")


def _fill(connection: Connection, archive: ZipFile, manifest: Manifest) -> None:
    tables = schema.tables(connection)
    listed = {name: set(entry.columns) for name, entry in manifest.tables.items()}
    if listed != {table.name: set(table.columns.keys()) for table in tables}:
        raise ArchiveError(f"The backup's tables and columns are not those of revision {manifest.revision}.")
    for table in tables:
        for batch in _batches(archive, table, manifest.tables[table.name]):
            connection.execute(table.insert(), batch)


def _batches(archive: ZipFile, table: Table, entry: TableEntry) -> Iterator[list[dict[str, Any]]]:
    decoders = {name: _DECODERS.get(table.columns[name].type.python_type) for name in entry.columns}
    # First a pass for the hash alone, so that a damaged row never reaches the database.
    with archive.open(_member(table)) as member:
        if hashlib.file_digest(cast(ZipExtFile, member), "sha256").hexdigest() != entry.sha256:
            raise ArchiveError(f"The backup is damaged: the table {table.name} does not match its SHA-256.")
    with archive.open(_member(table)) as member:
        while lines := member.readlines(_BATCH_BYTES):
            yield [
                {
                    name: decode(value) if decode and value is not None else value
                    for (name, decode), value in zip(decoders.items(), json.loads(line), strict=True)
                }
                for line in lines
            ]
