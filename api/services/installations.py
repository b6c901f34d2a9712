"""An operator's installations."""

import re
from datetime import datetime
from decimal import Decimal
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, WithJsonSchema
from sqlmodel import Session, select

from api.services.caller import Caller, Role, Scope
from api.services.errors import Conflict
from api.services.events import EventType, record
from api.services.fields import Input, Line, Name, Text, View
from api.services.paging import Page, PageRequest, paged
from api.services.portal import Portal
from api.services.preconditions import check_match, etag_of
from api.services.report_access import own_installation
from api.store.installations import InstallationRow
from api.store.reports import ReportRow
from domain.activity.identity import Installation
from domain.activity.reading import read_activity
from domain.numbers import Fixed, rounded

COORDINATE_PLACES = 6


def _as_in_activity_data(name: str) -> Any:
    """One rule for a value, whether it is typed into the record or into a report's data."""

    def read(value: object) -> object:
        reading = read_activity({"installation": {name: value}})
        if reading.faults:
            raise ValueError(reading.faults[0].message)
        found = getattr(reading.data.installation or Installation(), name)
        if found is None:
            raise ValueError("This is blank.")
        return found

    return read


def _coordinate(name: str) -> Any:
    def read(value: object) -> Decimal:
        degrees: Decimal = _as_in_activity_data(name)(value)
        return min(degrees, rounded(degrees, COORDINATE_PLACES), key=lambda number: len(f"{number:f}"))

    return read


def _unlocode(text: str) -> str:
    code = re.sub("[ -]", "", text).upper()
    if not re.fullmatch("[A-Z]{2}[A-Z0-9]{3}", code):
        raise ValueError("A UN/LOCODE is a country's two letters and three more characters, such as TRIZM.")
    return code


_DEGREES = WithJsonSchema({"anyOf": [{"type": "string"}, {"type": "number"}], "examples": ["38.423734"]})


class InstallationInput(Input):
    """What Annex IV 1.1(1)(d) asks about an installation."""

    name: Name
    country: Annotated[str, BeforeValidator(_as_in_activity_data("country"))] = Field(examples=["TR"])
    """An ISO 3166 alpha-2 code, or the English name."""
    address: Text | None = None
    """The full address, in English."""
    unlocode: Annotated[Line, AfterValidator(_unlocode)] | None = Field(None, examples=["TRIZM"])
    latitude: Annotated[Decimal, PlainValidator(_coordinate("latitude")), _DEGREES] | None = None
    """In decimal degrees, kept to six decimals. South is negative."""
    longitude: Annotated[Decimal, PlainValidator(_coordinate("longitude")), _DEGREES] | None = None
    """In decimal degrees, kept to six decimals. West is negative."""
    timezone: Annotated[str, BeforeValidator(_as_in_activity_data("timezone"))] | None = None
    """Such as Europe/Istanbul. The year and the times in series are read in it."""
    registry_id: Name | None = None
    """Only the Commission's registry assigns it."""


class InstallationRecord(View):
    id: str
    name: str
    country: str
    address: str | None
    unlocode: str | None
    latitude: Fixed | None
    longitude: Fixed | None
    timezone: str | None
    registry_id: str | None
    etag: str
    created_at: datetime
    updated_at: datetime


def create_installation(portal: Portal, caller: Caller, details: InstallationInput) -> InstallationRecord:
    caller.require(Role.OPERATOR, Scope.INSTALLATIONS_WRITE)
    now = portal.now()
    row = InstallationRow(organisation_id=caller.organisation_id, created_at=now, updated_at=now, **dict(details))
    with portal.db.write() as session:
        session.add(row)
        _tell(portal, session, caller, row, EventType.INSTALLATION_CREATED)
    return _view(row)


def get_installation(portal: Portal, caller: Caller, installation_id: str) -> InstallationRecord:
    with portal.db.read() as session:
        return _view(own_installation(session, caller, installation_id, Scope.INSTALLATIONS_READ))


def list_installations(portal: Portal, caller: Caller, page: PageRequest) -> Page[InstallationRecord]:
    caller.require(Role.OPERATOR, Scope.INSTALLATIONS_READ)
    query = select(InstallationRow).where(InstallationRow.organisation_id == caller.organisation_id)
    with portal.db.read() as session:
        rows, cursor = paged(session, query, page, InstallationRow.id)
    return Page[InstallationRecord](items=[_view(row) for row in rows], next_cursor=cursor)


def update_installation(
    portal: Portal, caller: Caller, installation_id: str, details: InstallationInput, if_match: str | None = None
) -> InstallationRecord:
    """Replace the details. Drafts follow them; frozen versions keep those they were submitted with."""
    with portal.db.write() as session:
        row = own_installation(session, caller, installation_id, Scope.INSTALLATIONS_WRITE, lock=True)
        check_match(if_match, row.revision)
        row.sqlmodel_update(dict(details) | {"revision": row.revision + 1, "updated_at": portal.now()})
        _tell(portal, session, caller, row, EventType.INSTALLATION_CHANGED)
    return _view(row)


def delete_installation(portal: Portal, caller: Caller, installation_id: str, if_match: str | None = None) -> None:
    with portal.db.write() as session:
        row = own_installation(session, caller, installation_id, Scope.INSTALLATIONS_WRITE, lock=True)
        check_match(if_match, row.revision)
        if years := sorted(session.exec(select(ReportRow.year).where(ReportRow.installation_id == row.id))):
            message = f"This installation has reports ({', '.join(map(str, years))}). Delete those first."
            raise Conflict(message, "installation_has_reports")
        session.delete(row)
        _tell(portal, session, caller, row, EventType.INSTALLATION_DELETED)


def _tell(portal: Portal, session: Session, caller: Caller, row: InstallationRow, event: EventType) -> None:
    data = {"installation": row.name}
    record(portal, session, event, by=caller, to=[row.organisation_id], installation_id=row.id, data=data)


def _view(row: InstallationRow) -> InstallationRecord:
    return InstallationRecord.model_validate({**dict(row), "etag": etag_of(row.revision)})
