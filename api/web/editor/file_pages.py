"""A report's evidence and series."""

from fastapi import APIRouter, Response

from api.services import report_files
from api.services.errors import Invalid, NotFound
from api.web.editor import links, sections
from api.web.editor.draft import Draft
from api.web.editor.places import Place
from api.web.filters import plural
from api.web.visit import SignedIn

router = APIRouter(prefix="/reports/{report_id}/files")


def _uses(draft: Draft) -> dict[str, list[Place]]:
    """The entries that name each file."""
    uses: dict[str, dict[Place, None]] = {}
    for place, entry in links.entries(draft.plain):
        own = {spec.name: entry.get(spec.name) for spec in place.spec.asked}
        for spec, block in place.spec.leaves(own):
            pieces = block[spec.name] if isinstance(block[spec.name], list) else [block[spec.name]]
            attached = [piece["file"] for piece in pieces if spec.widget == "evidence" and isinstance(piece, dict)]
            for name in pieces if spec.widget in ("file", "files") else attached:
                uses.setdefault(name, {})[place] = None
    return {name: list(places) for name, places in uses.items()}


@router.get("")
def show_files(visit: SignedIn, report_id: str) -> Response:
    draft = Draft(visit, report_id)
    uses = _uses(draft)
    missing = {name: places for name, places in uses.items() if name not in draft.file_names}
    return visit.render("reports/files.html", uses=uses, missing=missing, **sections.frame(draft, sections.FILES))


@router.post("")
def upload_files(visit: SignedIn, report_id: str) -> Response:
    form, stored = visit.form, []
    held = {file.name for file in report_files.list_files(visit.portal, visit.caller, report_id)}
    with form.catching("files"):
        for upload in form.uploads("files") or [form.upload("files")]:
            try:
                stored.append(report_files.put_file(visit.portal, visit.caller, report_id, upload.name, upload.file))
            except Invalid as refusal:
                form.error("files", f"{upload.name}: {refusal.message}")
    if form.errors:
        return show_files(visit, report_id)
    replaced = [file.name for file in stored if file.name in held]
    note = f" Replaced: {', '.join(replaced)}." if replaced else ""
    return visit.redirect(f"/reports/{report_id}/files", f"{plural(len(stored), 'file')} uploaded.{note}")


@router.get("/{name}")
def download_file(visit: SignedIn, report_id: str, name: str, version: int | None = None) -> Response:
    file = report_files.open_file(visit.portal, visit.caller, report_id, name, version)
    return visit.download(file.name, file.chunks)


@router.get("/{name}/remove")
def ask_to_remove_file(visit: SignedIn, report_id: str, name: str) -> Response:
    draft = Draft(visit, report_id)
    if name not in draft.file_names:
        raise NotFound
    users = ", ".join(map(draft.label, _uses(draft).get(name, [])))
    consequence = "It will be deleted from the draft. Versions that you have submitted keep their copy."
    used = f"\nThese refer to it, and you will need to change them: {users}." if users else ""
    return visit.confirm(f"Remove {name}?", consequence + used, "Remove the file", f"{draft.url}/files")


@router.post("/{name}/remove")
def remove_file(visit: SignedIn, report_id: str, name: str) -> Response:
    report_files.delete_file(visit.portal, visit.caller, report_id, name)
    return visit.redirect(f"/reports/{report_id}/files", f"{name} has been removed.")
