"""The look-ups: one method for each question that the law answers with a table."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from difflib import get_close_matches
from functools import cache
from typing import Self

from domain.reference.cn_codes import code_digits, format_cn_code, listed, too_short
from domain.reference.errors import LookupFailed, RouteNeeded, UnknownGood
from domain.reference.layouts import BENCHMARK_ROUTES, OTHER_COUNTRIES, UNION
from domain.reference.search import material_key, search_goods
from domain.reference.shelf import Found, Shelf
from domain.reference.tables import FIRST_YEAR, Edition, as_csv, packaged_editions
from domain.reference.validation import check_edition, checked_rows
from domain.reference.values import (
    AllocationFactor,
    Benchmark,
    CertificatePrice,
    DefaultValue,
    ElectricityFactor,
    Factor,
    Good,
    Material,
    PfcFactors,
)

LAST_YEAR_OF_PHASE_OUT = 2034  # Directive 2003/87/EC Art. 10a(1a): no CBAM factor applies from then on.
CONDENSATE_BONUS = Decimal("0.05")  # Annex III C, Table 2, note 1.
PFC_STAND_INS = {("slope", "PFPB_MW"): "CWPB"}  # Annex II B.7.1, Table 2, note 1.
_MATERIAL_FACTORS = ("tco2_per_tj", "gj_per_t", "tco2_per_t", "tc_per_t", "tco2_per_nm3")


@dataclass(frozen=True)
class Reference(Shelf):
    """The legal tables. A look-up that has no answer raises `LookupFailed`. Countries are given as codes."""

    def good(self, cn_code: object) -> Good:
        """The CBAM good with this CN or TARIC code (Annex I 2, Art. 4)."""
        digits = code_digits(cn_code)
        if len(digits) < 8:
            raise too_short(digits, self._cn_codes())
        found = self._find("cn_codes", digits[:8])
        if not found:
            near = tuple(code for code in self._cn_codes() if code[:6] == digits[:6])
            hint = f" The CBAM goods of its subheading are {listed(near)}." if near else ""
            raise UnknownGood(f"{format_cn_code(digits)} is not a CBAM good.{hint}", "not_cbam_good", near)
        row = found[0].row
        category = _first(self._find("categories", row["category"]), f"The category {row['category']} is unknown.").row
        return Good(
            cn_code=row["cn_code"],
            taric_code=digits if len(digits) == 10 else None,
            sector=row["sector"],
            category=row["category"],
            category_name=category["name"],
            functional_unit=row["functional_unit"],
            in_annex_ii=row["indirect_in_scope"] == "no",
            scope=category["scope"],
            default_value_codes=tuple(row["default_value_codes"].split()),
            benchmark_code=row["benchmark_code"] or None,
        )

    def goods(self) -> list[Good]:
        unrecorded = Reference(self.editions)
        return [unrecorded.good(code) for code in self._cn_codes()]

    def search(self, text: str, limit: int | None = None) -> list[Good]:
        """Goods by the beginning of their code or by words, the best match first."""
        return search_goods(self.goods(), text)[:limit]

    def default_value(self, good: Good, country: str | None, year: int) -> DefaultValue:
        """The country's default value, else that of other countries; for an unknown origin, the highest (2025/2621)."""
        lines = (good.taric_code,) if good.taric_code in good.default_value_codes else good.default_value_codes
        missing = f"{format_cn_code(good.cn_code)} has no default value per tonne for {year}."
        if not lines:
            raise LookupFailed(missing)
        rows = [_first(self._default_rows(str(line), country, year), missing) for line in lines]
        highest = max(rows, key=lambda found: Decimal(found.row["total"]))
        return DefaultValue(
            line=highest.row["code"],
            country=highest.row.get("country"),
            table_direct=_number(highest.row.get("direct")),
            table_indirect=_number(highest.row.get("indirect")),
            table_total=Decimal(highest.row["total"]),
            markup=self.markup(good.sector, year),
            route=highest.row["route"] or None,
            colour_assumed=len(lines) > 1,
            source=highest.source,
        )

    def markup(self, sector: str, year: int) -> Decimal:
        """The mark-up on default values, as a fraction."""
        found = _first(self._find("markups", sector, year=year), f"There is no mark-up for {sector} in {year}.")
        return Decimal(found.row["markup"])

    def benchmarks(self, good: Good, column: str, year: int) -> list[Benchmark]:
        """The good's benchmarks in a column, one for each route (2025/2620 Annex 5.3). Electricity has zero."""
        if good.benchmark_code is None:
            return [Benchmark(Decimal(0), column, None, False, "2025/2620 Art. 1(2)")]
        for known in range(year, FIRST_YEAR - 1, -1):
            if rows := self._find("benchmarks", f"{good.benchmark_code} {column}", year=known):
                return [
                    Benchmark(
                        Decimal(found.row["value"]), column, found.row["route"] or None, known < year, found.source
                    )
                    for found in sorted(rows, key=lambda found: found.row["route"])
                ]
        raise LookupFailed(f"{format_cn_code(good.cn_code)} has no benchmark for {year}.")

    def benchmark_routes(self, good: Good, year: int) -> tuple[str, ...]:
        """The letters between which column A differs; none where it does not depend on the route."""
        return tuple(benchmark.route for benchmark in self.benchmarks(good, "A", year) if benchmark.route)

    def benchmark_a(self, good: Good, year: int, route: str | None = None) -> Benchmark:
        """Column A, for the process alone. The route is needed only where the value depends on it."""
        by_route = {benchmark.route: benchmark for benchmark in self.benchmarks(good, "A", year)}
        if benchmark := by_route.get(route) or by_route.get(None):
            return benchmark
        letters = tuple(letter for letter in by_route if letter)
        options = "; ".join(f"{letter} ({BENCHMARK_ROUTES[letter].lower()})" for letter in letters)
        message = f"The benchmark of {format_cn_code(good.cn_code)} depends on the route. Choose from: {options}."
        raise RouteNeeded(message, "benchmark_route_needed", letters)

    def benchmark_b(self, good: Good, year: int, route: str | None = None) -> Benchmark:
        """Column B for a default value's `route`: the highest of those that fit, and all fit if it names none."""
        benchmarks = self.benchmarks(good, "B", year)
        fitting = [one for one in benchmarks if not route or not one.route or one.route in route.split("/")]
        if not fitting:
            raise LookupFailed(f"{format_cn_code(good.cn_code)} has no benchmark for route {route} in {year}.")
        return max(fitting, key=lambda benchmark: benchmark.value)

    def allocation_factor(self, year: int) -> AllocationFactor:
        """CBAM factor x cross-sectoral correction factor (2025/2620 Annex, Eq. 2 and 6)."""
        rows = self._find("cbam_factor", str(year), str(min(year, LAST_YEAR_OF_PHASE_OUT)))
        found = _first(rows, f"There is no CBAM factor for {year}.")
        factor, correction = Decimal(found.row["cbam_factor"]), found.row["cscf"]
        return AllocationFactor(factor, Decimal(correction or 1), not correction and factor > 0, found.source)

    def grid_factor(self, country: str, year: int) -> ElectricityFactor:
        """The default factor of electricity consumed in a country, else that of `OTHER` countries."""
        return self._electricity_factor("grid_factors", country, OTHER_COUNTRIES, year)

    def import_factor(self, country: str, year: int) -> ElectricityFactor:
        """The default factor of electricity imported from a country, else that of the Union."""
        return self._electricity_factor("electricity_import_defaults", country, UNION, year)

    def material(self, name: str) -> Material:
        """The standard factors of a fuel or material (Annex II G), by its key or a usual name such as `diesel`."""
        key = material_key(name)
        if found := self._find("materials", key):
            row = found[0].row
            factors = {column: _number(row[column]) for column in _MATERIAL_FACTORS}
            return Material(key, row["name"], row["kind"], source=found[0].source, **factors)
        keys = [row["material"] for row in self.all_rows("materials")]
        near = [known for known in keys if key in known.split("_")] or get_close_matches(key, keys)
        hint = f"Did you mean {' or '.join(near)}?" if near else "State its factors instead."
        raise LookupFailed(f"{name[:60]!r} has no standard factors. {hint}", "material_unknown", tuple(near))

    def materials(self) -> list[Material]:
        unrecorded = Reference(self.editions)
        return [unrecorded.material(row["material"]) for row in self.all_rows("materials")]

    def gwp(self, gas: str) -> Factor:
        """tCO2e per tonne of N2O, CF4 or C2F6 (Annex II G, Table 6)."""
        found = _first(self._find("global_warming_potentials", gas), f"{gas} has no global warming potential.")
        return Factor(Decimal(found.row["gwp"]), found.source)

    def pfc_factors(self, method: str, technology: str) -> PfcFactors:
        """The factors of a cell technology for the `slope` or the `overvoltage` method (Annex II B.7)."""
        stand_in = PFC_STAND_INS.get((method, technology), technology)
        found = _first(
            self._find("pfc_factors", f"{method} {technology}", f"{method} {stand_in}"),
            f"The act gives no {method} factors for {technology}. State the installation's own.",
        )
        row = found.row
        return PfcFactors(row["technology"], Decimal(row["cf4_factor"]), Decimal(row["c2f6_fraction"]), found.source)

    def reference_efficiency(
        self, fuel_category: str, built: int, output: str, condensate_return_counted: bool = True
    ) -> Factor:
        """The fraction for separate production of `electricity`, `hot_water`, `steam` or `exhaust` (Annex III C)."""
        rows = [
            found
            for found in self._find("reference_efficiencies", f"{fuel_category} {output}")
            if int(found.row["built_from"] or built) <= built <= int(found.row["built_to"] or built)
        ]
        what = f"{output.replace('_', ' ')} from fuel category {fuel_category} in a unit built in {built}"
        found = _first(rows, f"Annex III C has no reference efficiency for {what}.")
        bonus = CONDENSATE_BONUS if output == "steam" and not condensate_return_counted else 0
        return Factor(Decimal(found.row["percent"]) / 100 + bonus, found.source)

    def certificate_prices(self) -> list[CertificatePrice]:
        """All published prices, the latest last."""
        prices = (
            CertificatePrice(row["period"], date.fromisoformat(row["published"]), Decimal(row["eur"]))
            for row in self.all_rows("certificate_prices")
        )
        return sorted(prices, key=lambda price: (price.published, price.period))

    def certificate_price(self, imported: date) -> CertificatePrice:
        """The price of the import's quarter, where there is one (2026); else the latest published, as an assumption."""
        prices = self.certificate_prices()
        quarter = f"{imported.year}-Q{(imported.month + 2) // 3}"
        return next((price for price in prices if price.period == quarter), replace(prices[-1], assumed=True))

    def with_table(
        self,
        name: str,
        version: str,
        rows: Iterable[Mapping[str, str]],
        *,
        source: str = "Loaded by the portal's host",
        valid_from: int = FIRST_YEAR,
        valid_to: int | None = None,
        amends: bool = False,
    ) -> Self:
        """These tables with a new version of one, which is the last of its `editions`. Raises `InvalidTable`."""
        checked = checked_rows(name, rows)
        edition = Edition(name, version, source, valid_from, valid_to, amends, as_csv(name, checked))
        categories = {row["category"] for row in self.all_rows("categories")}
        check_edition(edition, self.editions_of(name), self.all_rows("cn_codes"), categories)
        return self.with_edition(edition)

    def _cn_codes(self) -> list[str]:
        return sorted(row["cn_code"] for row in self.all_rows("cn_codes"))

    def _default_rows(self, line: str, country: str | None, year: int) -> list[Found]:
        if country is None:
            return self._find("unknown_origin_defaults", line, year=year)
        return self._find("default_values", f"{country} {line}", f"{OTHER_COUNTRIES} {line}", year=year)

    def _electricity_factor(self, table: str, country: str, fallback: str, year: int) -> ElectricityFactor:
        rows = self._find(table, country, fallback, year=year)
        found = _first(rows, f"The table {table} has no factor for {country} in {year}.")
        return ElectricityFactor(Decimal(found.row["tco2_per_mwh"]), found.row["country"], found.source)


@cache
def packaged() -> Reference:
    """The tables that ship with the package."""
    return Reference(tuple(packaged_editions().values()))


def _first(rows: list[Found], otherwise: str) -> Found:
    if not rows:
        raise LookupFailed(otherwise)
    return rows[0]


def _number(text: str | None) -> Decimal | None:
    return Decimal(text) if text else None
