"""The contents of uploaded files, in chunks, so that storing a large one never holds the write lock for long."""

from datetime import datetime

from sqlalchemy import BigInteger
from sqlmodel import Field, SQLModel

from api.store.columns import UtcDateTime, new_id


class Blob(SQLModel, table=True):
    """Bytes that never change. `unused_since` is set while they are being stored, and once nothing refers to them."""

    __tablename__ = "blob"

    id: str = Field(default_factory=lambda: new_id("blb"), primary_key=True)
    size: int = Field(sa_type=BigInteger)
    sha256: str
    unused_since: datetime | None = Field(default=None, sa_type=UtcDateTime, index=True)


class BlobChunk(SQLModel, table=True):
    __tablename__ = "blob_chunk"

    blob_id: str = Field(foreign_key="blob.id", ondelete="CASCADE", primary_key=True)
    number: int = Field(primary_key=True)
    content: bytes
