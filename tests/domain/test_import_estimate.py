"""Expected figures are worked out from the tables: Chinese bolts have a default of 6.375 and a benchmark of 1.364."""

from dataclasses import astuple
from datetime import date
from decimal import Decimal as D

import pytest

from domain.imports.estimate import estimate, outcomes_of
from domain.imports.estimator import Estimator, Imports
from domain.imports.lines import ImportLine, name_key
from domain.imports.suppliers import GoodValues, Suppliers, SupplierValues
from domain.imports.views import line_view
from domain.numbers import exact
from domain.reference import packaged

BOLTS, CEMENT, NPK, HYDROGEN, POWER = "73181588", "25232900", "31052010", "28041000", "27160000"
ME = "DE123456789"


def line(code=BOLTS, quantity=100, day="2026-02-01", importer=ME, origin="CN", supplier="Acme", **others):
    return ImportLine(date.fromisoformat(day), importer, code, D(quantity), origin, supplier, **others)


def good(code=BOLTS, emissions="2", sefa="1.3", content=None):
    return GoodValues(f"{code}-{content}", code, D(emissions), sefa and D(sefa), content and D(content))


def values(*goods, plant="plant", year=2026, verified=True, country="CN", **others):
    name = {"name": f"Acme {plant}", "operator_name": "ACME"} if plant else {"name": "acme"}
    return SupplierValues(
        f"{plant}{year}",
        country=country,
        year=year,
        verified=verified,
        goods=goods or (good(),),
        installation_id=plant,
        **name,
        **others,
    )


def imports(lines, *known, mappings=(), reference=None, **options):
    return Imports(lines, reference or packaged(), Suppliers(known, dict(mappings)), ME, **options)


def estimated(lines, *known, **options):
    with exact():
        return [line_view(outcome) for outcome in outcomes_of(Estimator(imports(lines, *known, **options)))]


def test_without_data_a_line_takes_the_marked_up_default_less_column_b():
    (one,) = estimated([line()])
    assert (one.basis, one.reason) == ("default", "no_data")
    # 100 x 6.375 x 1.1, and 100 x 0.975 x 1.364, at the first quarter's 75.36 EUR.
    assert astuple(one.figures) == (D("701.25"), D("132.99"), D("568.26"), D("42824.07"))


def test_verified_values_count_and_show_their_saving():
    (one,) = estimated([line()], values(), price=D(100))
    assert (one.basis, one.figures.certificates, one.figures.cost) == ("verified", 70, 7000)
    assert (one.saving, one.if_verified) == (49826, None)


@pytest.mark.parametrize("plant", ["plant", None])
def test_unverified_values_stand_beside_the_default_that_counts(plant):
    (one,) = estimated([line()], values(verified=False, plant=plant))
    assert (one.basis, one.reason) == ("default", "not_verified")
    assert (one.figures.certificates, one.if_verified.certificates) == (D("568.26"), 70)


def test_a_verified_summary_goes_before_an_own_entry_and_that_before_an_unverified_summary():
    own = values(good(emissions="1.5"), plant=None)
    assert estimated([line()], own, values())[0].figures.certificates == 70
    (one,) = estimated([line()], own, values(verified=False))
    assert (one.basis, one.values.kind, one.figures.certificates) == ("own_entry", "own_entry", 20)


def test_an_entry_without_free_allocation_is_given_the_lowest_benchmark():
    (one,) = estimated([line()], values(good(sefa=None), plant=None, verified=False))
    assert one.if_verified.free_allocation == D("6.435")  # 100 x 0.975 x 0.066


def test_free_allocation_of_one_good_is_never_set_off_against_another():
    lines = [line(), line("73181692")]
    (year,) = estimate(imports(lines, values(good(emissions="0.3"), good("73181692")))).importers
    assert (year.figures.emissions, year.figures.free_allocation, year.figures.certificates) == (230, 260, 70)


@pytest.mark.parametrize(
    ("code", "day", "made", "period"),
    [
        (BOLTS, "2026-06-01", 2025, 2026),
        (BOLTS, "2027-02-01", None, 2027),
        (BOLTS, "2027-02-01", 2026, 2026),
        (BOLTS, "2028-02-01", 2024, 2026),
        (POWER, "2027-01-01", 2026, 2027),
    ],
)
def test_the_reporting_period_follows_article_7(code, day, made, period):
    assert line(code, day=day, production_year=made).reporting_period == period


def test_last_years_summary_serves_only_goods_made_last_year():
    made, unknown = estimated([line(day="2027-02-01", production_year=2026), line(day="2027-02-02")], values())
    assert (made.basis, unknown.reason) == ("verified", "year_not_covered")
    # The mark-up is that of 2027 for both; the CBAM factor is that of each one's period.
    assert (made.default_value, made.default_sefa, unknown.default_sefa) == (D("7.65"), D("1.3299"), D("1.2958"))


@pytest.mark.parametrize(
    ("changes", "reason"),
    [({"supplier": None}, "no_supplier"), ({"origin": "IN"}, "origin_differs"), ({"code": CEMENT}, "good_not_covered")],
)
def test_a_line_that_does_not_fit_the_summary_takes_the_default(changes, reason):
    (one,) = estimated([line(**changes)], values())
    assert (one.basis, one.reason, one.saving) == ("default", reason, 0)


def test_two_plants_of_one_supplier_are_ambiguous_until_it_is_mapped():
    plants = values(plant="north"), values(plant="south", year=2027)
    (one,) = estimated([line()], *plants)
    assert (one.basis, one.reason, one.needs_attention) == ("default", "supplier_ambiguous", True)
    assert estimated([line()], *plants, mappings={"acme": ["north"]})[0].basis == "verified"
    assert estimated([line()], values(), mappings={"acme": []})[0].reason == "no_data"


def test_what_one_importer_passed_on_serves_only_its_lines():
    represented = {name_key("FR111111111"): Suppliers([values()], {})}
    lines = [line(importer="FR111111111"), line(importer="FR222222222")]
    assert [one.basis for one in estimated(lines, represented=represented)] == ["verified", "default"]


def test_the_composition_chooses_among_cements_and_scales_their_values():
    cements = values(good(CEMENT, "0.855", "0.617", "0.95"), good(CEMENT, "0.63", "0.455", "0.70"))
    none, same, other = estimated([line(CEMENT, content=content) for content in (None, D("0.7"), D("0.6"))], cements)
    assert (none.reason, none.needs_attention) == ("good_ambiguous", True)
    assert (same.figures.emissions, same.figures.free_allocation) == (63, D("45.5"))
    assert (other.figures.emissions, other.figures.free_allocation) == (54, 39)


def test_column_a_of_a_fertiliser_is_not_scaled_with_its_nitrogen():
    own = D("0.975") * packaged().benchmark_a(packaged().good(NPK), 2026).value
    (one,) = estimated([line(NPK, content=D("0.3"))], values(good(NPK, "0.5", "0.3", "0.15")))
    assert own > 0
    assert (one.values.emissions, one.values.sefa) == (1, D("0.6") - own)


def test_fifty_tonnes_are_exempt_and_a_kilogram_more_makes_the_whole_year_count():
    lines = [line(quantity=30), line(CEMENT, 20, "2026-05-01"), line(quantity=99, origin="NO"), line("72022100", 99)]
    (year,) = estimate(imports(lines)).importers
    assert (year.threshold.tonnes, year.threshold.exceeded, year.figures.certificates) == (50, False, 0)
    assert year.lines_by_basis == {"default": 2, "exempt_origin": 1, "not_cbam": 1}
    (over,) = estimate(imports([line(quantity="0.001", day="2026-12-31"), *lines])).importers
    assert over.threshold.exceeded_on == date(2026, 12, 31)
    assert abs(over.figures.certificates - year.threshold.certificates_spared - D("0.0057")) < D("0.001")


def test_thresholds_are_per_importer_and_year_and_never_spare_hydrogen_or_electricity():
    lines = [line(quantity=40), line(quantity=40, importer="Other"), line(quantity=40, day="2027-01-01")]
    first, second, other = estimate(imports([*lines, line(HYDROGEN, 20), line(POWER, 20, origin="RS")])).importers
    assert not any(year.threshold.exceeded for year in (first, second, other))
    assert [one.figures.certificates > 0 for one in first.goods] == [True, True, False]
    assert (second.declaration_due, other.figures.cost) == (date(2028, 9, 30), 0)


def test_electricity_beyond_the_addendum_takes_the_default_and_is_listed():
    plant = values(good(POWER, "0.5", "0"), country="RS", eligible_mwh={name_key(ME): D(150)})
    lines = [line(POWER, day=f"2026-0{month}-01", origin="RS") for month in (3, 1, 2)]
    assert [(one.basis, one.reason, one.figures.certificates) for one in estimated(lines, plant)] == [
        ("verified", None, 50),
        ("verified", "beyond_addendum", D("77.05")),  # 50 x 0.5 + 50 x 1.041
        ("default", "beyond_addendum", D("104.1")),
    ]
    (gap,) = estimate(imports(lines, plant)).missing_data
    assert (gap.mwh, gap.certificates) == (150, D("156.15"))


def test_another_declarants_addendum_is_of_no_use():
    plant = values(good(POWER, "0.5", "0"), country="RS", eligible_mwh={name_key("HU999999999"): D(150)})
    assert estimated([line(POWER, origin="RS")], plant)[0].reason == "no_addendum"


def test_suppliers_are_ranked_by_what_their_missing_data_costs():
    lines = [line(), line(supplier="Bolt Co", quantity=60), line(supplier="BOLT CO."), line(supplier=None, quantity=1)]
    result = estimate(imports(lines, values(verified=False), price=D(100)))
    assert [(gap.supplier, gap.cost, gap.saving_if_verified) for gap in result.missing_data] == [
        ("Bolt Co", D("90921.6"), None),
        ("Acme", 56826, 49826),
        (None, D("568.26"), None),
    ]
    assert "7318 15 88" in result.missing_data[0].request.message
    assert "carbon price paid abroad" in result.disclaimer


def test_a_missing_table_leaves_a_line_without_figures_and_the_year_incomplete():
    reference = packaged().without_table("electricity_import_defaults")
    result = estimate(imports([line(POWER, origin="RS"), line(), line(day="2025-12-31")], reference=reference))
    (year,) = result.importers
    assert (year.complete, year.lines_for_attention, year.figures.certificates) == (False, 1, D("568.26"))
    assert any("not installed" in note for note in result.notes)
    assert any("before 2026" in note for note in result.notes)


def test_totals_are_added_before_they_are_rounded():
    (year,) = estimate(imports([line(HYDROGEN, "0.0001")] * 1000, values(good(HYDROGEN, "2", "1")))).importers
    assert year.figures.certificates == D("0.1")
