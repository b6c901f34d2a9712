"""The portal's signing keys. A retired key loses its private half and keeps its public half."""

from datetime import datetime

from sqlmodel import Field, SQLModel

from api.store.columns import UtcDateTime


class SigningKeyRow(SQLModel, table=True):
    __tablename__ = "signing_key"

    id: str = Field(primary_key=True)
    number: int = Field(unique=True)
    public_jwk: str
    private_jwk: str | None = None
    created_at: datetime = Field(sa_type=UtcDateTime)
    withdrawn_at: datetime | None = Field(default=None, sa_type=UtcDateTime)
