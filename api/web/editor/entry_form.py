"""One entry's form: shown, read back, checked and saved."""

from dataclasses import replace

from fastapi import Response

from api.web.editor import links, questions
from api.web.editor.answers import answers
from api.web.editor.controls import ENTRY, Exchange, without_blanks
from api.web.editor.draft import Draft, plain
from api.web.editor.fields import fields_of, flag
from api.web.editor.numbers import Numbers, as_mark
from api.web.editor.places import Data, Place
from api.web.editor.sections import frame, next_to_complete, section_at, section_of_finding, way_back
from api.web.editor.tailoring import Scene
from api.web.forms import WHOLE_FORM
from domain.activity.reading import read_activity
from domain.activity.values import REST
from domain.drafts.entries import id_of

FORGET_MARK = "forget mark"


def faults_of(place: Place, entry: Data) -> list[tuple[str, str]]:
    """An entry's malformed values, each with its path within the entry."""
    prefix = Place(tuple((name, 0) for name, _ in place.steps)).path
    faults = read_activity(place.alone(entry)).faults
    return [(fault.path.removeprefix(prefix).removeprefix("."), fault.message) for fault in faults]


def put(draft: Draft, place: Place, entry: Data, taken: set[str]) -> None:
    """Write an entry's own fields into the document. It keeps its id, or gets one that is not `taken`."""
    stored = place.entry(draft.raw)
    old_id = id_of(stored)
    if place.steps:
        entry = {"id": entry.get("id") or old_id or links.new_id(place.spec, entry, taken), **entry}
    asked = {spec.name for spec in place.spec.asked}
    for name in asked & stored.keys() - entry.keys():
        del stored[name]
    stored.update(entry)
    if place.is_new:
        place.siblings(draft.raw).append(stored)
    elif old_id and old_id != entry["id"]:
        links.rename(draft.raw, old_id, entry["id"])


class EntryForm:
    def __init__(self, draft: Draft, place: Place, uploaded: dict[str, list[str]] | None = None) -> None:
        self.draft, self.visit, self.form = draft, draft.visit, draft.visit.form
        self.place = place.found(self.form.text("_trail"), draft.raw) if self.form.sent else place
        self.was_removed = self.place.is_new and not place.is_new
        self.stored = self.place.entry(draft.plain)
        self.seen = self.form.text("_seen") or self.place.fingerprint(draft.raw)
        self.habit = self.form.text("_habit") if self.form.sent else self.visit.preference("decimal_mark")
        if self.form.text("_do") == FORGET_MARK:
            self.habit = ""
        self.io = Exchange(self.form, Numbers(as_mark(self.habit)), uploaded or {})
        self.state = ENTRY.show(self.place.spec, self.stored or self._suggested(), self.io)
        if self.form.sent:
            self.state = ENTRY.take(self.place.spec, "", self.io)
        self.questions: list[questions.Question] = []
        self.differences: list[tuple[str, str, str]] = []

    def _suggested(self) -> Data:
        """In a plant with one process and no energy unit, that is where things are used."""
        places = [*self.draft.entries_of("processes"), *self.draft.entries_of("energy_units")]
        return {"used_in": {places[0][1]["id"]: REST}} if self.place.is_new and len(places) == 1 else {}

    def save(self) -> Data | None:
        """The entry as it was saved, or None if the form has errors or questions now."""
        entry = self._read()
        if not self.io.errors:
            self.questions += questions.about_entries(
                self.form, self.draft, self.place.spec.name, [(self.stored, entry)]
            )
        if self.io.errors or self.form.errors or self._would_overwrite(entry):
            return None
        put(self.draft, self.place, entry, links.ids_in(self.draft.raw))
        with self.form.catching():
            self.draft.save()
            return entry
        return None

    def _read(self) -> Data:
        spec, numbers = self.place.spec, self.io.numbers
        ENTRY.read(spec, self.state, "", replace(self.io, errors=[]))
        numbers.settle(as_mark(self.form.text(questions.DECIMAL_MARK)))
        entry: Data = ENTRY.read(spec, self.state, "", self.io) or {}
        self.io.errors += faults_of(self.place, entry)
        if entry.get("id") not in (None, self.stored.get("id")) and entry["id"] in links.ids_in(self.draft.raw):
            self.io.errors.append(("id", "Another entry has this short name, or it is reserved. Choose another."))
        tidy: Data = without_blanks(entry)
        if self.place.is_new and not tidy and not self.io.errors:
            self.io.errors.append(("name", "Enter a name, or fill in another field."))
        self.questions += questions.about_numbers(self.form, numbers)
        return tidy

    def _would_overwrite(self, entry: Data) -> bool:
        """Warn once of a colleague's change to this entry. Saving again then goes ahead."""
        now = self.place.fingerprint(self.draft.raw)
        if now == self.seen:
            return False
        self.seen, self.form.status = now, 409
        if self.was_removed:
            self.form.error(WHOLE_FORM, "A colleague removed or renamed this meanwhile. Save again to add it anew.")
            return True
        first = Place(tuple((name, 0) for name, _ in self.place.steps))
        theirs, mine = self._in_words(self.stored), self._in_words(first.entry(plain(self.place.alone(entry))))
        self.differences = [
            (label, theirs.get(label, ""), mine.get(label, ""))
            for label in theirs | mine
            if theirs.get(label) != mine.get(label)
        ]
        if self.differences:
            self.form.error(WHOLE_FORM, "A colleague changed this while you were editing. Nothing has been saved yet.")
        return bool(self.differences)

    def _in_words(self, entry: Data) -> dict[str, str]:
        return {"Name": entry.get("name", ""), **dict(answers(self.place.spec, entry, self.draft))}

    def page(self) -> Response:
        place, draft = self.place, self.draft
        fields = fields_of(place.spec, "", Scene(draft, place, self.state, self.state))
        flag(fields, self.io.action.partition(" ")[2].partition(" ")[0])
        for path, message in self.io.errors:
            self.form.error(flag(fields, path), message)
        for name in self.form.errors:
            flag(fields, name)
        general = []
        # Findings are about the saved values, so they would mislead beside the errors of newly typed ones.
        for finding in () if self.form.errors else draft.findings_at(place):
            if name := flag(fields, Place.of_path(finding.path)[1]):
                self.form.notes.setdefault(name, []).append(finding)
            elif place.steps or section_of_finding(finding) is section_at(place):
                general.append(finding)
        context = {**frame(draft, section_at(place)), "place": place, "back": way_back(draft, place)}
        context["has_next"] = next_to_complete(draft, place) is not None
        page = self.visit.render("editor/entry.html", None, editor=self, fields=fields, general=general, **context)
        return self.remembering(page)

    def remembering(self, response: Response) -> Response:
        answer = self.form.text(questions.DECIMAL_MARK)
        if self.io.action == FORGET_MARK:
            return self.visit.remember(response, "decimal_mark", "")
        return self.visit.remember(response, "decimal_mark", answer) if as_mark(answer) else response
