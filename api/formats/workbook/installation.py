"""Who and when: the top of sheet A, and what sheet C says about the data."""

import re
from datetime import date
from decimal import Decimal

from api.formats.rows import DAY_ZERO
from api.formats.workbook.cells import Tab
from api.formats.workbook.draft import Draft
from api.formats.workbook.processes import country_code
from api.formats.workbook.template import Template
from domain.numbers import fixed, parse_number, rounded

_ADDRESS = {"street": "I21", "po_box": "I24", "postcode": "I23", "city": "I25"}
_REPRESENTATIVE = {"name": "I30", "email": "I31", "phone": "I32"}
_DEGREES = re.compile(
    r"""([-−+]?)([0-9]{1,3}(?:[.,][0-9]+)?)\s*[°º]?\s*(?:([0-9]{1,2}(?:[.,][0-9]+)?)\s*['′’]\s*)?"""
    r"""(?:([0-9]{1,2}(?:[.,][0-9]+)?)\s*(?:["″”]|'')\s*)?([NSEW]?)"""
)


def add_installation(draft: Draft, template: Template) -> None:
    tab, data = template.installation, draft.data
    address = {part: text for part, cell in _ADDRESS.items() if (text := tab.text(cell))}
    lines = [f"P.O. box {text}" if part == "po_box" else text for part, text in address.items()]
    fields = {
        "installation.name": ("I20", tab.text("I20") or tab.text("I19")),
        "installation.country": ("I26", _country(tab)),
        "installation.address": ("I21", ", ".join([*lines, tab.text("I26")]).strip(", ") if lines else ""),
        "installation.unlocode": ("I27", tab.text("I27").replace(" ", "").upper()),
        "installation.latitude": ("I28", _degrees(tab.text("I28"))),
        "installation.longitude": ("I29", _degrees(tab.text("I29"))),
    }
    for field, (cell, text) in fields.items():
        if text:
            draft.put(data, field, text, tab.place(cell))
    if not fields["installation.country"][1]:
        draft.ask_again(data, "installation.country", tab.place("I26"), "it is empty")
    _note_period(draft, tab)
    if template.version is None:
        draft.notes.append(
            "The workbook is not marked as version 2.1 or 2.1.1, but its sheets are laid out like theirs."
        )


def add_reporting(draft: Draft, template: Template) -> None:
    tab = template.installation
    representative = {part: text for part, cell in _REPRESENTATIVE.items() if (text := tab.text(cell))}
    reporting = {
        "economic_activity": tab.text("I22"),
        "data_quality": _data_quality(template.totals) if template.totals else "",
        "installation_address": {part: text for part, cell in _ADDRESS.items() if (text := tab.text(cell))},
        "representatives": [representative] if representative else [],
    }
    if any(reporting.values()):
        draft.data["reporting"] = {name: value for name, value in reporting.items() if value}
    if template.totals and any(template.totals.number(f"{column}26").stated for column in "HJK"):
        draft.notes.append(
            f"The totals typed in {template.totals.place('H26:K26')} are not used: emissions come from their sources."
        )


def _data_quality(tab: Tab) -> str:
    answers = {"Data": tab.text("H40"), "Quality assurance": tab.text("H42")}
    return " ".join(f"{label}: {text}." for label, text in answers.items() if text)


def _country(tab: Tab) -> str:
    """The name is the input. The code that the template looks up helps only with a name that is not known here."""
    name = tab.text("I26")
    code = country_code(name)
    return tab.shown("S26") or name if name and len(code) != 2 else code


def _degrees(text: str) -> str:
    """Decimal degrees from `16.69°`, `16,69 S` or `16°41'28"N`. Any other text is left for the reading to refuse."""
    parts = _DEGREES.fullmatch(text.upper())
    if parts is None:
        return text
    numbers = [parse_number((part or "0").replace(",", ".")[:20]) for part in parts.group(2, 3, 4)]
    degrees = sum((number / 60**place for place, number in enumerate(numbers)), Decimal(0))
    is_negative = parts[1] in ("-", "−") or parts[5] in ("S", "W")
    return fixed(rounded(-degrees if is_negative else degrees, 6))


def _note_period(draft: Draft, tab: Tab) -> None:
    year = draft.data["year"]
    start, end = (tab.text(cell).removesuffix(" 00:00:00") for cell in ("I9", "L9"))
    if not (_is_day(start, date(year, 1, 1)) and _is_day(end, date(year, 12, 31))):
        covers = f"covers {start} to {end}" if start and end else "does not say which period it covers"
        draft.notes.append(
            f"The workbook {covers} ({tab.place('I9:L9')}). The reporting period is the calendar year {year} "
            "(Art. 7), so the quantities must be that year's."
        )


def _is_day(text: str, day: date) -> bool:
    """For a year's first or last day, whose parts mean the same in any order."""
    month = "jan" if day.month == 1 else "dec"
    numbers = sorted(int(digits) for digits in re.findall(r"[0-9]+", text.casefold().replace(month, f" {day.month} ")))
    return numbers in (sorted([day.year, day.month, day.day]), [(day - DAY_ZERO).days])
