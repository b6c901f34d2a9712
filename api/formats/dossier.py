"""The dossier: one frozen version as a ZIP, with a signed manifest of the hash of everything in it."""

import hashlib
import re
import unicodedata
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel

MANIFEST = "manifest.jws"
VERSION = "version.json"
DATA = "data/activity-data.json"
RESULT = "result.json"
REFERENCE = "reference-rows.json"
README = "README.txt"

README_TEXT = f"""\
Dossier of one version of an operator's emissions report (Implementing Regulation (EU) 2025/2547).
It holds confidential activity data. Send it only to a verifier or a registry.

documents/                The documents of Annex IV and the monitoring plan, as PDF and JSON.
{DATA:<26}The activity data, with its evidence and series beside it.
{RESULT:<26}Every figure, finding and step of the trace, and the version of the engine.
{REFERENCE:<26}The rows of the reference tables that the calculation used.
verification/             The copy of the verification report, if there is one.
{VERSION:<26}The hashes that were frozen. Its own SHA-256 is the hash that the documents print.
{MANIFEST:<26}The size and SHA-256 of each file here, signed by the portal (JWS, ES256).

To check the signature and the hashes, and to recalculate the figures without a network:

    cbam-portal verify DOSSIER.zip --keys jwks.json

Fetch jwks.json yourself, from /.well-known/jwks.json of the portal. Keys that come with a dossier prove nothing.
"""

_NOT_IN_A_NAME = re.compile(r'[\x00-\x1f\x7f<>:"/\\|?*]|^[. ]|[. ]$')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_MAX_NAME_BYTES = 200


class Entry(BaseModel):
    path: str
    size: int
    sha256: str
    # For a file that the activity data can name: its name there, which is not always a safe path.
    name: str | None = None


class Manifest(BaseModel):
    """What the portal signs."""

    kind: Literal["dossier"]
    format: Literal[1]
    issuer: str
    signed_at: datetime
    report_id: str
    version: int
    status: str
    sha256: str
    year: int
    operator: str
    installation: str
    engine: str
    tables: dict[str, str]
    entries: list[Entry] = []


@dataclass(frozen=True)
class Member:
    """A file of the dossier. Its chunks are read only when its turn comes."""

    path: str
    chunks: Iterable[bytes]
    name: str | None = None


def paths_in(folder: str, names: Iterable[str]) -> dict[str, str]:
    """A path for each name: the name itself where every file system can hold it, and never one that is taken."""
    taken, paths = {DATA}, {}
    for name in sorted(names):
        safe = _NOT_IN_A_NAME.sub("_", name.encode()[-_MAX_NAME_BYTES:].decode(errors="ignore"))
        path, copies = f"{folder}/{'_' * bool(_WINDOWS_DEVICE.match(safe))}{safe}", 1
        while _folded(path) in taken:
            copies += 1
            path = f"{folder}/{copies}-{safe}"
        taken.add(_folded(path))
        paths[name] = path
    return paths


def _folded(path: str) -> str:
    return unicodedata.normalize("NFC", path).casefold()


def write_dossier(
    manifest: Manifest, members: Iterable[Member], sign: Callable[[dict[str, Any]], str]
) -> Iterator[bytes]:
    """The ZIP, piece by piece. The manifest comes last, so a download that breaks off never passes the check."""
    spout, entries = _Spout(), []
    with zipfile.ZipFile(spout, "w") as archive:
        for member in (Member(README, [README_TEXT.encode()]), *members):
            digest, size = hashlib.sha256(), 0
            with archive.open(_info(member.path, manifest.signed_at), "w") as target:
                for chunk in member.chunks:
                    digest.update(chunk)
                    size += target.write(chunk)
                    yield from spout.drain()
            entries.append(Entry(path=member.path, size=size, sha256=digest.hexdigest(), name=member.name))
        signed = sign(manifest.model_copy(update={"entries": entries}).model_dump(mode="json"))
        archive.writestr(_info(MANIFEST, manifest.signed_at), signed)
    yield from spout.drain()


def _info(path: str, moment: datetime) -> zipfile.ZipInfo:
    info = zipfile.ZipInfo(path, moment.timetuple()[:6])
    info.compress_type = zipfile.ZIP_DEFLATED
    info.external_attr = 0o100644 << 16
    return info


class _Spout:
    """A file that cannot seek, which makes `zipfile` write each size after the data and never look back."""

    def __init__(self) -> None:
        self._pieces: list[bytes] = []

    def write(self, piece: bytes, /) -> int:
        self._pieces.append(piece)
        return len(piece)

    def drain(self) -> Iterator[bytes]:
        pieces, self._pieces = self._pieces, []
        if pieces:
            yield b"".join(pieces)

    def flush(self) -> None:
        pass

    def close(self) -> None:
        pass
