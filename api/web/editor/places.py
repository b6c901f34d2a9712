"""Where an entry stands in the document, and how it is found again after a colleague's change."""

import hashlib
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from api.services.errors import NotFound
from api.web.editor.specs import Spec, document_page, optional_blocks

Data = dict[str, Any]
DETAILS_ADDRESS = "details"
_BY_ID = "id-"
_STEP = re.compile(r"\.?([a-z0-9_]+)\[([0-9]{1,6})\]")


@dataclass(frozen=True)
class Place:
    """An entry with a page of its own, as the lists and indexes that lead to it.

    Without steps it is the document itself: its details, or one optional `block`. A last index of None is an entry
    that is yet to be added.
    """

    steps: tuple[tuple[str, int | None], ...] = ()
    block: str = ""

    @classmethod
    def of_address(cls, address: str) -> "Place":
        """From `processes/0/goods/new`."""
        if address in (DETAILS_ADDRESS, *optional_blocks()):
            return cls(block="" if address == DETAILS_ADDRESS else address)
        parts, place = address.split("/"), cls()
        if not re.fullmatch(r"(\w+/[0-9]{1,6}/)*\w+/([0-9]{1,6}|new)", address):
            raise NotFound
        for name, index in zip(parts[::2], parts[1::2], strict=True):
            if not ((spec := place.spec.child(name)) and spec.paged):
                raise NotFound
            place = place.at(name, None if index == "new" else int(index))
        return place

    @classmethod
    def of_path(cls, path: str) -> tuple["Place", str]:
        """The page that a finding's path lies on, and the rest of the path."""
        first = first_key(path)
        place = cls(block=first if first in optional_blocks() else "")
        while (step := _STEP.match(path)) and (spec := place.spec.child(step[1])) and spec.paged:
            place, path = place.at(step[1], int(step[2])), path[step.end() :]
        return place, path.removeprefix(".")

    def at(self, name: str, index: int | None = None) -> "Place":
        return Place((*self.steps, (name, index)))

    @property
    def parent(self) -> "Place":
        return Place(self.steps[:-1])

    @property
    def is_new(self) -> bool:
        return bool(self.steps) and self.steps[-1][1] is None

    @property
    def spec(self) -> Spec:
        spec = document_page(self.block)
        for name, _ in self.steps:
            spec = spec.child(name) or spec
        return spec

    @property
    def path(self) -> str:
        return ".".join(f"{name}[{index}]" for name, index in self.steps)

    @property
    def address(self) -> str:
        steps = (f"{name}/{'new' if index is None else index}" for name, index in self.steps)
        return "/".join(steps) or self.block or DETAILS_ADDRESS

    def entry(self, data: Data) -> Data:
        """Raises NotFound if the document has none here. A new entry is empty."""
        for name, index in self.steps:
            entries = data.get(name) or []
            if index is not None and index >= len(entries):
                raise NotFound("This entry is no longer in the report. A colleague may have removed it.")
            data = {} if index is None else entries[index]
        return data

    def siblings(self, data: Data) -> list[Data]:
        """The list that holds it, made if it is absent."""
        holder, name = self.parent.entry(data), self.spec.name
        holder[name] = holder.get(name) or []
        entries: list[Data] = holder[name]
        return entries

    def children(self, name: str, data: Data) -> Iterator[tuple["Place", Data]]:
        for index, entry in enumerate(self.entry(data).get(name) or ()):
            yield self.at(name, index), entry

    def alone(self, entry: Data) -> Data:
        """A document that holds nothing but this entry, first in each list."""
        for name, _ in reversed(self.steps):
            entry = {name: [entry]}
        return entry

    def fingerprint(self, data: Data) -> str:
        """Of the fields on its own page."""
        entry = self.entry(data)
        own = {spec.name: entry[spec.name] for spec in self.spec.asked if spec.name in entry}
        return _digest(own)

    def trail(self, data: Data) -> str:
        """What a form carries so that `found` can follow its entry when the lists have shifted."""
        places = [Place(self.steps[: depth + 1]) for depth in range(len(self.steps))]
        marks = (f"{place._identity(data)}:{len(place.siblings(data))}" for place in places if not place.is_new)
        return " ".join(marks)

    def found(self, trail: str, data: Data) -> "Place":
        """Where the entry stands now. One that was removed comes back as new; NotFound if its holder was."""
        place, marks = Place(block=self.block), [*trail.split(), *[""] * len(self.steps)]
        for (name, index), mark in zip(self.steps, marks, strict=False):
            if place.is_new:
                raise NotFound(f"A colleague has removed the {place.spec.noun} that this belongs to.")
            place = place.at(name, None if index is None else place._index_now(name, index, mark, data))
        return place

    def _index_now(self, name: str, index: int, mark: str, data: Data) -> int | None:
        identity, _, count = mark.partition(":")
        entries = [entry for _, entry in self.children(name, data)]
        same = [number for number in range(len(entries)) if self.at(name, number)._identity(data) == identity]
        if same:
            return index if index in same else same[0]
        # One without an id was changed where it stood, unless the list has grown or shrunk meanwhile.
        is_in_place = not identity.startswith(_BY_ID) and count == str(len(entries)) and index < len(entries)
        return index if is_in_place else None

    def _identity(self, data: Data) -> str:
        entry = self.entry(data)
        return _BY_ID + _digest(str(entry["id"])) if entry.get("id") else self.fingerprint(data)


def first_key(path: str) -> str:
    """`batches` of `batches[2].quantity`."""
    return path.partition(".")[0].partition("[")[0]


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:16]
