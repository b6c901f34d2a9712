"""Uploading files of import lines, with the questions that a file leaves open."""

from fastapi import APIRouter, Response

from api.services import import_uploads
from api.services.errors import Invalid
from api.services.import_uploads import UploadOptions, UploadOutcome
from api.web.filters import plural
from api.web.visit import SignedIn, Visit

router = APIRouter(prefix="/imports/uploads")

_LONGEST_NAME = 200
# What the reader says of a cell that is only unclear, by the option that settles it.
_DOUBTS = {
    "mass_unit": ("does not say whether it is kg or t", "The file does not say. Choose the unit."),
    "date_order": ("and the column does not tell", "The dates can be read in two ways. Choose one."),
    "decimal_mark": ("is ambiguous: it can mean", "The numbers can be read in two ways. Choose one."),
}
_EXAMPLE = (
    "Date,MRN,Importer,CN code,Net mass (kg),MWh,Origin,Supplier,Production year,Composition\r\n"
    "2026-02-01,26DE000000000001A1,,7318 15 88,100000,,CN,Example Fasteners,,\r\n"
    "2026-03-10,26DE000000000002A2,,2523 29 00,250000,,TR,Example Cement,,95 %\r\n"
)


@router.get("")
def uploads_page(visit: SignedIn) -> Response:
    return _page(visit)


@router.post("")
def upload(visit: SignedIn) -> Response:
    form, faults = visit.form, []
    with form.catching("file"):
        file = form.upload("file")
        options = form.parse(UploadOptions, name=file.name[-_LONGEST_NAME:])
        try:
            return _uploaded(visit, import_uploads.upload_imports(visit.portal, visit.caller, file.file, options))
        except Invalid as refusal:
            if refusal.code != "imports_unreadable":
                raise
            faults = _ask(visit, refusal)
    return _page(visit, faults)


def _page(visit: Visit, faults: list[str] | None = None) -> Response:
    found = import_uploads.list_uploads(visit.portal, visit.caller, visit.paging)
    return visit.render("imports/uploads.html", found=found, faults=faults)


def _ask(visit: Visit, refusal: Invalid) -> list[str]:
    """Put each doubt as one question at its field. What is left must be mended in the file."""
    faults = [fault.message for fault in refusal.faults]
    for name, (sign, question) in _DOUBTS.items():
        if doubtful := [fault for fault in faults if sign in fault]:
            visit.form.error(name, question)
            faults = [fault for fault in faults if fault not in doubtful]
    if len(faults) == 1:
        visit.form.error("file", f"{faults.pop()} Nothing was stored.")
    elif faults:
        visit.form.error(
            "file", "Nothing was stored. Correct the cells listed on this page, and choose the file again."
        )
    else:
        visit.form.error("file", "Nothing was stored yet. Answer what is asked, and choose the file again.")
    return faults


def _uploaded(visit: Visit, outcome: UploadOutcome) -> Response:
    if outcome.already_uploaded:
        message = f"These lines were already there, from {outcome.name}. Nothing was added."
        return visit.redirect("/imports/uploads", message, "info")
    message = f"{plural(outcome.line_count, 'line')} read."
    if outcome.repeated_count:
        message += f" An earlier upload also had {outcome.repeated_count} of them; each counts once."
    if outcome.notes:
        return visit.redirect("/imports/uploads", f"{message} See the notes on this file below.", "warning")
    return visit.redirect(f"/imports?year={outcome.last_date.year}", message)


@router.get("/example")
def example(visit: SignedIn) -> Response:
    return visit.download("import-lines.csv", _EXAMPLE.encode(), "text/csv")


@router.get("/{upload_id}/delete")
def delete_page(visit: SignedIn, upload_id: str) -> Response:
    one = import_uploads.get_upload(visit.portal, visit.caller, upload_id)
    consequence = "Its lines leave the estimate, except those that another upload also has."
    return visit.confirm(f"Delete {one.name}?", consequence, "Delete", "/imports/uploads")


@router.post("/{upload_id}/delete")
def delete(visit: SignedIn, upload_id: str) -> Response:
    import_uploads.delete_upload(visit.portal, visit.caller, upload_id)
    return visit.redirect("/imports/uploads", "The upload is deleted.")
