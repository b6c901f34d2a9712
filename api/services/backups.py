"""Backing up and restoring the whole portal. Only its host can, at the command line."""

from datetime import datetime
from typing import IO

from api.services.errors import Invalid
from api.services.fields import View
from api.services.portal import Portal
from api.store import archive


class Backup(View):
    release: str
    made_at: datetime
    organisations: int
    versions: int
    files: int
    keys: int


def back_up(portal: Portal, file: IO[bytes]) -> Backup:
    return _described(archive.write(portal.db, file, portal.now()))


def restore(portal: Portal, file: IO[bytes]) -> Backup:
    """Into an empty database of either kind: all of the backup, or nothing."""
    try:
        return _described(archive.restore(portal.db, file))
    except archive.ArchiveError as error:
        raise Invalid(f"{error} Nothing was restored.") from error


def _described(manifest: archive.Manifest) -> Backup:
    tables = {"organisations": "organisation", "versions": "report_version", "files": "report_file"}
    counts = {name: manifest.tables[table].rows for name, table in (tables | {"keys": "signing_key"}).items()}
    return Backup(release=manifest.release, made_at=manifest.made_at, **counts)
