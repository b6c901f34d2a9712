"""The columns of each table, and what a cell may hold."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from domain.reference.countries import parse_country

Row = Mapping[str, str]
Cell = Callable[[str], str]

OTHER_COUNTRIES = "OTHER"
UNION = "EU"
# Implementing Regulation (EU) 2025/2621, opening of Annex I.
BENCHMARK_ROUTES = {
    "A": "Grey clinker or cement",
    "B": "White clinker or cement",
    "C": "Carbon steel, blast furnace and converter",
    "D": "Carbon steel, direct reduction and electric arc furnace",
    "E": "Carbon steel, scrap and electric arc furnace",
    "F": "Low-alloy steel, blast furnace and converter",
    "G": "Low-alloy steel, direct reduction and electric arc furnace",
    "H": "Low-alloy steel, scrap and electric arc furnace",
    "J": "High-alloy steel",
    "K": "Primary aluminium",
    "L": "Secondary aluminium",
}


@dataclass(frozen=True)
class Number:
    """A cell with a figure. The bound is far above any real value: it catches a wrong unit or decimal mark."""

    at_most: int
    optional: bool = False
    positive: bool = False

    def __call__(self, text: str) -> str:
        if not text and self.optional:
            return text
        if not re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,20})?", text):
            raise ValueError("must be a number that is not negative, with a dot as its decimal mark")
        if Decimal(text) > self.at_most or (self.positive and not Decimal(text)):
            raise ValueError(f"must be {'above 0 and ' if self.positive else ''}at most {self.at_most}; check its unit")
        return text


def _like(pattern: str, expected: str, ignore: str = "") -> Cell:
    def check(text: str) -> str:
        text = text.translate(dict.fromkeys(map(ord, ignore)))
        if not re.fullmatch(pattern, text, re.ASCII):
            raise ValueError(f"must be {expected}")
        return text

    return check


def _one_of(*words: str) -> Cell:
    return _like("|".join(words), f"one of {', '.join(words)}")


def _country(text: str) -> str:
    return OTHER_COUNTRIES if text.upper().startswith(OTHER_COUNTRIES) else parse_country(text)


def _day(text: str) -> str:
    try:
        return date.fromisoformat(text.removesuffix(" 00:00:00").removesuffix("T00:00:00")).isoformat()
    except ValueError:
        raise ValueError("must be a date such as 2027-01-04") from None


def _text(text: str) -> str:
    if not text or len(text) > 200 or not text.isprintable():
        raise ValueError("must be a text of at most 200 characters")
    return text


def _in_years(row: Row, year: int) -> bool:
    return int(row["year_from"]) <= year <= int(row["year_to"] or year)


def _in_production_years(row: Row, year: int) -> bool:
    first, _, last = row["production_years"].partition("-")
    return not first or int(first) <= year <= int(last or first)


@dataclass(frozen=True)
class Layout:
    """Rows are found by their `group` columns, and told apart within a group by their `variant` columns."""

    title: str
    columns: Mapping[str, Cell]
    group: tuple[str, ...]
    variant: tuple[str, ...] = ()
    dated: bool = False
    covers: Callable[[Row, int], bool] | None = None

    def group_of(self, row: Row) -> str:
        return " ".join([row[column] for column in self.group])

    def variant_of(self, row: Row) -> tuple[str, ...]:
        return tuple(row[column] for column in self.variant)

    def values_of(self, row: Row) -> tuple[str | Decimal, ...]:
        """The row for comparison: 0.87 and 0.870 are one figure."""
        return tuple(
            Decimal(row[column]) if isinstance(cell, Number) and row[column] else row[column]
            for column, cell in self.columns.items()
        )


_LETTER = f"[{''.join(BENCHMARK_ROUTES)}]"
_KEY = _like("[a-z][a-z0-9_]{0,60}", "a name in lower case, such as natural_gas")
_YEAR = _like(r"20\d\d", "a year")
_CN_CODE = _like(r"\d{8}", "a CN code of 8 digits", ignore=" .")
_LINE = _like(r"\d{4,10}", "a code of 4 to 10 digits", ignore=" .")
_ROUTES = _like(f"({_LETTER}(/{_LETTER})*)?", "empty, a route's letter, or letters such as C/F", ignore=" ()")
_PER_TONNE = Number(100)
_PER_MWH: dict[str, Cell] = {"country": _country, "tco2_per_mwh": Number(3)}
_FUEL_CATEGORY = _like(r"[SLGO]\d{1,2}", "a fuel category such as G10")
_BUILT: dict[str, Cell] = dict.fromkeys(("built_from", "built_to"), _like(r"(\d{4})?", "empty or a year"))

LAYOUTS = {
    "cn_codes": Layout(
        "CBAM goods by CN code",
        {
            "cn_code": _CN_CODE,
            "sector": _one_of("cement", "iron_steel", "aluminium", "fertilisers", "hydrogen", "electricity"),
            "category": _KEY,
            "indirect_in_scope": _one_of("yes", "no"),
            "functional_unit": _one_of("t", "t clinker", "kg N", "kWh"),
            "default_value_codes": _like(r"(\d{4,10}( \d{4,10})?)?", "one or two lines of the default values"),
            "benchmark_code": _like(r"(\d{8})?", "empty or a CN code of 8 digits", ignore=" ."),
        },
        group=("cn_code",),
    ),
    "categories": Layout(
        "Aggregated goods categories and verification scopes",
        {"category": _KEY, "name": _text, "scope": _like("[IVXL]{1,8}", "a Roman numeral")},
        group=("category",),
    ),
    "default_values": Layout(
        "Default values by country",
        {
            "country": _country,
            "code": _LINE,
            "direct": Number(100, optional=True),
            "indirect": Number(100, optional=True),
            "total": _PER_TONNE,
            "route": _ROUTES,
        },
        group=("country", "code"),
        dated=True,
    ),
    "unknown_origin_defaults": Layout(
        "Default values where the origin is unknown",
        {"code": _LINE, "total": _PER_TONNE, "route": _ROUTES},
        group=("code",),
        dated=True,
    ),
    "markups": Layout(
        "Mark-ups on default values",
        {"sector": _KEY, "year_from": _YEAR, "year_to": _like(r"(20\d\d)?", "empty or a year"), "markup": Number(1)},
        group=("sector",),
        dated=True,
        covers=_in_years,
    ),
    "benchmarks": Layout(
        "CBAM benchmarks",
        {
            "cn_code": _CN_CODE,
            "column": _one_of("A", "B"),
            "route": _like(f"{_LETTER}?", "empty or a route's letter", ignore=" ()"),
            "production_years": _like(r"(20\d\d(-20\d\d)?)?", "empty, a year, or years such as 2026-2027"),
            "value": _PER_TONNE,
        },
        group=("cn_code", "column"),
        variant=("route",),
        dated=True,
        covers=_in_production_years,
    ),
    "cbam_factor": Layout(
        "CBAM factor and cross-sectoral correction factor",
        {"year": _YEAR, "cbam_factor": Number(1), "cscf": Number(1, optional=True)},
        group=("year",),
    ),
    "certificate_prices": Layout(
        "Prices of CBAM certificates",
        {
            "period": _like(r"20\d\d-(Q[1-4]|W[0-5]\d)", "a quarter (2026-Q4) or a week (2027-W01)"),
            "published": _day,
            "eur": Number(1000, positive=True),
        },
        group=("period",),
    ),
    "grid_factors": Layout("Default factors of grid electricity", _PER_MWH, group=("country",), dated=True),
    "electricity_import_defaults": Layout(
        "Default factors of imported electricity", _PER_MWH, group=("country",), dated=True
    ),
    "materials": Layout(
        "Standard factors of fuels and materials",
        {
            "material": _KEY,
            "name": _text,
            "kind": _one_of("fuel", "biomass", "carbonate", "oxide", "iron_steel", "process"),
            "tco2_per_tj": Number(1000, optional=True),
            "gj_per_t": Number(150, optional=True, positive=True),
            "tco2_per_t": Number(4, optional=True),
            "tc_per_t": Number(1, optional=True),
            "tco2_per_nm3": Number(1, optional=True),
        },
        group=("material",),
    ),
    "global_warming_potentials": Layout(
        "Global warming potentials",
        {"gas": _one_of("N2O", "CF4", "C2F6"), "gwp": Number(100_000, positive=True)},
        group=("gas",),
    ),
    "pfc_factors": Layout(
        "Technology-specific factors for perfluorocarbons",
        {
            "method": _one_of("slope", "overvoltage"),
            "technology": _like("[A-Z_]{2,12}", "a technology such as PFPB_L"),
            "cf4_factor": Number(10),
            "c2f6_fraction": Number(1),
        },
        group=("method", "technology"),
    ),
    "reference_efficiencies": Layout(
        "Reference efficiencies for separate production of electricity and heat",
        {
            "fuel_category": _FUEL_CATEGORY,
            "output": _one_of("electricity", "hot_water", "steam", "exhaust"),
            **_BUILT,
            "percent": Number(100, positive=True),
        },
        group=("fuel_category", "output"),
        variant=("built_from",),
    ),
}
