"""The questions of an import that are still open, each as a finding at the field that answers it."""

from collections.abc import Mapping
from typing import Any

from api.formats.workbook.record import Question, Record
from domain.activity.values import read_evidence
from domain.drafts.entries import Entry, entry_paths, field_path
from domain.findings import Finding, in_order
from domain.result import Result

# Fields that answer a question as well as the one that it asks for.
_INSTEAD = {
    "quantity": ("stock", "batches", "readings", "cement_deliveries"),
    "ncv": ("material",),
    "emission_factor": ("material", "carbon_content", "composition"),
    "carbon_content": ("material", "emission_factor"),
    "mass": ("series",),
    "cn_code": ("summary_id",),
    "country": ("summary_id",),
    "actual.verification": ("summary_id",),
}


def open_questions(record: Record, data: Mapping[str, Any], result: Result) -> list[Finding]:
    """A question is an error where the calculation cannot do without its answer, and a warning otherwise."""
    entries = entry_paths(dict(data))
    errors = {finding.path: finding for finding in result.errors}
    findings: dict[str, Finding] = {}
    for question in record.questions:
        if question.entry not in entries or not _is_open(question, entries[question.entry][1]):
            continue
        path = field_path(entries[question.entry][0], question.field)
        findings.setdefault(
            path,
            Finding(
                code="workbook_cell_unreadable" if question.cell else "workbook_question",
                severity="error" if path in errors else "warning",
                path=path,
                message=question.message,
                basis=errors[path].basis if path in errors else "",
            ),
        )
    return in_order(findings.values())


def _is_open(question: Question, entry: Entry) -> bool:
    if any(_is_filled(entry, field) for field in (question.field, *_INSTEAD.get(question.field, ()))):
        return False
    return all(
        _is_filled(entry, field) if value is None else _squeezed(entry.get(field)) == _squeezed(value)
        for field, value in question.given.items()
    )


def _squeezed(value: object) -> str:
    return str(value).replace(" ", "")


def _is_filled(entry: Entry, field: str) -> bool:
    value: Any = entry
    for name in field.split("."):
        value = value.get(name) if isinstance(value, Mapping) else None
    if field.endswith("evidence"):
        try:
            return bool(read_evidence(value))
        except ValueError:
            return False
    return _holds_something(value)


def _holds_something(value: object) -> bool:
    if isinstance(value, Mapping | list):
        return any(map(_holds_something, value.values() if isinstance(value, Mapping) else value))
    return value is not None and bool(str(value).strip())
