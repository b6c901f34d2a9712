"""Who made the goods and where, and the other parties that Annex IV names."""

from decimal import Decimal
from functools import cache
from typing import Annotated
from zoneinfo import available_timezones

from pydantic import AfterValidator, Field, model_validator

from domain.activity.fields import Country, Number, Part, Text, field

_FOR_ENTRY = "For the entry sheet only."


@cache
def _timezones() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones() - {"localtime", "Factory"}}


def _timezone(name: str) -> str:
    known = _timezones().get(name.strip().lower())
    if known is None:
        raise ValueError("This is not a known timezone. Write a name such as Europe/Istanbul or UTC.")
    return known


def _degrees(limit: int) -> AfterValidator:
    def check(value: Decimal) -> Decimal:
        if abs(value) > limit:
            raise ValueError(f"Write decimal degrees between -{limit} and {limit}.")
        return value

    return AfterValidator(check)


class Operator(Part):
    """The person who operates or controls the installation."""

    name: Text | None = Field(None, title="Name", description="The operator's legal name (Annex IV 1.1(1)(a)).")
    registration_number: Text | None = Field(
        None,
        title="Registration number",
        description="The number in the company or activity register (Annex IV 1.1(1)(b)).",
    )
    address: Text | None = Field(
        None, title="Address", description="The full address, in English (Annex IV 1.1(1)(c))."
    )
    country: Country | None = Field(None, title="Country", description="Where the operator is established.")
    subdivision: Text | None = field("Sub-division", _FOR_ENTRY, advanced=True)
    city: Text | None = field("City", _FOR_ENTRY, advanced=True)
    street: Text | None = field("Street", _FOR_ENTRY, advanced=True)
    street_number: Text | None = field("Number", _FOR_ENTRY, advanced=True)
    postcode: Text | None = field("Postcode", _FOR_ENTRY, advanced=True)
    po_box: Text | None = field("P.O. box", _FOR_ENTRY, advanced=True)
    contact_name: Text | None = field("Contact person", _FOR_ENTRY, advanced=True)
    contact_email: Text | None = field("Contact's e-mail", _FOR_ENTRY, advanced=True)
    contact_phone: Text | None = field("Contact's telephone", _FOR_ENTRY, advanced=True)


class Installation(Part):
    """The stationary technical unit where the goods are produced."""

    name: Text | None = Field(None, title="Name", description="The installation's name (Annex IV 1.1(1)(d)).")
    country: Country | None = Field(
        None, title="Country", description="Where it stands. This selects the grid's emission factor."
    )
    timezone: Annotated[Text, AfterValidator(_timezone)] | None = Field(
        None,
        title="Timezone",
        description="Such as Europe/Istanbul. The year and the times in series are read in it. UTC if left out.",
    )
    address: Text | None = Field(
        None, title="Address", description="The full address, in English (Annex IV 1.1(1)(d))."
    )
    unlocode: Text | None = Field(
        None,
        title="UN/LOCODE",
        description="The five-character code of the nearest listed place, such as TRIZM (Annex IV 1.1(1)(d)).",
    )
    latitude: Annotated[Number, _degrees(90)] | None = Field(
        None,
        title="Latitude",
        description="Of the main emission source, to six decimals; south is negative (Annex IV 1.1(1)(d)).",
    )
    longitude: Annotated[Number, _degrees(180)] | None = Field(
        None,
        title="Longitude",
        description="Of the main emission source, to six decimals; west is negative (Annex IV 1.1(1)(d)).",
    )
    registry_id: Text | None = Field(
        None,
        title="Identifier in the CBAM Registry",
        description="Only the Registry assigns it. Leave it out until it has (Annex IV 1.1(1)(d)).",
    )


class Contact(Part):
    """A person who can answer questions."""

    name: Text | None = Field(None, title="Name", description="The person's full name.")
    position: Text | None = Field(None, title="Position", description="The person's role, such as plant manager.")
    email: Text | None = Field(None, title="E-mail", description="The person's address at work.")
    phone: Text | None = Field(None, title="Telephone", description="With the country's prefix.")


class Counterparty(Part):
    """Another installation, network or entity that sends or receives heat, waste gas or CO2."""

    @model_validator(mode="before")
    @classmethod
    def _name_alone(cls, value: object) -> object:
        return {"name": value} if isinstance(value, str) else value

    name: Text | None = Field(
        None,
        title="Name",
        description="The other installation, transport infrastructure or entity (Annex IV 1.1(2)(h), (5) and (6)).",
    )
    country: Country | None = Field(None, title="Country", description="Where it stands.")
    address: Text | None = Field(None, title="Address", description="Its address, in English.")
    registry_id: Text | None = Field(
        None, title="Identifier in the CBAM Registry", description="If the Registry has assigned it one."
    )
    contact: Contact | None = Field(
        None, title="Responsible person", description="Needed where it receives CO2 (Annex IV 1.1(6))."
    )


class Supplier(Part):
    """The installation that produced a precursor or electricity."""

    operator: Text | None = Field(
        None, title="Operator", description="The producer's name, not a trader's (Annex IV 1.1(3) and (28))."
    )
    installation: Text | None = Field(
        None, title="Installation", description="The name of the installation of origin (Annex IV 1.1(11) and (28))."
    )
    registry_id: Text | None = Field(
        None,
        title="Identifier in the CBAM Registry",
        description="That installation's, if the Registry has assigned it one (Annex IV 1.1(28)).",
    )
