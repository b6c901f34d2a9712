"""What the headings of a series say: which column holds which parameter, in which unit."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from api.formats.rows import Sheet
from domain.numbers import quoted
from domain.series.files import Parameter

BaseUnit = Literal["MWh", "MW", "g/Nm3", "%", "Nm3/h"]

_SCALES: dict[BaseUnit, dict[str, str]] = {
    "MWh": {"mwh": "1", "kwh": "0.001", "wh": "0.000001", "gwh": "1000"},
    "MW": {"mw": "1", "kw": "0.001", "gw": "1000", "mwh/h": "1", "kwh/h": "0.001"},
    "g/Nm3": {"g/nm3": "1", "mg/nm3": "0.001", "kg/nm3": "1000"},
    "%": {"%": "1", "vol%": "1", "%vol": "1", "%v/v": "1", "percent": "1", "ppm": "0.0001", "ppmv": "0.0001"},
    "Nm3/h": {"nm3/h": "1", "1000nm3/h": "1000", "knm3/h": "1000", "nm3/min": "60", "nm3/s": "3600"},
}
_UNITS = {spelling: (base, Decimal(scale)) for base, units in _SCALES.items() for spelling, scale in units.items()}
_NAMES: dict[Parameter, str] = {
    "component": r"^(component|other)\b",
    "air": r"\b(air|luft|hava|aire|ar)\b|空气|공기",
    "n2o": r"\bn2o\b|nitrous oxide",
    "co2": r"\bco2\b|carbon dioxide|二氧化碳",
    "co": r"\bco\b|carbon monoxide",
    "oxygen": r"\b(oxygen|o2|sauerstoff|oksijen|oxygène|oxígeno)\b|氧含量|含氧量|氧气|산소",
    "concentration": r"\bconc|konz|kons|浓度|농도",
    "flow": r"flow|volum|\bd[eé]bi|caudal|vazão|流量|유량",
}
_OTHER_POLLUTANTS = re.compile(r"\b(no|nox|no2|so2|sox|nh3|hcl|hf|ch4|h2o|dust|pm|moisture|humidity)\b")
_CONCENTRATIONS = ("concentration", "n2o", "co2", "component")
ENERGY_HEADER = "timestamp,energy (MWh)"
STACK_HEADER = "timestamp,concentration (mg/Nm3),flow (Nm3/h)"


@dataclass(frozen=True)
class Heading:
    column: int
    text: str
    name: str
    unit: BaseUnit | None = None
    scale: Decimal = Decimal(1)


def unit_named(text: str) -> tuple[BaseUnit, Decimal] | None:
    spelling = re.sub(r"[\s^·._*-]|\bdry\b|,", "", unicodedata.normalize("NFKC", text).lower().replace(" per ", "/"))
    spelling = re.sub(r"m3\(n\)|m3n", "nm3", spelling.replace("/hr", "/h").replace("/hour", "/h"))
    # The ³ of a file saved in a code page that lacks it, or decoded in the wrong one.
    return _UNITS.get(re.sub(r"nm[^\x00-\x7f]|nm\?", "nm3", spelling))


def read_heading(column: int, text: str) -> Heading:
    """A heading's unit stands in brackets, as in `energy (kWh)`, or last, as in `energy_kwh`."""
    plain = " ".join(unicodedata.normalize("NFKC", text[:200]).replace("_", " ").lower().split())
    candidates = [(match[1], plain.replace(match[0], " ")) for match in re.finditer(r"[(\[]([^)\]]*)[)\]]", plain)]
    if nested := re.search(r"[(\[](.*)[)\]]", plain):
        candidates.append((nested[1], plain[: nested.start()]))
    if not candidates or not plain.endswith((")", "]")):
        for start in (0, *(match.end() for match in re.finditer("[ ,/]", plain))):
            candidates += [(plain[start:], plain[:start]), (plain[start:].replace(" ", "/"), plain[:start])]
    for unit_text, name in candidates:
        if unit := unit_named(unit_text):
            return Heading(column, text.strip(), name.strip(" ,/"), *unit)
    return Heading(column, text.strip(), plain)


def energy_column(sheet: Sheet, row: int, headings: Sequence[Heading]) -> Heading:
    """The one column of energy, or else of mean power."""
    found = [heading for heading in headings if heading.unit == "MWh"]
    found = found or [heading for heading in headings if heading.unit == "MW"]
    found = [heading for heading in found if heading.name == "energy"] or found
    if not found:
        raise sheet.error(f"no heading names a unit of energy. Write the header like '{ENERGY_HEADER}'", row)
    if len(found) > 1:
        both = f"{quoted(found[0].text)} and {quoted(found[1].text)} both hold energy"
        raise sheet.error(f"{both}. Head the one that counts 'energy', with its unit", row, found[1].column)
    return found[0]


def stack_columns(sheet: Sheet, row: int, headings: Sequence[Heading]) -> list[tuple[Heading, Parameter]]:
    """The columns of concentration and of flow, or of what they are worked out from."""
    measured = [heading for heading in headings if heading.unit]
    found = [(heading, name) for heading in measured if (name := _parameter(heading, len(measured) == 2))]
    names = [name for _, name in found]
    for index, (heading, name) in enumerate(found):
        if name in names[:index] and name not in ("air", "component"):
            raise sheet.error(f"{quoted(heading.text)} is a second column of {name}. Keep one", row, heading.column)
    if not any(name in _CONCENTRATIONS for name in names):
        wanted = "the concentration in g/Nm3, mg/Nm3, ppm or %"
        raise _lacking(sheet, row, headings, wanted, "|".join(_NAMES[name] for name in ("concentration", "n2o", "co2")))
    if "flow" not in names and not ("air" in names and "oxygen" in names):
        wanted = "the flow in Nm3/h (at 0 °C and 101.325 kPa), or the air in Nm3/h with the oxygen in %"
        raise _lacking(sheet, row, headings, wanted, "|".join(_NAMES[name] for name in ("flow", "air", "oxygen")))
    if "flow" in names:
        return [(heading, name) for heading, name in found if name not in ("air", "oxygen")]
    _require_units(sheet, row, headings, "air")
    return found


def _require_units(sheet: Sheet, row: int, headings: Sequence[Heading], name: Parameter) -> None:
    """Leaving out one of several air flows for want of its unit would lower the emissions."""
    for heading in headings:
        if not heading.unit and re.search(_NAMES[name], heading.name) and not re.search("temp|press", heading.name):
            raise sheet.error(f"{quoted(heading.text)} needs the unit Nm3/h in its heading", row, heading.column)


def _lacking(sheet: Sheet, row: int, headings: Sequence[Heading], wanted: str, names: str) -> Exception:
    near = next((heading for heading in headings if not heading.unit and re.search(names, heading.name)), None)
    if near:
        return sheet.error(f"{quoted(near.text)} has no usable unit. Give {wanted}", row, near.column)
    return sheet.error(f"no column gives {wanted}. Write the header like '{STACK_HEADER}'", row)


def _parameter(heading: Heading, is_one_of_two: bool) -> Parameter | None:
    """By its name. Of just two measured columns the units tell enough, in any language."""
    fitting: tuple[Parameter, ...] = ()
    if heading.unit == "Nm3/h":
        fitting = ("air", "flow")
    elif heading.unit == "%":
        fitting = ("component", "n2o", "co2", "co", "oxygen", "concentration")
    elif heading.unit == "g/Nm3":
        fitting = ("n2o", "co2", "co", "concentration")
    named = next((name for name in fitting if re.search(_NAMES[name], heading.name)), None)
    if named in (None, "concentration") and _OTHER_POLLUTANTS.search(heading.name):
        return None
    return named or (fitting[-1] if fitting and is_one_of_two else None)
