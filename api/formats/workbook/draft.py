"""The activity data while it is filled in from a workbook, with the questions that this raises."""

import re
import unicodedata
from decimal import Decimal
from typing import Any

from api.formats.workbook.cells import SPREADSHEET, Figure
from api.formats.workbook.record import Question
from domain.activity.reading import read_activity
from domain.activity.values import NON_CBAM, OUTSIDE, REST
from domain.drafts.entries import Entry, entry_paths, field_path
from domain.numbers import fixed

_SPOKEN = {
    "cn_code": "CN code",
    "ncv": "net calorific value",
    "used_in": "place of use",
    "direct": "direct value",
    "indirect": "indirect value",
    "emissions": "amount",
    "electricity": "electricity consumption",
}


def written(value: Decimal, unit: str = "") -> str:
    return f"{fixed(value.normalize(SPREADSHEET))} {unit}".rstrip()


class Draft:
    def __init__(self, year: int) -> None:
        self.data: dict[str, Any] = {"format": 1, "year": year}
        self.questions: list[Question] = []
        self.notes: list[str] = []
        self._ids = {NON_CBAM, OUTSIDE, REST}
        self._origins: dict[tuple[str | None, str], str] = {}

    def add(self, owner: Entry, list_name: str, name: str, id_from: str | None = None) -> Entry:
        """A new entry at the end of one of the owner's lists."""
        entry = {"id": self._new_id(id_from or name, list_name), "name": name}
        owner.setdefault(list_name, []).append(entry)
        return entry

    def put(self, entry: Entry, field: str, value: object, place: str) -> None:
        """Fill a field, such as `actual.direct`, and remember the cell that it came from."""
        block, name = _block_of(entry, field)
        block[name] = value
        self._origins[entry.get("id"), field] = place

    def copy(self, entry: Entry, field: str, figure: Figure, unit: str = "", *, needed: bool = False) -> None:
        """Fill a field from a cell, or ask for it if the cell is unreadable, or is blank and `needed`."""
        if figure.problem:
            self.ask_again(entry, field, figure.place, figure.problem)
        elif not figure.blank:
            self.put(entry, field, written(figure.value, unit), figure.place)
        elif needed:
            self.ask_again(entry, field, figure.place, "it is empty")

    def ask(self, entry: Entry, field: str, message: str, given: dict[str, str | None] | None = None) -> None:
        self.questions.append(Question(entry=entry.get("id"), field=field, message=message, given=given or {}))

    def ask_again(self, entry: Entry, field: str, place: str, problem: str) -> None:
        """Ask for a value that its cell should have given."""
        name = field.rpartition(".")[2]
        what = _SPOKEN.get(name, name.replace("_", " "))
        of = f" of '{entry['name']}'" if "name" in entry else ""
        message = f"What is the {what}{of}? {place} cannot be used: {problem.removesuffix('.')}."
        self.questions.append(Question(entry=entry.get("id"), field=field, message=message, cell=place))

    def ask_for_malformed(self) -> None:
        """Turn each value that the activity data does not accept into a question, so that the draft can be saved."""
        faults = {fault.path: fault.message for fault in read_activity(self.data).faults}
        entries = entry_paths(self.data)
        for (entry_id, field), place in self._origins.items():
            path, entry = entries[entry_id]
            if problem := faults.get(field_path(path, field)):
                block, name = _block_of(entry, field)
                del block[name]
                self.ask_again(entry, field, place, problem)

    def _new_id(self, name: str, list_name: str) -> str:
        plain = unicodedata.normalize("NFKD", name.casefold().replace("ı", "i"))
        words = re.findall(r"[a-z0-9]+", re.sub(r"[\u0300-\u036f]", "", plain))
        stem = "_".join(words)[:40].rstrip("_")
        if not stem[:1].isalpha():
            stem = f"{list_name}_{stem}".rstrip("_")
        new, count = stem, 1
        while new in self._ids:
            count += 1
            new = f"{stem}_{count}"
        self._ids.add(new)
        return new


def _block_of(entry: Entry, field: str) -> tuple[Entry, str]:
    *blocks, name = field.split(".")
    for block in blocks:
        entry = entry.setdefault(block, {})
    return entry, name
