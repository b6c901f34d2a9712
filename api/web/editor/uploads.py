"""Files that arrive with an entry's form."""

import hashlib
from itertools import count
from pathlib import PurePosixPath

from api.services import report_files
from api.services.errors import Conflict, Invalid, TooLarge
from api.web.forms import Upload
from api.web.visit import Visit

_SUFFIX = ":upload"


def store_uploads(visit: Visit, report_id: str) -> dict[str, list[str]]:
    """Add them to the report at once, since a browser cannot be handed a file back. Gives their names by field."""
    stored: dict[str, list[str]] = {}
    for key in [key for key in visit.form.values if key.endswith(_SUFFIX)]:
        field = key.removesuffix(_SUFFIX)
        for upload in visit.form.uploads(key):
            try:
                stored.setdefault(field, []).append(_store(visit, report_id, upload))
            except (Invalid, Conflict, TooLarge) as refusal:
                visit.form.error(field, refusal.message)
    return stored


def _store(visit: Visit, report_id: str, upload: Upload) -> str:
    """Two meters often export under one name, so a different file never replaces one that the report has."""
    held = {file.name.casefold(): file for file in report_files.list_files(visit.portal, visit.caller, report_id)}
    digest = hashlib.sha256()
    while chunk := upload.file.read(1 << 20):
        digest.update(chunk)
    upload.file.seek(0)
    path = PurePosixPath(report_files.file_name(upload.name))
    names = (path.name if number == 1 else f"{path.stem} ({number}){path.suffix}" for number in count(1))
    name = next(name for name in names if not (file := held.get(name.casefold())) or file.sha256 == digest.hexdigest())
    if same := held.get(name.casefold()):
        return same.name
    return report_files.put_file(visit.portal, visit.caller, report_id, name, upload.file).name
