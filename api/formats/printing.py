"""The wording that the HTML, PDF and XLSX of a document share: values as text, and the lines of the cover."""

import re
from datetime import date

from domain.documents.model import NOT_PROVIDED, Column, Document, Figure, Value

NO_BREAK_SPACE = "\u00a0"
# Many readers would take 111.300 for a hundred and eleven thousand.
DECIMAL_MARK = "The point is the decimal mark."

# Control characters are not allowed in XML or PDF/A, and direction overrides would reorder the text around a name.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("", text)


def grouped(digits: str) -> str:
    """Thousands set apart by spaces from five digits on, which no reader takes for a decimal mark."""
    whole, dot, decimals = digits.partition(".")
    if len(whole.lstrip("-")) > 4:
        whole = re.sub(r"(?<=\d)(?=(\d{3})+$)", NO_BREAK_SPACE, whole)
    return whole + dot + decimals


def text_of(value: Value) -> str:
    if value is None:
        return NOT_PROVIDED
    if isinstance(value, Figure):
        return f"{grouped(value.value)} {value.unit}" if value.unit else grouped(value.value)
    return printable(value)


def heading_of(column: Column) -> str:
    return printable(f"{column.label} ({column.unit})" if column.unit else column.label)


def full_title(document: Document) -> str:
    return printable(", ".join(str(part) for part in (document.title, document.installation, document.year) if part))


def status_line(document: Document) -> str:
    stamp = document.stamp
    return f"Version {stamp.version} · {stamp.status_text}" if stamp.version else stamp.status_text


def day_of(document: Document) -> date | None:
    """The date that goes into a file's properties, so that the same version gives the same file."""
    stamp = document.stamp
    return (stamp.verification and stamp.verification.issued) or stamp.submitted


def cover(document: Document) -> list[tuple[str, str]]:
    """Whose document this is, and of which version."""
    stamp, opinion = document.stamp, document.stamp.verification
    lines = [
        ("Operator", document.operator),
        ("Installation", document.installation),
        ("Reporting year", document.year),
        ("Status", stamp.status_text),
        ("Version", stamp.version),
        ("Submitted", stamp.submitted),
        ("Opinion", opinion and opinion.opinion.capitalize()),
        ("Verifier", opinion and opinion.verifier),
        ("Verification report", opinion and opinion.reference),
        ("Opinion issued", opinion and opinion.issued),
        ("Report", stamp.report_id),
        ("SHA-256", stamp.sha256),
    ]
    return [(label, printable(str(value))) for label, value in lines if value]
