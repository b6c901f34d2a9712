"""Values that a supplier sent outside the portal, typed by the declarant or read from a workbook."""

import re
from decimal import Decimal
from typing import Any

from fastapi import APIRouter, Response

from api.services import own_entries, own_entry_workbooks
from api.services.caller import Role, Scope
from api.services.own_entry_views import OwnEntry, OwnEntryInput, OwnVerification, WorkbookOptions
from api.web.filters import plural
from api.web.forms import Form
from api.web.queries import query_form
from api.web.visit import SignedIn, Visit
from domain.numbers import fixed, is_ambiguous
from domain.reference.cn_codes import ELECTRICITY

router = APIRouter(prefix="/imports/own-entries")

_LIST = "/imports/own-entries"
_LONGEST_NAME = 200


@router.get("")
def list_page(visit: SignedIn) -> Response:
    return _list(visit, [])


def _list(visit: Visit, notes: list[str], news: str | None = None) -> Response:
    found = own_entries.list_own_entries(visit.portal, visit.caller, visit.paging)
    return visit.render("imports/own_entries.html", found=found, notes=notes, news=news)


@router.get("/new")
def new_page(visit: SignedIn) -> Response:
    visit.caller.require(Role.DECLARANT, Scope.IMPORTS_WRITE)
    if not visit.form.sent:
        visit.form = query_form(visit)
    return visit.render("imports/own_entry.html", entry=None, stored={})


@router.post("/new")
def create(visit: SignedIn) -> Response:
    with visit.form.catching():
        return _saved(visit, own_entries.create_own_entry(visit.portal, visit.caller, _typed(visit.form)))
    return new_page(visit)


@router.get("/workbook")
def workbook_page(visit: SignedIn) -> Response:
    visit.caller.require(Role.DECLARANT, Scope.IMPORTS_WRITE)
    return visit.render("imports/workbook.html")


@router.post("/workbook")
def read_workbook(visit: SignedIn) -> Response:
    with visit.form.catching("file"):
        file = visit.form.upload("file")
        options = visit.form.parse(WorkbookOptions, name=file.name[-_LONGEST_NAME:])
        read = own_entry_workbooks.read_own_entries(visit.portal, visit.caller, file.file, options)
        news = f"{plural(len(read.entries), 'entry', 'entries')} read from the workbook."
        return _list(visit, read.notes, news) if read.notes else visit.redirect(_LIST, news)
    return workbook_page(visit)


@router.get("/{entry_id}")
def entry_page(visit: SignedIn, entry_id: str) -> Response:
    entry = own_entries.get_own_entry(visit.portal, visit.caller, entry_id)
    return visit.render("imports/own_entry.html", entry=entry, stored=_stored(entry))


@router.post("/{entry_id}")
def update(visit: SignedIn, entry_id: str) -> Response:
    own_entries.get_own_entry(visit.portal, visit.caller, entry_id)
    with visit.form.catching():
        return _saved(visit, own_entries.update_own_entry(visit.portal, visit.caller, entry_id, _typed(visit.form)))
    return entry_page(visit, entry_id)


@router.get("/{entry_id}/delete")
def delete_page(visit: SignedIn, entry_id: str) -> Response:
    entry = own_entries.get_own_entry(visit.portal, visit.caller, entry_id)
    question = f"Delete your entry for {entry.supplier}, {entry.cn_code}, {entry.year}?"
    return visit.confirm(question, "The estimate will no longer use these values.", "Delete", f"{_LIST}/{entry.id}")


@router.post("/{entry_id}/delete")
def delete(visit: SignedIn, entry_id: str) -> Response:
    own_entries.delete_own_entry(visit.portal, visit.caller, entry_id)
    return visit.redirect(_LIST, "The entry is deleted.")


def _saved(visit: Visit, entry: OwnEntry) -> Response:
    if entry.warnings:
        return visit.redirect(_LIST, f"Saved. {' '.join(entry.warnings)}", "warning")
    return visit.redirect(_LIST, "Saved.")


def _units(cn_code: str) -> dict[str, str]:
    """The form has one unit for each figure."""
    electricity = re.sub(r"\D", "", cn_code).startswith(ELECTRICITY)
    per_tonne = dict.fromkeys(("indirect", "sefa"), "tCO2e/t")
    return {
        "direct": "tCO2e/MWh" if electricity else "tCO2e/t",
        **per_tonne,
        "composition": "%",
        "eligible_quantity": "MWh",
    }


def _typed(form: Form) -> OwnEntryInput:
    given: dict[str, Any] = {}
    for name, unit in _units(form.text("cn_code")).items():
        if (number := form.number(name)) is not None:
            given[name] = f"{fixed(number)} {unit}"
    report = {name: text for name in OwnVerification.model_fields if (text := form.text(f"verification.{name}"))}
    return form.parse(OwnEntryInput, verification=report or None, **given)


def _stored(entry: OwnEntry) -> dict[str, object]:
    fields = entry.model_dump(include=set(OwnEntryInput.model_fields))
    parsed = OwnEntryInput.model_validate(fields)
    units = _units(entry.cn_code).items()
    figures = {name: _unmistakable(value.to(unit)) for name, unit in units if (value := getattr(parsed, name))}
    return fields | figures | {f"verification.{name}": value for name, value in (fields["verification"] or {}).items()}


def _unmistakable(number: Decimal) -> str:
    """1.850 would be refused when the form comes back, and 1.8500 is not."""
    text = fixed(number)
    return f"{text}0" if is_ambiguous(text) else text
