"""How values are written on pages."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from markupsafe import Markup

from domain.numbers import fixed, rounded, trimmed
from domain.reference.cn_codes import format_cn_code
from domain.reference.countries import country_name, country_names

NOTHING = "–"
_SCOPES = {
    "I": "calcined clay, clinker, cement",
    "II": "hydrogen, ammonia",
    "III": "nitric acid",
    "IV": "urea, mixed fertilisers",
    "V": "sintered ore, pig iron, DRI, crude steel",
    "VI": "ferro-alloys",
    "VII": "unwrought aluminium",
    "VIII": "iron, steel and aluminium products",
    "L": "carbon capture",
    "LI": "imported electricity",
    "LII": "indirect emissions",
}
ACCREDITATION_SCOPES = {scope: f"{scope}: {goods}" for scope, goods in _SCOPES.items()}

# Where a finding speaks in the keys of a data file, the pages speak in the labels of their forms.
_FORM_WORDS = {
    "Choose combustion, process or mass_balance.": "Say if it is burnt, releases CO2 or is part of a mass balance.",
    "or 'non_cbam'.": "or choose “Elsewhere in the installation”.",
    "set its used_in to non_cbam.": "say that it is used elsewhere in the installation.",
    "Name it in its fuels' used_in": "Choose it under “Used in” of its fuels",
    "or say renewable: true.": "or mark it as renewable.",
    "stock and cement_deliveries.": "stock and cement deliveries.",
    "composition and kiln_dust.": "composition and kiln dust.",
}
_MATERIAL_KEYS = re.compile(r"(?<=has no standard factors\. Did you mean )[\w ]+(?=\?$)")


class Choice(NamedTuple):
    value: str
    text: str
    hint: str = ""


def as_text(value: object) -> str:
    """A stored value as a form control holds it."""
    if isinstance(value, bool):
        return "true" if value else "false"
    return "" if value is None else fixed(value) if isinstance(value, Decimal) else str(value)


def choices(options: Mapping[Any, str] | Iterable[Sequence[Any]]) -> list[Choice]:
    pairs = options.items() if isinstance(options, Mapping) else options
    return [Choice(as_text(value), *rest) for value, *rest in pairs]


def figure(value: Decimal | int | str | None, places: int | None = None) -> str:
    """Thousands are set apart by a no-break space, which no reader takes for a decimal mark."""
    if value is None:
        return NOTHING
    number = Decimal(value) if places is None else rounded(Decimal(value), places)
    return format(number, ",f").replace(",", "\N{NO-BREAK SPACE}")


def percent(fraction: Decimal | str | None, places: int = 1) -> str:
    return NOTHING if fraction is None else f"{figure(trimmed(Decimal(fraction) * 100, places))}\N{NO-BREAK SPACE}%"


def day(value: date | None) -> str:
    return NOTHING if value is None else f"{value.day} {value:%B %Y}"


def moment(value: datetime | None) -> str:
    if value is None:
        return NOTHING
    utc = value.astimezone(UTC)
    return f"{utc.day} {utc:%b %Y, %H:%M} UTC"


def words(name: object) -> str:
    """`not_verified` as `Not verified`."""
    text = str(name).replace("_", " ")
    return text[:1].upper() + text[1:]


def in_sentence(title: str) -> str:
    """A title without its capital, unless it begins with an abbreviation such as CN or CO2."""
    return title if title[:2].isupper() else title[:1].lower() + title[1:]


def in_form_words(message: str) -> str:
    for keys, labels in _FORM_WORDS.items():
        message = message.replace(keys, labels)
    return _MATERIAL_KEYS.sub(lambda found: found[0].replace("_", " "), message)


def subscripted(equation: str) -> Markup:
    """`EF_el` with `el` set low."""
    pieces = re.split(r"_([A-Za-z]+(?:,[A-Za-z]+)?)", equation)
    return Markup().join(Markup("<sub>{}</sub>").format(piece) if n % 2 else piece for n, piece in enumerate(pieces))


def scopes(numerals: Iterable[str]) -> str:
    """Scopes of accreditation, each with its goods."""
    return "; ".join(f"{one} ({_SCOPES[one]})" if one in _SCOPES else one for one in numerals)


def plural(count: int, one: str, many: str = "") -> str:
    return f"{figure(count)} {one if count == 1 else many or one + 's'}"


def country(code: str | None) -> str:
    return country_name(code) if code else NOTHING


def cn_code(code: str | None) -> str:
    return format_cn_code(code).replace(" ", "\N{NO-BREAK SPACE}") if code else NOTHING


def countries() -> list[tuple[str, str]]:
    return sorted(country_names().items(), key=lambda pair: pair[1].replace("Å", "A"))


_OF_VALUES = (choices, figure, percent, day, moment, plural, country, cn_code, scopes)
_OF_TEXT = (words, in_sentence, in_form_words, subscripted)
FILTERS = {each.__name__: each for each in (*_OF_VALUES, *_OF_TEXT)}
