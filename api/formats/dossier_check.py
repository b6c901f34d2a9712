"""Checking a dossier without a network: its signature, every hash, and its figures by recalculation."""

import hashlib
import io
import json
import lzma
import unicodedata
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import IO, Any

from pydantic import ValidationError

from api.formats import jws
from api.formats.dossier import DATA, MANIFEST, REFERENCE, RESULT, VERSION, Entry, Manifest
from api.formats.series import StoredFiles
from domain.calculation import calculate
from domain.reference import Reference
from domain.result import ENGINE_VERSION

# What `zipfile` raises for a damaged, encrypted or strangely packed archive.
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, OSError, EOFError, RuntimeError, ValueError, OverflowError)
_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}
_FIGURES = ("year", "totals", "processes", "goods", "addenda")
_MAX_DIFFERENCES = 20
_CHUNK = 1 << 20


@dataclass
class DossierCheck:
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    manifest: dict[str, Any] | None = None

    @property
    def ok(self) -> bool:
        return not self.problems


def check_dossier(file: Path | IO[bytes], jwks: Mapping[str, Any]) -> DossierCheck:
    """Nothing but the manifest is unpacked before the signature holds, and nothing is written to disk."""
    try:
        with zipfile.ZipFile(file) as archive:
            return _check(_Contents(archive), jwks)
    except jws.NotVerifiedError as error:
        return DossierCheck([f"{MANIFEST}: {error}"])
    except _DAMAGE as error:
        return DossierCheck([f"The ZIP is damaged or cut short: {error}"])


class _Contents:
    """The archive's files by path, also after someone has unpacked it and packed its folder again."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        found = [(_normal(info.filename), info) for info in archive.infolist()]
        found = [(path, info) for path, info in found if not path.endswith("/") and not path.startswith("__MACOSX/")]
        root = min((path for path, _ in found if path.rpartition("/")[2] == MANIFEST), key=len, default="")
        self.files = {path.removeprefix(root.removesuffix(MANIFEST)): info for path, info in found}
        self.counts = Counter(path.removeprefix(root.removesuffix(MANIFEST)) for path, _ in found)

    def open(self, path: str) -> IO[bytes]:
        return self._archive.open(self.files[_normal(path)])

    def read(self, path: str) -> bytes:
        with self.open(path) as stream:
            return stream.read()

    def in_memory(self, path: str) -> io.BytesIO:
        return io.BytesIO(self.read(path))


def _normal(path: str) -> str:
    """Windows PowerShell writes backslashes, and macOS takes accented letters apart."""
    return unicodedata.normalize("NFC", path.replace("\\", "/"))


def _check(contents: _Contents, jwks: Mapping[str, Any]) -> DossierCheck:
    if MANIFEST not in contents.files:
        return DossierCheck([f"This ZIP is not a dossier: it has no {MANIFEST}."])
    with contents.open(MANIFEST) as stream:
        signed = jws.verify(stream.read(jws.MAX_BYTES), jwks)
    try:
        manifest = Manifest.model_validate(signed.payload)
    except ValidationError:
        return DossierCheck([f"{MANIFEST} is signed, but is not a dossier's manifest in a format that this reads."])
    problems = list(_changes(contents, manifest)) or _unfrozen(contents, manifest) or _recalculation(contents, manifest)
    return DossierCheck(problems, [] if problems else _notes(manifest, signed.key_id), signed.payload)


def _changes(contents: _Contents, manifest: Manifest) -> Iterator[str]:
    listed = {_normal(entry.path): entry for entry in manifest.entries}
    for path, count in contents.counts.items():
        if count > 1:
            yield f"{path} is in the ZIP {count} times."
        elif path not in listed and path != MANIFEST and path.rpartition("/")[2] not in _LITTER:
            yield f"{path} was added after the dossier was signed."
    for path, entry in listed.items():
        if path not in contents.files:
            yield f"{path} is missing."
        elif not _is_intact(contents, entry):
            yield f"{path} was changed after the dossier was signed."
    if not {DATA, RESULT, REFERENCE, VERSION} <= listed.keys() or listed[VERSION].sha256 != manifest.sha256:
        yield f"The dossier does not hold the frozen version {manifest.sha256}."


def _is_intact(contents: _Contents, entry: Entry) -> bool:
    if contents.files[_normal(entry.path)].file_size != entry.size:
        return False
    digest = hashlib.sha256()
    try:
        with contents.open(entry.path) as stream:
            while chunk := stream.read(_CHUNK):
                digest.update(chunk)
    except (zipfile.BadZipFile, zlib.error):
        return False
    return digest.hexdigest() == entry.sha256


def _unfrozen(contents: _Contents, manifest: Manifest) -> list[str]:
    """The manifest says what was packed. This ties that to what was frozen, whose hash the documents print."""
    frozen = json.loads(contents.read(VERSION))
    parts = {DATA: "data_sha256", RESULT: "result_sha256", REFERENCE: "reference_rows_sha256"}
    expected = {(path, frozen[key]) for path, key in parts.items()}
    expected |= {(file["name"], file["sha256"]) for file in frozen["files"]}
    packed = {(each.name or each.path, each.sha256) for each in manifest.entries if each.name or each.path in parts}
    return [f"{name} is not as it was frozen." for name in sorted({name for name, _ in expected ^ packed})]


def _recalculation(contents: _Contents, manifest: Manifest) -> list[str]:
    files = StoredFiles({each.name: partial(contents.in_memory, each.path) for each in manifest.entries if each.name})
    reference = Reference.from_rows(json.loads(contents.read(REFERENCE)))
    again = calculate(json.loads(contents.read(DATA)), reference, files).model_dump(mode="json")
    stated = json.loads(contents.read(RESULT))
    problems = [line for key in _FIGURES for line in _differences(stated.get(key), again[key], key)][:_MAX_DIFFERENCES]
    if problems and manifest.engine != ENGINE_VERSION:
        problems.append(f"The dossier was calculated by engine {manifest.engine}, and this is {ENGINE_VERSION}.")
    return problems


def _differences(stated: object, again: object, path: str) -> Iterator[str]:
    """Only what the dossier states is compared, because a later engine may report more."""
    if isinstance(stated, dict) and isinstance(again, dict):
        for key, value in stated.items():
            yield from _differences(value, again.get(key), f"{path}.{key}")
    elif isinstance(stated, list) and isinstance(again, list) and len(stated) == len(again):
        for index, pair in enumerate(zip(stated, again, strict=True)):
            yield from _differences(*pair, f"{path}[{index}]")
    elif stated != again:
        yield f"{path} is {str(stated)[:80]} in the dossier, but recalculates to {str(again)[:80]}."


def _notes(manifest: Manifest, key_id: str) -> list[str]:
    return [
        f"{manifest.installation} ({manifest.operator}), {manifest.year}, version {manifest.version}.",
        f"Signed by {manifest.issuer} with key {key_id} on {manifest.signed_at:%Y-%m-%d}.",
        f"Status at that time: {manifest.status.replace('_', ' ')}. Only the portal knows of a later version.",
        f"SHA-256 of the version: {manifest.sha256}",
        f"All {len(manifest.entries)} files match their hashes.",
        f"Engine {ENGINE_VERSION} recalculates the same figures from the dossier's data and table rows.",
    ]
