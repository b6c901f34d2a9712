from decimal import Decimal

import pytest

from api.formats.activity import load_activity
from api.formats.series import FolderFiles
from domain.calculation import calculate
from domain.drafts.next_year import next_year
from domain.quality import opportunities
from domain.quality.analyses import minimum_analyses, sufficient_analyses
from domain.quality.classes import letter, limits
from tests.support.checkout import EXAMPLES
from tests.support.plants import codes, example, finding, good, near, run

STOCK = {"received": "100000 t", "dispatched": "0 t", "opening": "10000 t", "closing": "8000 t"}


def cement(coal=None, quality=None, **more):
    """Coal gives 88 000 t x 25 GJ/t x 95 tCO2/TJ = 209 000 of the works' 1 037 310 tCO2."""
    document = example("cement") | {"quality": quality} | more
    document["source_streams"][1] |= coal or {}
    return calculate(document)


def coal(**quality):
    return cement({"quality": quality})


def rating(result):
    return result.quality.source_streams[1]


def stack(mass, uncertainty, **more):
    source = {"id": "stack", "method": "measurement", "gas": "CO2", "mass": mass, "used_in": "kiln"}
    return cement(emission_sources=[source | {"quality": {"uncertainty": uncertainty} | more}])


@pytest.mark.parametrize(
    ("total", "expected"), [(30_000, (1000, 5000)), (400_000, (8000, 40_000)), (2_000_000, (20_000, 100_000))]
)
def test_the_limits_of_de_minimis_and_minor_streams_follow_the_total(total, expected):
    assert limits(Decimal(total)) == expected


def test_a_category_includes_its_upper_limit():
    assert [letter(Decimal(tonnes)) for tonnes in (50_000, 50_001, 500_000, 500_001)] == ["A", "B", "B", "C"]


def test_streams_are_classed_together_from_the_smallest_up_with_outputs_as_positive():
    sizes = {one.id: one.size for one in calculate(example("integrated-steel")).quality.source_streams}
    small = {"slag", "own_scrap", "lime", "ore", "bought_scrap"}
    assert {id for id, size in sizes.items() if size == "de_minimis"} == small
    assert {id for id, size in sizes.items() if size == "minor"} == {"other_inputs", "steel"}


def test_purchases_and_stocks_give_102000_tonnes_at_1_934_percent_which_is_tier_3():
    result = cement(
        {"quantity": None, "stock": STOCK, "quality": {"uncertainty": "1.5 %", "stock_uncertainty": "10 %"}}
    )
    assert result.details.source_streams[1].quantity.value == 102_000
    assert (rating(result).uncertainty, rating(result).tier, rating(result).expected_tier) == (Decimal("1.934"), 3, 4)
    assert finding(result, "tier_below_expected").basis == "EU ETS practice: 2018/2066 Art. 26"


def test_stocks_need_an_uncertainty_unless_the_storage_is_small():
    small = STOCK | {"opening": "1000 t", "closing": "1000 t"}
    unstated = cement({"quantity": None, "stock": small, "quality": {"uncertainty": "1.5 %"}})
    assert rating(unstated).uncertainty is None
    assert finding(unstated, "quality_input_incomplete").path == "source_streams[1].quality.stock_uncertainty"
    stated = {"uncertainty": "1.5 %", "storage_capacity": "4000 t"}
    assert rating(cement({"quantity": None, "stock": small, "quality": stated})).uncertainty == Decimal("1.5")


def test_meters_add_as_squares_or_linearly_and_a_correction_multiplies():
    meters = [{"quantity": "30000 t", "uncertainty": "2 %"}, {"quantity": "40000 t", "uncertainty": "2 %"}]
    assert rating(coal(instruments=meters)).uncertainty == Decimal("1.429")  # 1000 of 70 000
    assert rating(coal(instruments=[*meters, {"uncertainty": "1.5 %"}], correlated=True)).uncertainty == Decimal("2.5")
    assert rating(coal(instruments=[meters[0], meters[0] | {"subtracted": True}])).uncertainty is None


def test_a_reason_excuses_one_tier_in_category_c():
    assert "tier_below_expected" not in codes(coal(uncertainty="2.5 %", reason="unreasonable_cost"))
    assert (
        "plan an improvement" in finding(coal(uncertainty="5 %", reason="not_feasible"), "tier_below_expected").message
    )


def test_uncertainty_reaches_the_cement_through_its_clinker():
    meters = [{"process": "mill", "output_uncertainty": "1 %"}]
    clinker, mixed = cement(
        {"quality": {"uncertainty": "3 %", "factor_uncertainty": "4 %"}}, {"processes": meters}
    ).quality.goods
    # 5 % of 209 000 t over 1 255 000 t of clinker is 0.0083267 tCO2/t, and cement holds 95 % of that.
    assert near(clinker.uncertainty, Decimal("0.83267") / clinker.value, 2)
    assert near(mixed.uncertainty, ((Decimal("0.79104") / mixed.value) ** 2 + 1).sqrt(), 2)
    assert not clinker.uncertainty_complete


def test_uncertainty_reaches_electricity_through_its_units():
    document = example("power")
    document["source_streams"][0]["quality"] = {"uncertainty": "2 %"}
    (power,) = calculate(document).quality.goods
    # 2 % of 14 040 TJ x 96.1 tCO2/TJ, of the 2 104 117 t that the electricity carries.
    assert (power.uncertainty, power.unit) == (Decimal("1.282"), "tCO2e/MWh")


@pytest.mark.parametrize(
    ("mass", "uncertainty", "more", "severity"),
    [
        ("200000 t", "7.5 %", {}, None),
        ("200000 t", "7.6 %", {}, "error"),
        ("200000 t", "10 %", {"exceptional_circumstances": "The duct is too short"}, "warning"),
        ("50000 t", "10 %", {}, "warning"),
        ("50000 t", "10.1 %", {"exceptional_circumstances": "The duct is too short"}, "error"),
        ("200000 t", None, {"concentration_uncertainty": "6 %", "flow_uncertainty": "6 %"}, "error"),
    ],
)
def test_a_measurement_must_reach_the_uncertainty_of_b_6_5(mass, uncertainty, more, severity):
    result = stack(mass, uncertainty, **more)
    found = [one for one in result.findings if one.code in ("uncertainty_above_limit", "uncertainty_by_exception")]
    assert [one.severity for one in found] == [severity] * bool(severity)
    assert good(result, "cement").per_tonne.total


def test_from_3_2_to_2_5_percent_of_200000_tonnes_is_worth_112000_euros_a_year():
    stream = {"quantity": "80000 t", "emission_factor": "100 tCO2/TJ", "quality": {"uncertainty": "3.2 %"}}
    scale = {"subject": "coal", "uncertainty_after": "2.5 %", "lifetime_years": 10}
    offers = [scale | {"investment_eur": euros} for euros in (1_120_000, 1_120_010)]
    tests = cement(stream, {"improvements": offers}).quality.cost_tests
    assert [(one.benefit, one.unreasonable) for one in tests] == [(112_000, False), (112_000, True)]


def test_the_allowance_of_4000_euros_is_used_once():
    stream = {"quantity": "400 t", "emission_factor": "100 tCO2/TJ"}
    offers = [{"subject": "coal", "yearly_cost_eur": euros} for euros in (3000, 2000)]
    tests = cement(stream, {"improvements": offers}).quality.cost_tests
    assert [(one.benefit, one.unreasonable) for one in tests] == [(800, True), (800, False)]


def test_the_frequency_of_analyses_is_the_higher_of_the_count_and_the_tonnage():
    assert [minimum_analyses("coal", Decimal(tonnes), Decimal(0)) for tonnes in (88_000, 120_001)] == [6, 7]
    assert minimum_analyses("natural_gas", Decimal(0), Decimal(0)) == 52
    assert minimum_analyses("clay", Decimal(0), Decimal(260_000)) == 6
    assert finding(coal(analyses=5), "analyses_too_few").path == "source_streams[1].quality.analyses"
    assert "analyses_too_few" not in codes(coal(analyses=6))


def test_steady_results_need_fewer_samples_than_the_table():
    # A relative deviation of 1 %, t = 4.303, and a third of 1.5 %: (4.303 / 0.5) squared is 74.06.
    assert sufficient_analyses([Decimal(99), Decimal(100), Decimal(101)], Decimal("1.5")) == 75
    steady = [{"quantity": "22000 t", "ncv": f"{ncv} GJ/t"} for ncv in ("25", "25.01", "24.99", "25")]
    assert "analyses_too_few" not in codes(cement({"batches": steady}))
    assert "analyses_too_few" in codes(cement({"batches": [*steady[1:], steady[0] | {"ncv": "22 GJ/t"}]}))


def test_a_laboratory_is_compared_with_an_accredited_one():
    def compared(shift):
        repeats = [{"own": str(result + shift), "accredited": result} for result in (68, 69, 70, 71, 72)]
        return coal(factor_source="other_laboratory", laboratory_certified=True, laboratory_comparison=repeats)

    # Each variance is 2.5, so the difference of the means has a standard deviation of 1.
    assert rating(compared(-2)).factor_tier == 3
    assert "adjust the whole year" in finding(compared(-3), "laboratory_differs").message
    assert "adjust" not in finding(compared(3), "laboratory_differs").message
    assert "ISO 9001" in finding(coal(factor_source="other_laboratory"), "laboratory_unproven").message


def test_use_is_checked_against_purchases_and_stocks():
    books = {"invoiced": "100000 t", "opening": "3000 t", "closing": "15000 t"}
    assert coal(purchases=books).quality.cross_checks[0].agrees
    assert finding(coal(purchases={"invoiced": "100000 t"}), "purchases_differ").path == "source_streams[1].quantity"


def test_a_mixed_stockpile_has_the_mean_of_its_cargoes_by_tonnage():
    cargoes = [{"quantity": "30000 t", "carbon_content": "60 %"}, {"quantity": "10000 t", "carbon_content": "0.8 tC/t"}]
    result = coal(stockpile=cargoes, stockpile_analysis="70 %")
    assert result.quality.cross_checks[0].reference == 65
    assert finding(result, "stockpile_differs").path == "source_streams[1].quality.stockpile_analysis"


def test_a_lower_ranked_source_needs_a_reason():
    result = coal(quantity_source="third_party_meter")
    assert [(one.rank, one.ranks) for one in result.quality.data_sources] == [(3, 5)]
    assert "source_reason_missing" in codes(result)
    assert "source_reason_missing" not in codes(coal(quantity_source="own_meter", reason="no_less_accurate"))


def test_a_remainder_is_asked_about_until_it_is_explained():
    sources = [{"kind": "grid", "quantity": "250000 MWh"}]
    result = cement(electricity_sources=sources)
    assert result.quality.closures[-1].remainder == Decimal("56135.526")
    assert finding(result, "balance_open").path == "quality.remainders.electricity"
    explained = cement(quality={"remainders": {"electricity": "The quarry"}}, electricity_sources=sources)
    assert "balance_open" not in codes(explained)


def test_a_gap_is_registered_and_asked_for_what_it_lacks():
    gap = {"subject": "Coal weigher", "start": "2026-03-01", "end": "2026-03-03", "emissions": "1700 tCO2e"}
    result = cement(reporting={"data_gaps": [gap]})
    assert [(one.hours, one.emissions) for one in result.quality.data_gaps] == [(72, 1700)]
    assert "the reason and the estimate used" in finding(result, "data_gap_incomplete").message


def test_a_kiln_is_asked_for_its_usual_streams():
    assert "kiln or bypass dust" in finding(cement(), "usual_stream_absent").message


def test_a_year_is_compared_per_tonne_of_product():
    half = [{"good": "clinker", "quantity": "627500 t"}, {"good": "cement", "quantity": "660526.316 t"}]

    def against(tonnes, **more):
        year = {"year": 2025, "goods": half, "source_streams": [{"stream": "coal", "quantity": tonnes}]}
        return cement(quality={"earlier_years": [year]} | more)

    # 88 000 t of coal for the 1 255 000 t of clinker that it burns.
    assert [(one.value, one.deviation) for one in against("44000 t").quality.cross_checks] == [(Decimal("0.07012"), 0)]
    changed = finding(against("88000 t"), "differs_from_earlier_year")
    assert (changed.path, changed.severity) == ("source_streams[1].quantity", "warning")
    assert finding(against("88000 t", changes="More waste is burnt"), "differs_from_earlier_year").severity == "advice"


def test_next_years_draft_keeps_the_methods_but_not_the_years_results():
    document = example("cement")
    document["source_streams"][1]["quality"] = {"quantity_source": "own_meter", "analyses": 6, "uncertainty": "2 %"}
    assert next_year(document)["source_streams"][1]["quality"] == {"quantity_source": "own_meter"}


def test_a_good_stands_beside_its_default_value_and_benchmark():
    one = cement().quality.goods[0]
    assert near(one.against_default, 100 * (one.value / one.default_value - 1), 1)
    assert near(one.against_benchmark, 100 * (Decimal("0.82654") / one.benchmark - 1), 1)


def test_the_figure_with_verified_suppliers_is_that_of_verifying_them():
    document = example("fertiliser")
    for entry, direct in zip(document["purchased_precursors"], ("1.5", "0.9"), strict=True):
        entry["actual"] = {"direct": f"{direct} tCO2e/t", "indirect": "0.1 tCO2e/t"}
    before = calculate(document)
    own = good(before, "npk").per_tonne.total - sum(
        one.tonnes_used * one.per_tonne.total / 100_000 for one in before.details.purchased_precursors
    )
    assert near(
        before.quality.if_suppliers_verified[0].value, own + Decimal("0.093") * Decimal("1.6") + Decimal("0.16"), 4
    )
    steps = before.quality.opportunities
    assert [one.code for one in steps] == ["suppliers_verified", "supplier_verified", "supplier_verified"]
    assert steps[0].saving > steps[1].saving > steps[2].saving


def test_missing_evidence_is_priced_and_clinker_used_on_site_counts_once():
    document = example("cement")
    del document["source_streams"][2]["biomass_evidence"]
    (step,) = calculate(document).quality.opportunities
    assert step.path == "source_streams[2].biomass_evidence"
    assert step.effects[1].value == Decimal("0.87708")
    assert abs(step.saving - 6225) < 15  # 15 % of 25 000 t x 20 GJ/t x 83 tCO2/TJ


def test_unmatched_hours_are_priced_without_reading_a_series_again():
    class Counted(FolderFiles):
        def energy(self, name, period):
            read.append(name)
            return super().energy(name, period)

        def stack(self, name, period):
            read.append(name)
            return super().stack(name, period)

    read, path = [], EXAMPLES / "nitric-acid" / "activity.yaml"
    result = calculate(load_activity(path.read_bytes()), files=Counted(path.parent))
    solar, (step,) = result.details.electricity.sources[1], result.quality.opportunities
    unmatched = (solar.mwh - solar.actual_mwh) * result.details.electricity.grid_factor
    assert near(step.effects[0].change, -unmatched / 250_000, 4)
    assert sorted(read) == ["delivery.csv", "solar.csv", "stack.csv"]


def test_the_number_of_recalculations_does_not_grow_with_the_suppliers(monkeypatch):
    runs, result = [], opportunities.WhatIf.goods
    monkeypatch.setattr(opportunities.WhatIf, "goods", lambda *given: runs.append(1) or result(*given))
    document, urea = (
        example("fertiliser"),
        {"cn_code": "3102 10 19", "country": "AZ", "actual": {"direct": "1 tCO2e/t"}},
    )
    document["purchased_precursors"] = [urea | {"id": f"urea_{n}"} for n in range(30)]
    document["processes"][0]["precursors"] = [{"source": f"urea_{n}", "quantity": f"{1000 + n} t"} for n in range(30)]
    assert calculate(document).quality.opportunities
    assert len(runs) == 4


@pytest.mark.parametrize(
    "block",
    [
        {"uncertainty": "lots", "colour": "red"},
        {
            "instruments": [{}],
            "purchases": {},
            "stockpile": [{}],
            "laboratory_comparison": [{"own": 0, "accredited": 0}] * 5,
        },
        {"uncertainty": "0 %", "analyses": 0, "purchases": {"invoiced": "0 t"}, "stockpile": [{"quantity": "0 t"}]},
    ],
)
def test_no_input_on_quality_changes_a_figure(block):
    top = {"improvements": [{}, {"subject": "coal", "investment_eur": 5}], "earlier_years": [{}, {"year": 2025}]}
    result = cement({"quality": block}, top | {"processes": [{}], "year_tolerance": block.get("uncertainty")})
    assert (result.goods, result.totals) == (cement().goods, cement().totals)
    assert {one.code for one in result.errors} <= {"invalid_value", "unknown_field"}


def test_electricity_stands_beside_its_countrys_default_value():
    (good,) = calculate(example("power")).quality.goods
    assert (good.unit, str(good.default_value)) == ("tCO2e/MWh", "1.041")
    assert abs(float(good.against_default) - 100 * (float(good.value) / 1.041 - 1)) < 0.06


def test_a_wrong_output_does_not_draw_a_finding_for_every_stream():
    document = example("integrated-steel")
    streams = [{"stream": one["id"], "quantity": one["quantity"]} for one in document["source_streams"]]
    streams += [{"stream": f"closed_{n}", "quantity": "5000 t"} for n in range(9)]
    goods = [{"good": "sheets", "quantity": "480000 t"}]
    earlier = {"year": 2026, "direct_emissions": "6800000 tCO2e", "source_streams": streams, "goods": goods}
    document["source_streams"][8]["quantity"] = "4000000 t"
    result = calculate(document | {"quality": {"earlier_years": [earlier]}})
    codes = [finding.code for finding in result.findings]
    assert sum(not check.agrees for check in result.quality.cross_checks) > 6
    assert (codes.count("differs_from_earlier_year"), codes.count("stream_discontinued")) == (6, 1)


def test_a_what_if_on_suppliers_leaves_no_mark_on_the_result(monkeypatch):
    result = calculate(example("fertiliser"))
    assert result.quality.opportunities
    monkeypatch.setattr("domain.quality.assessment.find_opportunities", lambda *given: None)
    without = calculate(example("fertiliser"))
    assert result.model_dump(exclude={"quality"}) == without.model_dump(exclude={"quality"})


@pytest.mark.parametrize("period", [{"start": "2026-07-01"}, {"end": "2026-07-03"}])
def test_a_period_with_one_end_runs_to_the_years_other_end(period):
    gas = {"method": "combustion", "material": "natural_gas", "quantity": "170000 t", "used_in": "works"}
    result = run(source_streams=[gas | {"quality": {"analyses": 30}}], period=period)
    # Weekly for 184 days: 52 × 184 / 365 = 26.2.
    assert result.quality.source_streams[0].expected_analyses == 27
