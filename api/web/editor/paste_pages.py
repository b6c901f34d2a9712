"""Pasting rows: the text, then which column is which, then all of the rows or none."""

from itertools import islice

from fastapi import APIRouter, Response

from api.formats.tables import TableError, pasted_sheet
from api.web.editor import links, pasting, questions, sections
from api.web.editor.controls import without_blanks
from api.web.editor.draft import Draft
from api.web.editor.entry_form import faults_of, put
from api.web.editor.numbers import as_mark
from api.web.editor.places import Data, Place
from api.web.editor.tailoring import options_of
from api.web.filters import Choice, in_sentence, plural
from api.web.visit import SignedIn

router = APIRouter(prefix="/reports/{report_id}/edit")
MAX_COLUMNS = 60
MAX_ERRORS = 30
# Often the same for every row, and so asked once if no column gives them.
_FOR_ALL = ("method", "kind", "used_in")


class Paste:
    def __init__(self, draft: Draft, new: Place) -> None:
        self.draft, self.new, self.visit, self.form = draft, new, draft.visit, draft.visit.form
        self.targets = {path: (label, spec) for path, label, spec in pasting.targets_of(new.spec)}
        self.headings: list[str] = []
        self.rows: list[tuple[int, list[str]]] = []
        self.questions: list[questions.Question] = []

    def read_rows(self) -> None:
        limit = self.visit.portal.settings.max_list_entries
        try:
            rows = list(islice(pasted_sheet(self.form.raw("rows")).rows(), limit + 2)) if self.form.text("rows") else []
        except TableError as error:
            return self.form.error("rows", str(error))
        if len(rows) < 2:
            return self.form.error("rows", "Paste a row of headings and at least one row below it.")
        width = max(len(cells) for _, cells in rows)
        if len(rows) > limit + 1 or width > MAX_COLUMNS:
            return self.form.error("rows", f"Paste at most {limit} rows of {MAX_COLUMNS} columns.")
        (_, headings), *self.rows = rows[pasting.heading_row([cells for _, cells in rows], self.new.spec) :]
        self.headings = [cell.strip() for cell in headings] + [""] * (width - len(headings))
        return None

    def save(self) -> str | None:
        """Add or update every row, and say what was done; or note the errors and change nothing."""
        columns = self._columns()
        changes = self._changes(columns) if not self.form.errors else []
        for column in columns.values():
            self.questions = self.questions or questions.about_numbers(self.form, column.numbers)
        if not self.form.errors:
            pairs = [(place.entry(self.draft.plain), entry) for place, entry in changes]
            self.questions += questions.about_entries(self.form, self.draft, self.new.spec.name, pairs)
        if self.form.errors:
            return None
        taken = links.ids_in(self.draft.raw) | {entry["id"] for _, entry in changes if "id" in entry}
        for place, entry in changes:
            put(self.draft, place, entry, taken)
        with self.form.catching():
            self.draft.save()
            added = sum(place.is_new for place, _ in changes)
            return f"{plural(added, 'row')} added, {len(changes) - added} updated."
        return None

    def _columns(self) -> dict[int, pasting.Column]:
        habit, answer = as_mark(self.visit.preference("decimal_mark")), as_mark(self.form.text(questions.DECIMAL_MARK))
        columns: dict[int, pasting.Column] = {}
        for index in range(len(self.headings)):
            if (path := self.form.text(f"column{index}")) not in self.targets:
                continue
            if any(column.path == path for column in columns.values()):
                self.form.error(f"column{index}", "Another column already fills this field.")
            unit = self.form.text(f"unit{index}")
            columns[index] = pasting.Column.of(path, self.targets[path][1], unit, self.draft, habit)
            columns[index].settle([cells[index] for _, cells in self.rows if index < len(cells)], answer)
        self._find_unit_columns(columns)
        if not columns:
            self.form.error("column0", "Choose the field of at least one column.")
        return columns

    def _find_unit_columns(self, columns: dict[int, pasting.Column]) -> None:
        by_choice = {pasting.UNIT_OF + column.path: column for column in columns.values()}
        for index in range(len(self.headings)):
            if not (chosen := self.form.text(f"column{index}")).startswith(pasting.UNIT_OF):
                continue
            if chosen not in by_choice:
                self.form.error(f"column{index}", "No column holds the numbers that these units belong to.")
            elif by_choice[chosen].unit_column is not None:
                self.form.error(f"column{index}", "Another column already gives these units.")
            else:
                by_choice[chosen].unit_column = index

    def _changes(self, columns: dict[int, pasting.Column]) -> list[tuple[Place, Data]]:
        """A row that has the name or id of an entry of this list updates that entry."""
        siblings = list(self.new.parent.children(self.new.spec.name, self.draft.plain))
        known: dict[tuple[str, str], Place] = {
            (key, one[key].casefold()): place for place, one in siblings for key in ("id", "name") if key in one
        }
        shared = {name: self.form.text(f"all_{name}") for name in _FOR_ALL if self.form.text(f"all_{name}")}
        own = {spec.name for spec in self.new.spec.asked}
        changes, problems, updated = [], [], set()
        for number, cells in self.rows:
            pasted, errors = pasting.entry_of(dict(enumerate(cells)), columns)
            if not pasted and not errors:
                continue
            if pasting.is_total(cells):
                errors.append(("name", "This looks like a line of totals. Take it out, or give it another name."))
            key = "id" if "id" in pasted else "name"
            place = known.get((key, pasted.get(key, "").casefold()), self.new)
            if not place.is_new and place in updated:
                errors.append((key, "An earlier row updates the same entry. Give each row its own name."))
            updated.add(place)
            stored = {name: value for name, value in without_blanks(place.entry(self.draft.raw)).items() if name in own}
            entry = shared | pasting.overlaid(stored, pasted) | ({"id": stored["id"]} if "id" in stored else {})
            problems += [(number, path, message) for path, message in (*errors, *faults_of(place, entry))]
            changes.append((place, entry))
        for number, path, message in problems[:MAX_ERRORS]:
            self.form.error(
                "rows", f"Row {number}, {self.targets[path][0] if path in self.targets else path}: {message}"
            )
        if len(problems) > MAX_ERRORS:
            self.form.error("rows", f"There are {len(problems) - MAX_ERRORS} more errors further down.")
        return changes

    def page(self) -> Response:
        spec = self.new.spec
        guesses = pasting.guesses(self.headings, spec)
        for_all = [
            (inner, [Choice(one.value, one.text) for one in options_of(inner, self.draft)])
            for name in _FOR_ALL
            if (inner := spec.child(name)) and name not in dict(guesses)
        ]
        usual = [one for one in spec.asked if one.name in self.targets and not one.folded and not one.applies]
        return self.visit.render(
            "editor/paste.html",
            paste=self,
            guesses=guesses,
            for_all=for_all,
            fields=[(path, label) for path, (label, _) in self.targets.items()],
            unit_fields=[
                (pasting.UNIT_OF + path, f"Unit of {in_sentence(label)}")
                for path, (label, inner) in self.targets.items()
                if inner.units
            ],
            usual=[f"{one.title} ({one.units[0]})" if one.widget == "quantity" else one.title for one in usual],
            **sections.frame(self.draft, sections.section_at(self.new)),
        )


@router.get("/{address:path}/paste")
def show_paste(visit: SignedIn, report_id: str, address: str) -> Response:
    draft = Draft(visit, report_id)
    if not draft.editable:
        return visit.redirect(draft.url)
    return Paste(draft, Place.of_address(f"{address}/new")).page()


@router.post("/{address:path}/paste")
def paste_rows(visit: SignedIn, report_id: str, address: str) -> Response:
    draft = Draft(visit, report_id)
    paste = Paste(draft, Place.of_address(f"{address}/new").found(visit.form.text("_trail"), draft.raw))
    paste.read_rows()
    # The columns are checked again whenever their headings have changed.
    is_mapped = paste.headings and visit.form.text("_headings") == "|".join(paste.headings)
    if not is_mapped or (done := paste.save()) is None:
        return paste.page()
    response = visit.redirect(sections.way_back(draft, paste.new), done)
    answer = visit.form.text(questions.DECIMAL_MARK)
    return visit.remember(response, "decimal_mark", answer) if as_mark(answer) else response
