import json
import pickle
from datetime import date
from decimal import Decimal as D

import pytest

from api.formats.activity import load_activity
from domain.calculation import calculate
from domain.reference import InvalidTable, LookupFailed, MissingTable, Reference, RouteNeeded, packaged
from domain.reference.layouts import LAYOUTS
from domain.reference.validation import checked_rows
from domain.series.files import NO_FILES
from tests.support.checkout import EXAMPLES

TABLES = packaged()
CLINKER, BOLTS, BILLETS, UREA = map(TABLES.good, ("25231000", "73181588", "72071114", "31021019"))


def default_row(country="CN", code="731815", total="2.000", **others):
    return {"country": country, "code": code, "direct": total, "indirect": "", "total": total, "route": "E"} | others


def amended(*rows, reference=TABLES, version="alt", **options):
    return reference.with_table("default_values", version, rows, amends=True, **options)


@pytest.mark.parametrize("table", LAYOUTS)
def test_a_packaged_table_passes_the_checks_of_a_loaded_one(table):
    rows = TABLES.all_rows(table)
    assert checked_rows(table, rows) == rows
    assert TABLES.with_table(table, "again", rows).versions[table] == "again"


def test_every_good_has_a_default_value_and_benchmarks():
    goods = [good for good in TABLES.goods() if good.sector != "electricity"]
    assert len(goods) == 572
    for good in goods:
        other, unknown = TABLES.default_value(good, "AQ", 2026), TABLES.default_value(good, None, 2026)
        assert other.country == "OTHER"
        assert unknown.total >= other.total > 0
        assert TABLES.benchmark_b(good, 2026, other.route).value >= 0


def test_a_good_knows_its_category_unit_and_scope():
    assert (UREA.category, UREA.functional_unit, UREA.in_annex_ii, UREA.scope) == ("urea", "kg N", False, "IV")
    assert (BOLTS.functional_unit, BOLTS.in_annex_ii, BOLTS.scope) == ("t", True, "VIII")
    assert not TABLES.good("26011200").in_annex_ii


@pytest.mark.parametrize(("year", "total"), [(2026, "1.023"), (2027, "1.116"), (2028, "1.209"), (2040, "1.209")])
def test_albanian_cement_has_the_marked_up_values_that_the_act_prints(year, total):
    assert TABLES.default_value(TABLES.good("25232900"), "AL", year).total == D(total)


def test_the_total_binds_where_its_parts_do_not_add_up():
    default = TABLES.default_value(TABLES.good("31025000"), "AL", 2030)  # 4.260 + 0.060, but 4.310 in total
    assert (default.total, default.indirect, default.direct) == (D("4.3531"), D("0.0606"), D("4.2925"))


def test_clinker_without_a_taric_code_takes_the_higher_of_white_and_grey():
    either, grey = (TABLES.default_value(good, "AL", 2026) for good in (CLINKER, TABLES.good("2523100090")))
    assert (either.country, either.route, either.table_total, either.colour_assumed) == ("OTHER", "B", D("1.370"), True)
    assert (grey.country, grey.route, grey.total, grey.colour_assumed) == ("AL", "A", D("0.957"), False)


def test_column_a_asks_for_the_route_only_where_it_matters():
    assert TABLES.benchmark_a(CLINKER, 2026, "B").value == D("0.859")
    assert TABLES.benchmark_a(BOLTS, 2026).value == TABLES.benchmark_a(BOLTS, 2026, "C").value == D("0.038")
    for route in (None, "K"):
        with pytest.raises(RouteNeeded) as refusal:
            TABLES.benchmark_a(BILLETS, 2026, route)
        assert refusal.value.candidates == ("C", "D", "E")


@pytest.mark.parametrize(("route", "value"), [("E", "0.066"), ("E/H", "0.066"), ("D/E", "0.475"), (None, "1.364")])
def test_column_b_is_the_highest_that_fits(route, value):
    assert TABLES.benchmark_b(BOLTS, 2026, route).value == D(value)


def test_a_benchmark_follows_the_year_and_the_last_one_stands_in_after_2030():
    found = [TABLES.benchmark_b(TABLES.good("25233000"), year) for year in (2027, 2028, 2031)]
    assert [(one.value, one.assumed) for one in found] == [(D("0.717"), False), (D("0.686"), False), (D("0.686"), True)]


def test_the_allocation_factor_says_when_its_correction_is_assumed():
    found = [TABLES.allocation_factor(year) for year in (2026, 2031, 2050)]
    assert [(one.value, one.assumed) for one in found] == [(D("0.975"), False), (D("0.39"), True), (0, False)]


def test_electricity_factors_fall_back_on_other_countries_and_on_the_union():
    assert TABLES.grid_factor("AL", 2026).value == 0
    assert TABLES.grid_factor("AQ", 2026).value == D("0.465")
    assert TABLES.import_factor("RS", 2026).value == D("1.041")
    assert TABLES.import_factor("DZ", 2026).value == D("0.612")


def test_a_table_that_was_removed_is_named_with_its_remedy():
    with pytest.raises(MissingTable, match=r"grid_factors.*not installed.*load-reference"):
        TABLES.without_table("grid_factors").grid_factor("TR", 2026)


def test_materials_answer_to_their_usual_names_but_never_to_a_guess():
    assert TABLES.material("Natural gas").tco2_per_tj == D("56.1")
    assert TABLES.material("CaCO₃").tco2_per_t == D("0.44")
    assert TABLES.material("diesel").gj_per_t == 43
    assert TABLES.material("waste_tyres").gj_per_t is None
    with pytest.raises(LookupFailed, match="coking_coal or other_bituminous_coal"):
        TABLES.material("coal")


def test_pfc_factors_of_cwpb_stand_in_only_where_the_act_says_so():
    assert TABLES.pfc_factors("slope", "PFPB_MW").cf4_factor == D("0.143")
    with pytest.raises(LookupFailed, match="installation's own"):
        TABLES.pfc_factors("overvoltage", "VSS")


def test_reference_efficiencies_follow_year_medium_and_condensate():
    efficiency = TABLES.reference_efficiency
    assert [efficiency("G10", built, "electricity").value for built in (2015, 2016)] == [D("0.525"), D("0.53")]
    assert efficiency("G10", 2016, "steam", condensate_return_counted=False).value == D("0.92")
    assert efficiency("L7", 2015, "hot_water", condensate_return_counted=False).value == D("0.89")
    with pytest.raises(LookupFailed):
        efficiency("O14", 2015, "electricity")


def test_a_price_is_its_quarters_or_else_the_latest():
    found = [TABLES.certificate_price(date(2026, month, 1)) for month in (3, 4, 10)]
    assert [(one.eur, one.assumed) for one in found] == [(D("75.36"), False), (D("75.28"), False), (D("82.32"), True)]


def test_an_amendment_changes_only_its_rows_in_its_years():
    new = amended(default_row(), valid_from=2027, valid_to=2027)
    assert [new.default_value(BOLTS, "CN", year).table_total for year in (2026, 2027, 2028)] == [6.375, 2, 6.375]
    assert new.default_value(BOLTS, "IN", 2027) == TABLES.default_value(BOLTS, "IN", 2027)
    assert new.versions["default_values"] == "2026-11 + alt"
    assert TABLES.versions["default_values"] == "2026-11"


def test_a_whole_table_for_later_years_hides_every_earlier_row_there():
    new = TABLES.with_table("grid_factors", "2028", [{"country": "OTHER", "tco2_per_mwh": "0.4"}], valid_from=2028)
    assert [new.grid_factor("AL", year).value for year in (2027, 2028)] == [0, D("0.4")]


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([default_row(total="")], {}, "row 1, total: must be a number"),
        ([default_row(total="2000")], {}, "check its unit"),
        ([default_row(total="NaN")], {}, "must be a number"),
        ([default_row(country="Korea")], {}, "Which Korea"),
        ([default_row(route="Z")], {}, "route's letter"),
        ([default_row(indirect="3")], {}, "above its total"),
        ([default_row(), default_row(country="China")], {}, "row 2: repeats"),
        ([default_row(code="73181588")], {}, "Use 731815"),
        ([{"country": "CN"}], {}, "columns must be"),
        ([], {}, "no rows"),
        ([default_row()], {"version": "2026-11"}, "already has"),
        ([default_row()], {"valid_from": 2028, "valid_to": 2027}, "first not after the last"),
    ],
)
def test_a_faulty_table_is_refused_with_its_place(rows, options, message):
    with pytest.raises(InvalidTable, match=message):
        amended(*rows, **options)


def test_a_few_rows_cannot_replace_a_whole_table_by_mistake():
    with pytest.raises(InvalidTable, match="as an amendment"):
        TABLES.with_table("default_values", "next", [default_row()])


def ask(reference):
    good = reference.good("73181588")
    default = reference.default_value(good, "CN", 2027)
    others = reference.default_value(good, "AQ", 2026), reference.grid_factor("AQ", 2026), reference.material("coke")
    return good, default, reference.benchmark_b(good, 2027, default.route), others, reference.versions


def test_the_recorded_rows_alone_give_the_same_answers():
    recording = pickle.loads(pickle.dumps(amended(default_row(), valid_from=2027))).recording()
    answers = ask(recording)
    used = json.loads(json.dumps(recording.used_rows()))
    assert sum(len(table["rows"]) for table in used["tables"]) < 15
    assert ask(Reference.from_rows(used)) == answers


def test_a_record_is_affected_only_by_rows_that_it_used_or_fell_back_from():
    recording = TABLES.recording()
    ask(recording)
    used = recording.used_rows()
    assert TABLES.changed_since(used) == []
    assert amended(default_row(country="IN")).changed_since(used) == []
    assert amended(default_row(), valid_from=2028).changed_since(used) == []
    assert amended(default_row(total="6.3750", route="C")).changed_since(used) == []
    assert amended(default_row()).changed_since(used) == ["default_values"]
    assert amended(default_row(country="AQ")).changed_since(used) == ["default_values"]


@pytest.mark.parametrize("used", [{}, {"tables": 3}, {"tables": [{"table": "x", "rows": [1]}]}, {"tables": [[]]}])
def test_a_broken_record_is_refused(used):
    with pytest.raises(InvalidTable):
        Reference.from_rows(used)


@pytest.mark.parametrize("name", ["cement", "fertiliser", "integrated-steel", "power"])
def test_an_example_recalculates_from_its_recorded_rows_alone(name):
    raw = load_activity((EXAMPLES / f"{name}.yaml").read_bytes(), name)
    recording = TABLES.recording()
    result = calculate(raw, recording, NO_FILES)
    assert not result.errors
    assert calculate(raw, Reference.from_rows(recording.used_rows()), NO_FILES) == result
