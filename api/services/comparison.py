"""What changed between two versions of a report: in the figures, the data and the files."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from api.services.caller import Caller, Scope
from api.services.errors import Conflict
from api.services.fields import View
from api.services.portal import Portal
from api.services.reference import current_reference
from api.services.report_access import Status, own_report
from api.services.report_inputs import inputs_of
from api.services.report_views import Report
from api.services.reports import get_report
from domain.materiality import FIGURES, deviation, figure_of
from domain.numbers import Fixed


class FigureChange(View):
    good: str
    figure: str
    """`embedded_emissions` or `free_allocation`, per tonne (electricity: per kWh)."""
    before: Fixed | None
    after: Fixed | None
    share: Fixed | None = None
    """The change as a fraction of `before`."""
    material: bool | None = None
    """Whether that reaches the materiality level of 5 %. Null if either version lacks the figure."""


class DataChange(View):
    path: str
    """In the later version, or in the earlier one if its entry was removed."""
    entry: str | None
    """The id of the entry that holds the value."""
    before: str | None
    after: str | None


class FileChange(View):
    name: str
    change: str
    """`added`, `removed` or `replaced`."""


class Comparison(View):
    from_version: int
    to_version: int
    figures: list[FigureChange]
    """Of every good, changed or not."""
    data: list[DataChange]
    files: list[FileChange]
    tables: list[str]
    """The reference tables whose version differs."""


def compare(
    portal: Portal, caller: Caller, report_id: str, from_version: int | None = None, to_version: int | None = None
) -> Comparison:
    """By default, the newest version that the caller may see against the one before it."""
    after = get_report(portal, caller, report_id, to_version)
    from_version = from_version or next((each.number for each in after.versions if each.number < after.version), None)
    if from_version is None:
        raise Conflict("There is no earlier version to compare this one with.", "no_earlier_version")
    before = get_report(portal, caller, report_id, from_version)
    old, new = before.result.versions.tables, after.result.versions.tables
    return Comparison(
        from_version=before.version,
        to_version=after.version,
        figures=list(_figures(before, after)),
        data=list(_changes(_complete(portal, caller, before), _complete(portal, caller, after), "", None)),
        files=list(_files(before, after)),
        tables=[name for name in old | new if old.get(name) != new.get(name)],
    )


def _complete(portal: Portal, caller: Caller, report: Report) -> dict[str, Any]:
    """A draft's data as it would be frozen, so that what the portal fills in does not show as removed."""
    if report.status != Status.DRAFT:
        return report.data
    reference = current_reference(portal)
    with portal.db.read() as session:
        row = own_report(session, caller, report.id, Scope.REPORTS_READ)
        return inputs_of(session, row, report.data, reference).data


def _figures(before: Report, after: Report) -> Iterator[FigureChange]:
    old, new = ({good.id: good for good in report.result.goods} for report in (before, after))
    for good in new | old:
        for figure in FIGURES:
            was, now = (figure_of(goods[good], figure) if good in goods else None for goods in (old, new))
            change = FigureChange(good=good, figure=figure, before=was, after=now)
            if was is not None and now is not None:
                size = deviation(good, figure, was, now)
                change.share, change.material = size.share, size.material
            yield change


def _files(before: Report, after: Report) -> Iterator[FileChange]:
    old, new = ({file.name: file.sha256 for file in report.files} for report in (before, after))
    for name in sorted(old | new):
        if old.get(name) != new.get(name):
            yield FileChange(name=name, change="added" if name not in old else "replaced" if name in new else "removed")


def _changes(before: object, after: object, path: str, entry: str | None) -> Iterator[DataChange]:
    if before == after:
        return
    if isinstance(before, dict | None) and isinstance(after, dict | None):
        old, new = before or {}, after or {}
        own_id = _text(new.get("id") or old.get("id"))
        for name in new | old:
            yield from _changes(old.get(name), new.get(name), f"{path}.{name}".removeprefix("."), own_id or entry)
    elif isinstance(before, list | None) and isinstance(after, list | None):
        old, new = _by_identity(before or []), _by_identity(after or [])
        for key in new | old:
            index = (new.get(key) or old[key])[0]
            was, now = (entries[key][1] if key in entries else None for entries in (old, new))
            yield from _changes(was, now, f"{path}[{index}]", entry)
    elif _text(before) != _text(after):
        yield DataChange(path=path, entry=entry, before=_text(before), after=_text(after))


def _by_identity(entries: list[Any]) -> dict[Any, tuple[int, Any]]:
    """Entries are matched by their id, so that inserting one does not show all after it as changed."""
    keyed: dict[Any, tuple[int, Any]] = {}
    seen: Counter[str | None] = Counter()
    for index, entry in enumerate(entries):
        name = _text(entry.get("id") or entry.get("source")) if isinstance(entry, dict) else None
        seen[name] += 1
        keyed[name, seen[name]] = index, entry
    return keyed


def _text(value: object) -> str | None:
    return value if value is None or isinstance(value, str) else json.dumps(value, ensure_ascii=False)
