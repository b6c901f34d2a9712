"""Exact decimals: reading them as people write them, carrying what is unknown, and rounding once on the way out."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import AbstractContextManager
from decimal import ROUND_HALF_UP, Context, Decimal, localcontext
from typing import Annotated, Literal

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

DecimalMark = Literal[".", ","]

MAX_DIGITS = 30
MAX_EXPONENT = 30
ZERO = Decimal(0)
ONE = Decimal(1)
# A figure that cannot be worked out. It passes through arithmetic, so whatever depends on it is unknown too.
UNKNOWN = Decimal("NaN")

_WORKING = Context(prec=50)
# The last digits of a quotient are noise, and must not decide which way an exact half is rounded.
_SETTLED = Context(prec=40)
_NOISE = Decimal("1e-30")
_PRINTING = Context(prec=1000, rounding=ROUND_HALF_UP)

_SIGNS = str.maketrans({"−": "-", "－": "-", "＋": "+", "，": ",", "．": ".", "٫": ".", "٬": " ", "’": " ", "'": " "})
_PLAIN = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
_PARTS = re.compile(r"([+-]?) ?([0-9., ]*[0-9][0-9., ]*)(?:[eE]([+-]?[0-9]{1,9}))?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
# Groups of three, or the Indian way: 12,34,567.
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([., ])(?:[0-9]{3}\1)*[0-9]{3}|[1-9][0-9]?([, ])(?:[0-9]{2}\2)+[0-9]{3}")


class AmbiguousNumber(ValueError):
    """A number such as 1,500, which is 1500 or 1.5 depending on who wrote it."""


def exact() -> AbstractContextManager[Context]:
    """The precision at which every figure is computed."""
    return localcontext(_WORKING)


def quoted(value: object) -> str:
    """A user's value as it can stand in a message: short, and free of characters that cannot be stored."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(value)[:61])
    return f"'{text[:60]}…'" if len(text) > 60 else f"'{text}'"


def plain_digits(text: str) -> str:
    """ASCII digits, signs and single spaces. Superscripts stay as they are: 10³ is not 103."""
    if not text.isascii():
        text = "".join(str(unicodedata.decimal(letter, letter)) for letter in text)
    return " ".join(text.translate(_SIGNS).split())


def is_ambiguous(text: str) -> bool:
    """Whether only the writer's habit can tell a decimal mark from a thousands separator, as in 1,500 and 1.500."""
    return _AMBIGUOUS.fullmatch(plain_digits(text)) is not None


def decimal_mark_of(texts: Iterable[str]) -> DecimalMark | None:
    """The decimal mark that these numbers show, or None if they show none or both."""
    marks = {_mark_shown(plain_digits(text)) for text in texts} - {None}
    return marks.pop() if len(marks) == 1 else None


def _mark_shown(text: str) -> DecimalMark | None:
    parts = _PARTS.fullmatch(text)
    if parts is None or _AMBIGUOUS.fullmatch(text):
        return None
    last = max(parts[2].rfind("."), parts[2].rfind(","))
    if last < 0:
        return None
    is_dot, is_repeated = parts[2][last] == ".", parts[2].count(parts[2][last]) > 1
    return "." if is_dot != is_repeated else ","


def parse_number(text: str, decimal_mark: DecimalMark | None = None) -> Decimal:
    """Read a number, or raise ValueError saying why not.

    `decimal_mark` settles only the ambiguous spellings. Without it 1.500 is 1.5, and 1,500 is refused.
    """
    if len(text) > 20 * MAX_DIGITS:
        raise ValueError(f"{quoted(text)} is too long: a number has at most {MAX_DIGITS} digits.")
    if decimal_mark != "," and _PLAIN.fullmatch(text):
        return _within_limits(Decimal(text), text)
    cleaned = plain_digits(text)
    parts = _PARTS.fullmatch(cleaned)
    if parts is None:
        raise ValueError(f"{quoted(text)} is not a number. Write it in digits, such as 1234.5.")
    if decimal_mark is None and "," in cleaned and _AMBIGUOUS.fullmatch(cleaned):
        readings = f"{cleaned.replace(',', '')} or {cleaned.replace(',', '.')}"
        raise AmbiguousNumber(f"{quoted(text)} is ambiguous: it can mean {readings}. Write one of these.")
    whole, _, fraction = parts[2].strip().partition(_mark_shown(cleaned) or decimal_mark or ".")
    if not re.fullmatch(r"[0-9]*", fraction) or not (whole == "" or whole.isdigit() or _GROUPED.fullmatch(whole)):
        raise ValueError(f"{quoted(text)} is not a number: its separators do not form groups of thousands.")
    digits = re.sub(r"[., ]", "", whole) or "0"
    return _within_limits(Decimal(f"{parts[1]}{digits}.{fraction}e{parts[3] or 0}"), text)


def _within_limits(number: Decimal, text: str) -> Decimal:
    if len(number.as_tuple().digits) > MAX_DIGITS:
        raise ValueError(f"{quoted(text)} is too long: a number has at most {MAX_DIGITS} digits.")
    if abs(number.adjusted()) > MAX_EXPONENT:
        raise ValueError(f"{quoted(text)} is out of range: the exponent of a number is at most ±{MAX_EXPONENT}.")
    return number if number else number.copy_abs()


def as_number(value: object) -> Decimal:
    """A number from a document, whichever type its reader gave it."""
    if isinstance(value, bool) or not isinstance(value, str | int | float | Decimal):
        raise ValueError("A number is needed here.")
    return parse_number(repr(value) if isinstance(value, float) else str(value))


def known(*figures: Decimal) -> bool:
    return not any(figure.is_nan() for figure in figures)


def exceeds(figure: Decimal, limit: Decimal) -> bool:
    """Whether both are known and the figure is really above the limit, not just by the noise of a quotient."""
    return known(figure, limit) and _SETTLED.plus(figure) > _SETTLED.plus(limit)


def settled(difference: Decimal) -> Decimal:
    """A difference without the noise that quotients leave where two figures cancel out."""
    return ZERO if known(difference) and abs(difference) < _NOISE else difference


def differ(figure: Decimal, other: Decimal) -> bool:
    return exceeds(figure, other) or exceeds(other, figure)


def lowest(*figures: Decimal) -> Decimal:
    return min(figures) if known(*figures) else UNKNOWN


def highest(*figures: Decimal) -> Decimal:
    return max(figures) if known(*figures) else UNKNOWN


def total(figures: Iterable[Decimal]) -> Decimal:
    return sum(figures, ZERO)


def ratio(part: Decimal, whole: Decimal, if_nothing: Decimal = UNKNOWN) -> Decimal:
    """The quotient, or `if_nothing` where the whole is zero."""
    return if_nothing if whole.is_zero() else part / whole


def rounded(figure: Decimal, places: int) -> Decimal:
    """Half up, to a number of decimals."""
    result = _SETTLED.plus(figure).quantize(ONE.scaleb(-places), context=_PRINTING)
    return result if result else result.copy_abs()


def reported(figure: Decimal, places: int) -> Decimal | None:
    """A figure as the result gives it: rounded, or None if it is unknown."""
    return rounded(figure, places) if known(figure) else None


def trimmed(figure: Decimal, places: int = 12) -> Decimal | None:
    """Like `reported`, without trailing zeros: for intermediate values."""
    return Decimal(fixed(rounded(figure, places).normalize(_PRINTING))) if known(figure) else None


def fixed(figure: Decimal) -> str:
    """Fixed-point text: never 1E-8."""
    return format(figure, "f")


def shown(figure: Decimal, places: int = 3) -> str:
    """A figure in a sentence. Thousands are set apart by spaces, which no reader takes for a decimal mark."""
    value = trimmed(figure, places)
    return "unknown" if value is None else format(value, ",f").replace(",", " ")


def _read_fixed(value: object) -> Decimal:
    if isinstance(value, Decimal) and value.is_finite():
        return value
    if isinstance(value, str) and len(value) <= _PRINTING.prec and _PLAIN.fullmatch(value):
        return Decimal(value)
    return as_number(value)


# A decimal that is a fixed-point string in JSON, both ways.
Fixed = Annotated[
    Decimal,
    PlainValidator(_read_fixed),
    PlainSerializer(fixed, return_type=str, when_used="json"),
    WithJsonSchema({"type": "string", "format": "decimal", "pattern": r"^-?[0-9]+(\.[0-9]+)?$"}),
]
