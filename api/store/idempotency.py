"""Answers to requests that may be repeated."""

from datetime import datetime

from sqlmodel import Field, SQLModel

from api.store.columns import UtcDateTime


class IdempotencyRecord(SQLModel, table=True):
    __tablename__ = "idempotency_record"

    key_hash: str = Field(primary_key=True)
    request_hash: str
    sealed_answer: bytes
    expires_at: datetime = Field(sa_type=UtcDateTime, index=True)
