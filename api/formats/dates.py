"""Dates as people spell them, with the order of day and month settled by the whole column."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta
from typing import Literal

from api.formats.rows import DAY_ZERO

Order = Literal["dmy", "mdy", "ymd"]

_ORDERS: tuple[Order, ...] = ("dmy", "mdy", "ymd")
# By first letters and without accents: English, then what differs in German, French, Spanish, Italian, Dutch,
# Portuguese and Turkish.
_MONTHS = (
    "jan ene gen oca",
    "feb fev sub",
    "mar mrz mrt maa",
    "apr avr abr nis",
    "may mai mag mei",
    "jun juin giu haz",
    "jul juil lug tem",
    "aug aou ago agu",
    "sep set eyl",
    "oct okt ott out eki",
    "nov kas",
    "dec dez dic ara",
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s*")
_TIME_OF_DAY = re.compile(r"(?:t|,?\s+)\d{1,2}:\d\d.*$|(?<=\d)[t_]$")
_FILLERS = re.compile(r"(?<=\d)(st|nd|rd|th)\b|\b(de|of)\b")
# A spreadsheet's day numbers from 2000 to 2099.
_SERIAL_DAYS = range(36526, 73051)


class DateError(ValueError):
    """A text that is no date, or that the column leaves ambiguous."""


def _tidy(text: str) -> str:
    letters = unicodedata.normalize("NFKD", re.sub("[年月日년월일]", " ", text[:80]).casefold())
    plain = "".join(letter for letter in letters if unicodedata.category(letter) not in ("Mn", "Cf"))
    return _FILLERS.sub(" ", _TIME_OF_DAY.sub("", _WEEKDAY.sub("", plain.replace("ı", "i").strip(" \t'\""))))


def readings_of(text: str) -> dict[Order, date]:
    """The date that a text means in each order that it can be read in. A time of day after it is ignored."""
    text = _tidy(text).strip()
    if serial := re.fullmatch(r"(\d{5})([.,]\d+)?", text):
        days = int(serial[1])
        return dict.fromkeys(_ORDERS, DAY_ZERO + timedelta(days)) if days in _SERIAL_DAYS else {}
    compact = re.fullmatch(r"(20\d\d)(\d\d)(\d\d)", text)
    parts = list(compact.groups()) if compact else re.findall(r"\d+|[a-z]+", text)
    if len(parts) != 3 or re.search(r"[^\da-z\s./,-]", text):
        return {}
    found = {order: day for order in _ORDERS if (day := _date(dict(zip(order, parts, strict=True))))}
    if len(parts[0]) == 4 and parts[0].isdigit():
        return dict.fromkeys(_ORDERS, found["ymd"]) if "ymd" in found else {}
    if found and not "".join(parts).isdigit():
        return dict.fromkeys(_ORDERS, next(iter(found.values())))
    return found


def _date(parts: dict[str, str]) -> date | None:
    year, month, day = parts["y"], parts["m"], parts["d"]
    if month.isalpha():
        month = next((str(n) for n, names in enumerate(_MONTHS, 1) if month.startswith(tuple(names.split()))), "")
    if len(year) in (2, 4) and len(month) <= 2 and len(day) <= 2:
        with suppress(ValueError):
            found = date(int(year) + (2000 if len(year) == 2 else 0), int(month), int(day))
            return found if 1900 < found.year < 2200 else None
    return None


class DateColumn:
    """Reads the dates of one column.

    The order is the one given, else the one that fits most of the column. Among orders that fit equally, a two-digit
    year is the one nearest `year` (or the last part), and dotted dates put the day first. With `consecutive`, as in a
    series, an order in which the days follow each other wins. A date that is still open is refused.
    """

    def __init__(
        self, texts: Iterable[str], order: Order | None = None, year: int | None = None, consecutive: bool = False
    ) -> None:
        self._readings = {text: readings_of(text) for text in set(texts)}
        self._orders = [order] if order else self._settled(year, consecutive)

    def _settled(self, year: int | None, consecutive: bool) -> list[Order]:
        days = {order: [found[order] for found in self._readings.values() if order in found] for order in _ORDERS}
        dotted = all("." in _tidy(text) for text, found in self._readings.items() if len(set(found.values())) > 1)

        def fit(order: Order) -> tuple[int, ...]:
            distinct = set(days[order])
            following = sum(day + timedelta(days=1) in distinct for day in distinct) if consecutive else 0
            in_year = sum(day.year == year for day in days[order])
            return len(days[order]), in_year, following, order != "ymd", dotted and order == "dmy"

        best = max(map(fit, _ORDERS))
        return [order for order in _ORDERS if fit(order) == best]

    def read(self, text: str) -> date:
        found = self._readings.get(text) or readings_of(text)
        days = sorted({found[order] for order in self._orders if order in found})
        shown = f"'{text.strip()[:40]}'"
        if len(days) > 1:
            either = " or ".join(f"{day.day} {day:%B %Y}" for day in days)
            raise DateError(f"{shown} could be {either}, and the column does not tell. Write dates like {days[0]}")
        if not days:
            fault = "has day and month in another order than the rest of the column" if found else "is not a date"
            raise DateError(f"{shown} {fault}. Write dates like 2026-03-31")
        return days[0]
