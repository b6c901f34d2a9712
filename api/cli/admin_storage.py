"""`cbam-portal admin backup`, `restore` and `check`."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryFile, mkstemp
from typing import IO, Annotated

import typer

from api.cli.exits import FAULT_FOUND, stop
from api.services import backups, integrity
from api.services.errors import Invalid, PortalError
from api.services.portal import STORAGE_FAILURES, Portal, open_unmigrated, read_settings, storage_failure

app = typer.Typer()
STREAM = Path("-")


@app.command()
def backup(
    file: Annotated[Path, typer.Argument(help="The ZIP file to write, or - for standard output.")],
    force: Annotated[bool, typer.Option("--force", help="Replace an earlier backup of that name.")] = False,
) -> None:
    """Write the whole portal to one file, also while it serves. The file holds every secret: keep it safe."""
    with _portal_as_it_is(file) as portal:
        database = Path(portal.db.url.database or "").resolve()
        if portal.db.is_sqlite and str(file.resolve()).removesuffix("-wal").removesuffix("-shm") == str(database):
            raise Invalid(f"{file} is the database itself. Give another name.")
        if file != STREAM and file.exists() and not (force and file.is_file()):
            raise Invalid(f"{file} exists. Give a new file's name, or --force to replace a file.")
        with _whole_or_not_at_all(file) as target:
            made = backups.back_up(portal, target)
    typer.echo(f"Backed up {_contents(made)}.", err=file == STREAM)


@app.command()
def restore(file: Annotated[Path, typer.Argument(help="A backup, or - for standard input.")]) -> None:
    """Fill an empty SQLite or PostgreSQL database from a backup of this or an earlier release, then check it."""
    with _portal_as_it_is(file, must_exist=False) as portal:
        with _seekable(file) as source:
            made = backups.restore(portal, source)
        typer.echo(f"Restored {_contents(made)}, as of {made.made_at:%Y-%m-%d %H:%M:%S} UTC.")
        _report(integrity.inspect(portal))


@app.command()
def check(as_json: Annotated[bool, typer.Option("--json", help="Print the outcome as JSON.")] = False) -> None:
    """Verify the hash of every frozen version, file, monitoring plan and key. Exits with 1 if any is damaged."""
    with _portal_as_it_is() as portal:
        _report(integrity.inspect(portal), as_json)


def _contents(made: backups.Backup) -> str:
    return _counts(made.model_dump(exclude={"release", "made_at"}))


def _counts(counts: dict[str, int]) -> str:
    words = {name: name.replace("_", " ").removesuffix("s" if count == 1 else "") for name, count in counts.items()}
    return ", ".join(f"{count} {words[name]}" for name, count in counts.items())


def _report(found: integrity.Inspection, as_json: bool = False) -> None:
    verdict = f"Found {_counts({'faults': len(found.faults)})}." if found.faults else "All is intact."
    lines = [*found.faults, f"Checked {_counts(found.checked) or 'nothing'}. {verdict}"]
    typer.echo(found.model_dump_json() if as_json else "\n".join(lines))
    if found.faults:
        raise typer.Exit(FAULT_FOUND)


@contextmanager
def _portal_as_it_is(file: Path | None = None, *, must_exist: bool = True) -> Iterator[Portal]:
    """Without migrating, so that a new release can back up the database of the one before. A refusal exits with 2."""
    try:
        with open_unmigrated(read_settings(), must_exist=must_exist) as portal:
            yield portal
        return
    except PortalError as error:
        message = error.message
    except STORAGE_FAILURES as error:
        message = f"{storage_failure(error).message} ({getattr(error, 'orig', error)})"
    except OSError as error:
        message = f"{file}: {error.strerror}."
    stop(message)


@contextmanager
def _whole_or_not_at_all(file: Path) -> Iterator[IO[bytes]]:
    """Only its owner can read the file, and it takes its name once it is complete and on the disk."""
    if file == STREAM:
        if sys.stdout.isatty():
            raise Invalid("A backup is not for a terminal. Redirect the output, or name a file.")
        yield sys.stdout.buffer
        return
    descriptor, name = mkstemp(dir=file.parent, prefix=f"{file.name}.", suffix=".partial")
    try:
        with os.fdopen(descriptor, "wb") as target:
            yield target
            target.flush()
            os.fsync(descriptor)
        Path(name).replace(file)
    finally:
        Path(name).unlink(missing_ok=True)


@contextmanager
def _seekable(file: Path) -> Iterator[IO[bytes]]:
    with TemporaryFile() if file == STREAM else file.open("rb") as source:
        if file == STREAM:
            shutil.copyfileobj(sys.stdin.buffer, source)
        yield source
