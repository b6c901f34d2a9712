"""Long lists of entries, a page at a time. Each list of a section has a query parameter of its own."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from api.web.editor.draft import Draft
from api.web.editor.places import Data, Place

PER_PAGE = 50


class PageLink(NamedTuple):
    number: int
    url: str
    errors: int


@dataclass(frozen=True)
class Part:
    """The entries on the current page. `pages` is empty if all fit on one."""

    entries: list[tuple[Place, Data]]
    number: int
    pages: list[PageLink]
    first: int
    total: int


def part_of(draft: Draft, holder: Place, name: str) -> Part:
    entries = list(holder.children(name, draft.plain))
    parts = [entries[start : start + PER_PAGE] for start in range(0, len(entries), PER_PAGE)] or [[]]
    parameter = _parameter(holder, name)
    asked = draft.visit.query(parameter)
    number = min(int(asked), len(parts)) if re.fullmatch("[1-9][0-9]{0,5}", asked) else 1
    pages = [
        PageLink(each, draft.visit.url_with(**{parameter: each}), _errors(draft, part))
        for each, part in enumerate(parts if len(parts) > 1 else (), 1)
    ]
    return Part(parts[number - 1], number, pages, (number - 1) * PER_PAGE + 1, len(entries))


def pages_of(draft: Draft, place: Place) -> dict[str, int]:
    """The query that shows this entry in its section. A new entry comes last."""
    query, holder = {}, Place()
    for name, index in place.steps:
        position = max(len(holder.entry(draft.raw).get(name) or ()) - 1, 0) if index is None else index
        if position >= PER_PAGE:
            query[_parameter(holder, name)] = position // PER_PAGE + 1
        holder = holder.at(name, index)
    return query


def _parameter(holder: Place, name: str) -> str:
    return f"{holder.address.replace('/', '-')}-{name}" if holder.steps else name


def _errors(draft: Draft, entries: list[tuple[Place, Data]]) -> int:
    return sum(finding.severity == "error" for place, _ in entries for finding in draft.findings_at(place))
