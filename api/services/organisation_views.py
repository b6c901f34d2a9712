"""An organisation as callers describe it and as they see it."""

from datetime import date, datetime
from typing import Annotated

from pydantic import AfterValidator, Field

from api.services.account_fields import AccreditationScopes, Country, Email, Eori
from api.services.caller import Role
from api.services.fields import Input, Line, Name, Text, View

Roles = Annotated[
    list[Role], Field(min_length=1, max_length=20), AfterValidator(lambda given: [r for r in Role if r in given])
]


class _Details(Input):
    country: Country | None = None
    """A two-letter code or an English name."""
    registration_number: Name | None = None
    """The corporate or activity registration number (Annex IV 1.1(1)(b))."""
    address: Text | None = None
    """The full address in English (Annex IV 1.1(1)(c))."""
    subdivision: Name | None = None
    """With the next five fields, the address in the parts that the Commission's operator portal asks for."""
    city: Name | None = None
    street: Name | None = None
    street_number: Name | None = None
    postcode: Name | None = None
    po_box: Name | None = None
    contact_name: Name | None = None
    contact_email: Email | None = None
    contact_phone: Name | None = None
    eori: Eori | None = None
    """A declarant's EORI number. It counts once an admin has approved it."""
    accreditation_number: Name | None = None
    accreditation_body: Line | None = None
    accreditation_country: Country | None = None
    accreditation_scopes: AccreditationScopes = Field(default_factory=list)
    """Groups of activities, such as I for cement and LII for indirect emissions."""
    accredited_until: date | None = None


class NewOrganisation(_Details):
    name: Name
    roles: Roles


class OrganisationChanges(_Details):
    """Only the fields that are sent change, and null clears one. A new identity or accreditation voids the approval."""

    name: Name | None = None
    roles: Roles | None = None


class OrganisationProfile(View):
    id: str
    name: str
    roles: list[str]
    status: str
    """pending, approved or suspended."""
    approved: bool
    country: str | None
    registration_number: str | None
    address: str | None
    subdivision: str | None
    city: str | None
    street: str | None
    street_number: str | None
    postcode: str | None
    po_box: str | None
    contact_name: str | None
    contact_email: str | None
    contact_phone: str | None
    eori: str | None
    accreditation_number: str | None
    accreditation_body: str | None
    accreditation_country: str | None
    accreditation_scopes: list[str]
    accredited_until: date | None
    revision: int
    """Rises with each change. In quotes it is the ETag."""
    created_at: datetime
    approved_at: datetime | None
    suspended_at: datetime | None
    suspension_reason: str | None

    @property
    def etag(self) -> str:
        return f'"{self.revision}"'
