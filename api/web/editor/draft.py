"""A report's data as the editor's pages hold it for one request."""

from contextlib import suppress
from copy import deepcopy
from functools import cached_property

from api.services import report_edits, reports, workbooks
from api.services.errors import Conflict, NotFound
from api.services.reference import current_reference
from api.web.editor import links
from api.web.editor.places import Data, Place, first_key
from api.web.editor.specs import optional_blocks
from api.web.filters import in_sentence, words
from api.web.visit import Visit
from domain.activity.reading import is_open_split, read_activity
from domain.activity.values import REST
from domain.findings import Finding, in_order
from domain.quantities import parse_quantity
from domain.reference import Good, LookupFailed, Material, Reference
from domain.reference.cn_codes import format_cn_code


class Draft:
    """`raw` is the document as it is stored, and is what a change is made to."""

    def __init__(self, visit: Visit, report_id: str, version: int | None = None) -> None:
        self.visit = visit
        self.report = reports.get_report(visit.portal, visit.caller, report_id, version)
        self.raw: Data = deepcopy(self.report.data)
        self.url = f"/reports/{self.report.id}"
        self.editable = self.report.editable and self.report.status == "draft"
        links.give_ids(self.raw)

    @property
    def is_own(self) -> bool:
        """False for its verifier, who is the only other reader and can never be its operator."""
        return all(version.verifier_id != self.visit.organisation_id for version in self.report.versions)

    def save(self) -> None:
        if self.report.status != "draft":
            raise Conflict(
                f"Version {self.report.version} has been submitted. Start a correction, then save this again."
            )
        report_edits.save_data(self.visit.portal, self.visit.caller, self.report.id, self.raw, self.report.etag)

    @cached_property
    def plain(self) -> Data:
        """The same document with every value in one spelling and shape."""
        return plain(self.raw)

    @cached_property
    def reference(self) -> Reference:
        return current_reference(self.visit.portal)

    @property
    def file_names(self) -> list[str]:
        return [file.name for file in self.report.files]

    @cached_property
    def workbook(self) -> workbooks.WorkbookImport | None:
        visit = self.visit
        return workbooks.find_workbook_import(visit.portal, visit.caller, self.report) if self.is_own else None

    @cached_property
    def findings(self) -> list[Finding]:
        """An imported workbook's open question stands in for the plainer finding at its field."""
        questions = self.workbook.questions if self.workbook and self.report.status == "draft" else []
        asked = {(question.path, question.severity) for question in questions}
        own = [one for one in self.report.result.findings if (one.path, one.severity) not in asked]
        return in_order([*questions, *own])

    def findings_at(self, place: Place) -> list[Finding]:
        """Those on the entry's own page."""
        return self._findings_by_place.get(place, [])

    @cached_property
    def _findings_by_place(self) -> dict[Place, list[Finding]]:
        found: dict[Place, list[Finding]] = {}
        for finding in self.findings:
            found.setdefault(Place.of_path(finding.path)[0], []).append(finding)
        return found

    def good(self, cn_code: object) -> Good | None:
        with suppress(LookupFailed):
            return self.reference.good(str(cn_code or ""))
        return None

    def material(self, name: object) -> Material | None:
        with suppress(LookupFailed):
            return self.reference.material(str(name or ""))
        return None

    @cached_property
    def goods(self) -> list[Good]:
        """What the installation makes."""
        codes = {entry.get("cn_code") for _, entry in self.entries_of("goods")}
        return [good for code in codes if (good := self.good(code))]

    def entries_of(self, list_name: str) -> list[tuple[Place, Data]]:
        return self._entries_by_list.get(list_name, [])

    @cached_property
    def _entries_by_list(self) -> dict[str, list[tuple[Place, Data]]]:
        found: dict[str, list[tuple[Place, Data]]] = {}
        for place, entry in links.entries(self.plain):
            found.setdefault(place.spec.name, []).append((place, entry))
        return found

    @cached_property
    def names(self) -> dict[str, str]:
        """What to call each id."""
        named = [(place, entry) for place, entry in links.entries(self.plain) if entry.get("id")]
        return {entry["id"]: self._own_name(entry) or words(entry["id"]) for _, entry in named} | links.RESERVED

    def name_of(self, key: object) -> str:
        return self.names.get(str(key), str(key))

    def label(self, place: Place) -> str:
        """What to call an entry."""
        if not place.steps:
            return optional_blocks()[place.block].title if place.block else "Report details"
        try:
            entry = place.entry(self.plain)
        except NotFound:
            entry = {}
        if not entry.get("name") and entry.get("source"):
            return self.name_of(entry["source"])
        if not entry.get("name") and entry.get("from") and entry.get("to"):
            return f"{self.name_of(entry['from'])} to {self.name_of(entry['to'])}"
        numbered = f"{place.spec.noun} {(place.steps[-1][1] or 0) + 1}"
        return self._own_name(entry) or words(entry.get("id") or numbered)

    def label_at(self, path: str) -> str:
        """What to call the place of a finding."""
        place, rest = Place.of_path(path)
        name = first_key(rest)
        title = spec.title if (spec := place.spec.child(name)) else words(name)
        if not place.steps:
            return "Report details" if name in ("", "reporting") else title
        return f"{self.label(place)}: {in_sentence(title)}" if title else self.label(place)

    def _own_name(self, entry: Data) -> str:
        material = self.material(entry["material"]) if "material" in entry else None
        good = self.good(entry["cn_code"]) if "cn_code" in entry else None
        is_nameless = entry.get("id", links.CODED).startswith(links.CODED)
        by_code = f"{good.category_name} {format_cn_code(good.cn_code)}" if good and is_nameless else ""
        return entry.get("name") or (material.name if material else by_code) or entry.get("declarant_eori", "")

    def url_of(self, place: Place) -> str:
        return f"{self.url}/edit/{place.address}"


def plain(raw: Data) -> Data:
    """A split that still lacks an amount is absent for the calculation, but the forms show its lines."""
    read = read_activity(raw).data.model_dump(mode="json", by_alias=True, exclude_unset=True, exclude_none=True)
    stored = dict(links.entries(raw))
    for place, entry in links.entries(read):
        for name, value in stored.get(place, {}).items():
            if is_open_split(name, value):
                entry[name] = {str(key).strip(): _plain_part(str(part or "").strip()) for key, part in value.items()}
    return read


def _plain_part(part: str) -> str:
    return part.lower() if part.lower() in ("", REST) else str(parse_quantity(part))
