"""The spellings of a time stamp: its day, its time of day and its offset from UTC."""

import re
import unicodedata
from collections.abc import Collection
from datetime import UTC, datetime
from decimal import Decimal
from typing import NamedTuple

from api.formats.dates import readings_of

DAY = 86400
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "trt": 3, "kst": 9, "jst": 9}
_ZONE = re.compile(rf"({'|'.join(_ZONES)})?\s*(?:([+-])\s*(\d{{1,2}})(?::?([0-5]\d))?)?")
_CLOCK = re.compile(r"t?\s*(\d{1,2}):([0-5]\d)(?::([0-5]\d)([.,]\d+)?)?\s*(?:([ap])\.?\s?m\.?)?(.*)", re.DOTALL)
_HALF_DAYS = {"上午": " AM", "下午": " PM", "오전": " AM", "오후": " PM", "午前": " AM", "午後": " PM"}
_UNUSUAL_CLOCKS = (
    (re.compile(r"(20\d{6})[T _]?(\d\d)(\d\d)(\d\d)(\D.*)?"), r"\1 \2:\3:\4\5"),
    (re.compile(r"(20\d{6})[T _]?(\d\d)(\d\d)(\D.*)?"), r"\1 \2:\3\4"),
    (re.compile(r"(20[2-9]\d[01]\d[0-3]\d)[T _]?(\d\d)"), r"\1 \2:00"),
    (re.compile(r"(.{6,} \d{1,2})\.(\d\d)\.(\d\d)"), r"\1:\2:\3"),
    (re.compile(r"(.{6,} \d{1,2})(?:\.|h ?)(\d\d)"), r"\1:\2"),
    (re.compile(r"(.{6,} \d{1,2}) ?(?:h|([AaPp][Mm]))"), r"\1:00 \2"),
    (re.compile(r"(\d+[-/.]\d+[-/.]\d+)[T ](\d{1,2})"), r"\1 \2:00"),
)
_CLOCK_FIRST = re.compile(r"(\d{1,2}:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?),? +(.{6,})")


class Clock(NamedTuple):
    """Seconds after midnight, up to 24:00, and the seconds east of UTC where the stamp gives them."""

    seconds: int
    offset: int | None


def split_stamp(text: str) -> tuple[str, str]:
    """The day and the time of day as they are written. A day alone is its midnight, as spreadsheets print it."""
    colon = text.find(":")
    if colon > 7 and text.isascii() and " - " not in text:
        return text[: colon - 2], text[colon - 2 :]
    text = _usual_spelling(text[:100])
    colon = text.find(":")
    return (text[: colon - 2], text[colon - 2 :]) if colon > 2 else (text, "0:00")


def _usual_spelling(text: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", text).replace("\u2212", "-").strip("'\"").split())
    text = re.sub(r"(:\d\d) ?(?:- |[–~]).*", r"\1", text)
    text = re.sub(r"(\d{1,2}) ?[时時시] ?(?:(\d\d) ?[分분])?$", lambda clock: f" {clock[1]}:{clock[2] or '00'}", text)
    for word, half in _HALF_DAYS.items():
        if word in text:
            text = text.replace(word, " ") + half
    if swapped := _CLOCK_FIRST.fullmatch(text):
        return f"{swapped[2]} {swapped[1]}"
    if ":" in text:
        return re.sub("([日일])", r"\1 ", text)
    if serial := re.fullmatch(r"([0-9]{5})[.,]([0-9]+)", text):
        return f"{serial[1]} {clock_of_fraction(Decimal(f'0.{serial[2]}'))}"
    if re.fullmatch(r"1[0-9]{9}(000)?", text):
        return f"{datetime.fromtimestamp(int(text[:10]), UTC):%Y-%m-%d %H:%M:%S}Z"
    return next((match.expand(usual) for form, usual in _UNUSUAL_CLOCKS if (match := form.fullmatch(text))), text)


def clock_of_fraction(part_of_day: Decimal) -> str:
    minutes, seconds = divmod(round(part_of_day * DAY), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"


def offset_of(text: str) -> int | None:
    """Seconds east of UTC in `Z`, `+03:00`, `UTC+3` or `CET`. None for no text; ValueError for any other."""
    zone = _ZONE.fullmatch(re.sub(r"\[.*\]|uhr$|h$", "", text.lower()).strip(" ()'\""))
    if zone is None or int(zone[3] or 0) > 14:
        raise ValueError(text)
    if zone[2]:
        return (int(zone[3]) * 3600 + int(zone[4] or 0) * 60) * (1 if zone[2] == "+" else -1)
    return _ZONES[zone[1]] * 3600 if zone[1] else None


def read_clock(text: str) -> Clock | None:
    match = _CLOCK.fullmatch(text.lower().strip(" ,_"))
    if match is None:
        return None
    hour, half = int(match[1]), match[5]
    if half:
        if hour > 12:
            return None
        hour = hour % 12 + (12 if half == "p" else 0)
    seconds = hour * 3600 + int(match[2]) * 60 + int(match[3] or 0) + ((match[4] or ".0")[1] >= "5")
    try:
        return Clock(seconds, offset_of(match[6])) if seconds <= DAY else None
    except ValueError:
        return None


def without_interval_ends(clocks: Collection[str]) -> list[str]:
    """`10:00-11:00` is an interval, not an offset, in a column whose second times all differ."""
    spans = [re.fullmatch(r"(\s*\d{1,2}:\d\d) ?-(\d{1,2}:\d\d)\s*", clock) for clock in clocks]
    starts = [span[1] for span in spans if span]
    if len(starts) == len(spans) > 1 and len({span[2] for span in spans if span}) == len(spans):
        return starts
    return list(clocks)


def is_stamp(text: str) -> bool:
    day, clock = split_stamp(text)
    return bool(readings_of(day)) and read_clock(clock.partition("-")[0]) is not None
