"""Organisations: who they are, and whether an admin has approved what they claim."""

from datetime import date, datetime

from sqlmodel import Field, SQLModel

from api.store.columns import JsonText, UtcDateTime


class Organisation(SQLModel, table=True):
    __tablename__ = "organisation"

    id: str = Field(primary_key=True)
    name: str
    roles: list[str] = Field(sa_type=JsonText)
    country: str | None = None
    registration_number: str | None = None
    address: str | None = None
    subdivision: str | None = None
    city: str | None = None
    street: str | None = None
    street_number: str | None = None
    postcode: str | None = None
    po_box: str | None = None
    contact_name: str | None = None
    contact_email: str | None = None
    contact_phone: str | None = None
    eori: str | None = Field(default=None, index=True)
    accreditation_number: str | None = None
    accreditation_body: str | None = None
    accreditation_country: str | None = None
    accreditation_scopes: list[str] = Field(default_factory=list, sa_type=JsonText)
    accredited_until: date | None = None
    revision: int = 1
    created_at: datetime = Field(sa_type=UtcDateTime)
    approved_at: datetime | None = Field(default=None, sa_type=UtcDateTime)
    suspended_at: datetime | None = Field(default=None, sa_type=UtcDateTime)
    suspension_reason: str | None = None

    @property
    def status(self) -> str:
        return "suspended" if self.suspended_at else "approved" if self.approved_at else "pending"

    @property
    def approved(self) -> bool:
        """Whether its EORI and accreditation count. They do not while it is suspended."""
        return self.status == "approved"

    @property
    def approved_eori(self) -> str | None:
        return self.eori if self.approved else None
