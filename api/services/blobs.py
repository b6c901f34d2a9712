"""The bytes of uploaded files. They are stored first, a chunk at a time, and count only once something names them."""

import hashlib
from collections.abc import Iterable, Iterator
from datetime import timedelta
from typing import IO

from sqlmodel import Session, col, delete, select, update

from api.services.errors import Invalid, PortalError, TooLarge
from api.services.portal import Portal
from api.settings import MB, size_in_words
from api.store.files import Blob, BlobChunk
from api.store.reports import ReportFile

CHUNK_BYTES = MB
# Long enough for an upload or a download that is under way to end.
GRACE = timedelta(hours=1)


def store_blob(portal: Portal, file: IO[bytes]) -> Blob:
    """Store a seekable file. Unless a transaction then calls `keep_blob`, it is swept away."""
    limit, size = portal.settings.max_file_bytes, file.seek(0, 2)
    if size > limit:
        raise TooLarge(f"The file is larger than the limit of {size_in_words(limit)} (CBAM_MAX_FILE_BYTES).")
    if size == 0:
        raise Invalid.at("file", "empty_file", "The file is empty.")
    sweep_blobs(portal)
    blob = Blob(size=size, sha256="", unused_since=portal.now())
    with portal.db.write() as session:
        session.add(blob)
    file.seek(0)
    digest = hashlib.sha256()
    for number, content in enumerate(iter(lambda: file.read(CHUNK_BYTES), b"")):
        digest.update(content)
        with portal.db.write() as session:
            session.add(BlobChunk(blob_id=blob.id, number=number, content=content))
    blob.sha256 = digest.hexdigest()
    return blob


def keep_blob(session: Session, blob: Blob) -> None:
    session.exec(update(Blob).where(col(Blob.id) == blob.id).values(sha256=blob.sha256, unused_since=None))


def release_blobs(portal: Portal, session: Session, blob_ids: Iterable[str]) -> None:
    """Give up those of these blobs that no file of a report names any more."""
    named = select(ReportFile.blob_id).where(ReportFile.blob_id == Blob.id).exists()
    session.exec(update(Blob).where(col(Blob.id).in_(set(blob_ids)), ~named).values(unused_since=portal.now()))


def sweep_blobs(portal: Portal) -> int:
    """Remove a few of the blobs that were given up or never finished, and say how many."""
    with portal.db.read() as session:
        unused = session.exec(select(Blob.id).where(col(Blob.unused_since) < portal.now() - GRACE).limit(5)).all()
    for blob_id in unused:
        with portal.db.write() as session:
            session.exec(delete(Blob).where(col(Blob.id) == blob_id))
    return len(unused)


def blob_chunks(portal: Portal, blob_id: str) -> Iterator[bytes]:
    """A blob's bytes. No connection is held between chunks, so a slow reader blocks nobody."""
    with portal.db.read() as session:
        remaining = session.get_one(Blob, blob_id).size
    number = 0
    while remaining > 0:
        with portal.db.read() as session:
            chunk = session.get(BlobChunk, (blob_id, number))
        if chunk is None:
            raise PortalError("A part of this file is missing from the database.")
        yield chunk.content
        number, remaining = number + 1, remaining - len(chunk.content)
