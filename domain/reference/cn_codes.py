"""CN codes as people write them, and plain words for what they cover."""

import csv
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from functools import cache, lru_cache

from domain.reference.errors import UnknownGood
from domain.reference.tables import DATA, packaged_editions

ELECTRICITY = "27160000"
_SHOWN_CANDIDATES = 15
_SHAPE = "A CN code has 8 digits, such as 7318 15 88, or 10 as a TARIC code."


def parse_cn_code(value: object) -> str:
    """The 8 digits of a CN code or the 10 of a TARIC code. Whether it is a CBAM good is `Reference.good`'s to say."""
    digits = code_digits(value)
    if len(digits) < 8:
        raise too_short(digits, (row["cn_code"] for row in packaged_editions()["cn_codes"].rows))
    return digits


def code_digits(value: object) -> str:
    """The digits of a whole code or of its beginning."""
    if isinstance(value, bool) or not isinstance(value, str | int | float | Decimal):
        raise UnknownGood(_SHAPE, code="cn_code_invalid")
    if isinstance(value, int) and abs(value) >= 10**10:
        raise UnknownGood(_SHAPE, code="cn_code_invalid")
    text = unicodedata.normalize("NFKC", str(value)).strip().lstrip("'")
    # A spreadsheet turns 73181588 into 73181588.0, while 7318.15.00 keeps its zeros.
    text = re.sub(r"^(\d{8}|\d{10})[.,]0+$", r"\1", text)
    digits = re.sub(r"[\s.\-\u200b\ufeff]", "", text)
    if not re.fullmatch(r"[0-9]{1,8}|[0-9]{10}", digits) or text.startswith("-"):
        raise UnknownGood(f"{text[:40]!r} is not a CN code. {_SHAPE}", code="cn_code_invalid")
    return digits


def too_short(digits: str, known: Iterable[str]) -> UnknownGood:
    """The error for a heading or subheading, with the CBAM goods under it."""
    candidates = tuple(code for code in known if code.startswith(digits))
    hint = f"It covers {listed(candidates)}." if candidates else "No CBAM good begins with these digits."
    message = f"Eight digits are needed, and {format_cn_code(digits)} has {len(digits)}. {hint}"
    return UnknownGood(message, code="cn_code_incomplete", candidates=candidates)


def listed(codes: tuple[str, ...]) -> str:
    """Codes for a message, cut short where there are many."""
    shown = ", ".join(format_cn_code(code) for code in codes[:_SHOWN_CANDIDATES])
    return shown if len(codes) <= _SHOWN_CANDIDATES else f"{shown} and {len(codes) - _SHOWN_CANDIDATES} more"


def format_cn_code(digits: str) -> str:
    """`7318 15 88`, as the nomenclature prints it."""
    return " ".join(part for part in (digits[:4], digits[4:6], digits[6:8], digits[8:]) if part)


@lru_cache(maxsize=1024)
def describe(digits: str) -> str:
    """A short description, from the heading down. It is a help for finding a code, not the legal text."""
    return ": ".join(row["description"] for row in _descriptions_of(digits))


def search_words(digits: str) -> str:
    """Trade names under which people look for the code."""
    return " ".join(row["also"] for row in _descriptions_of(digits))


def _descriptions_of(digits: str) -> list[dict[str, str]]:
    rows = _descriptions()
    return [rows[digits[:length]] for length in range(4, len(digits) + 1) if digits[:length] in rows]


@cache
def _descriptions() -> dict[str, dict[str, str]]:
    with (DATA / "descriptions.csv").open(encoding="utf-8", newline="") as file:
        return {row["code"]: row for row in csv.DictReader(file, restval="")}
