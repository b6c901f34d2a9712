"""Annex II B.6 and B.9.3. The period is one day of 24 hours unless a test says otherwise."""

from decimal import Decimal

import pytest

from tests.support.metered import calculated, findings
from tests.support.plants import step
from tests.support.series import STACK, series

AIR = "timestamp,N2O (g/Nm3),air (Nm3/h),oxygen (%)"
MASS = "emission_sources[0].mass"


def source(**fields):
    return {"id": "stack", "method": "measurement", "gas": "CO2", "used_in": "plant", **fields}


def measured(rows, header=STACK, minutes=60, **fields):
    files = {"stack.csv": series(header, rows, minutes=minutes)}
    return calculated(files, emission_sources=[source(series="stack.csv", **fields)])


def test_eq_16_sums_each_hours_concentration_times_its_flow():
    # 12 h × 200 g × 100 000 Nm3 + 12 h × 100 g × 50 000 Nm3 = 240 t + 60 t; the day's means would give 270 t.
    result = measured(["200,100000"] * 12 + ["100,50000"] * 12)
    assert result.totals.direct == 300
    assert result.goods[0].per_tonne.direct == Decimal("0.3")
    assert not result.errors and not findings(result, "data_gap")


def test_each_parameter_is_averaged_over_the_hour_before_they_are_multiplied():
    # 24 h × 200 g × 100 000 Nm3; reading by reading it would be 600 t.
    assert step(measured(["300,150000", "100,50000"] * 24, minutes=30), MASS) == 480


@pytest.mark.parametrize(("readings", "tonnes", "gaps"), [(48, 54, 0), (47, 48, 1)])
def test_an_hour_is_valid_with_80_percent_of_its_readings(readings, tonnes, gaps):
    # 23 h at 2 t, and a first hour at 8 t if it is valid, else at the others' concentration.
    first_hour = ["800,10000"] * readings + [",10000"] * (60 - readings)
    result = measured(first_hour + ["200,10000"] * 23 * 60, minutes=1)
    assert step(result, MASS) == tonnes
    assert len(findings(result, "data_gap")) == gaps


def test_eq_17_takes_the_other_components_from_100_percent():
    # 97.5 % × 44.01 g/mol / 22.414 l/mol × 24 000 Nm3
    header = "timestamp,component N2 (%),component H2 (ppm),flow (Nm3/h)"
    assert round(step(measured(["2,5000,1000"] * 24, header), MASS), 6) == Decimal("45.946016")
    assert findings(measured(["99,20000,1000"] * 24, header), "out_of_range")


def test_ppm_convert_with_the_density_of_the_gas():
    # 500 ppm × 44.013 g/mol / 22.414 l/mol × 2 400 000 Nm3
    result = measured(["500,100000"] * 24, "timestamp,concentration (ppm),flow (Nm3/h)", gas="N2O")
    assert round(step(result, MASS), 6) == Decimal("2.356367")


def test_carbon_monoxide_counts_as_its_molar_equivalent_of_co2():
    # 28.01 g of CO are 44.01 g of CO2: 144.01 g × 2 400 000 Nm3.
    result = measured(["100,28.01,100000"] * 24, "timestamp,CO2 (g/Nm3),CO (g/Nm3),flow (Nm3/h)")
    assert step(result, MASS) == Decimal("345.624")


def test_eq_18_rounds_the_n2o_of_all_sources_together_and_shares_it_by_mass():
    # 0.0004 + 0.0012 = 0.0016 t, so 0.002 t; × 265 = 0.53, so 1 t. Source by source it would be 0 t.
    sources = [source(id=id, gas="N2O", mass=mass) for id, mass in (("a", "0.4 kg"), ("b", "1.2 kg"))]
    result = calculated(emission_sources=sources)
    assert [entry.emissions for entry in result.details.emission_sources] == [Decimal("0.25"), Decimal("0.75")]
    assert calculated(emission_sources=[source(gas="N2O", mass="12.3456 t")]).totals.direct == 3272


def test_eq_19_fills_a_gap_with_the_mean_plus_two_sample_deviations_of_the_operating_hours():
    # 90, 100 and 110 have a mean of 100 and a deviation of 10. The idle hours' 5 g take no part.
    result = measured(["90,100000", "100,100000", "110,100000", ",100000", ",100000"] + ["5,0"] * 19)
    assert step(result, "emission_sources[0].substitute_concentration") == 120
    assert result.totals.direct == 9 + 10 + 11 + 12 + 12
    detail = result.details.emission_sources[0]
    assert [(gap.parameter, gap.start.hour, gap.end.hour, gap.hours) for gap in detail.gaps] == [
        ("concentration", 3, 5, 2)
    ]
    assert (detail.hours.operating, detail.hours.idle, detail.hours.substituted) == (5, 19, 2)
    assert "2 hours, the first from 2026-01-01 03:00" in findings(result, "data_gap")[0].message


def test_a_gap_cannot_be_filled_from_fewer_than_two_hours():
    result = measured(["90,100000"] + [",100000"] * 23)
    assert findings(result, "concentration_gap")[0].severity == "error"
    assert result.totals.direct is None


def test_missing_rows_are_gaps_and_need_a_substitute_flow():
    rows = ["100,100000"] * 20
    without = measured(rows)
    assert [(f.severity, f.path) for f in findings(without, "flow_gap")] == [
        ("error", "emission_sources[0].substitute_flow")
    ]
    assert without.totals.direct is None
    assert measured(rows, substitute_flow="150000 Nm3/h").totals.direct == 20 * 10 + 4 * 15


def test_whole_hours_of_a_shutdown_emit_nothing_and_its_end_is_excluded():
    rows = ["100,100000"] * 10 + [None] * 4 + ["100,100000"] * 10
    assert measured(rows, shutdowns=[{"start": "2026-01-01 10:00", "end": "2026-01-01 14:00"}]).totals.direct == 200
    assert measured(rows, shutdowns=[{"start": "2026-01-01 09:30", "end": "2026-01-01 14:30"}]).totals.direct == 200
    assert findings(measured(rows, shutdowns=[{"start": "2026-01-01 10:00", "end": "2026-01-01 13:00"}]), "flow_gap")


def test_a_shutdown_that_the_readings_contradict_or_that_ends_before_it_starts_is_reported():
    rows = ["100,100000"] * 24
    assert findings(
        measured(rows, shutdowns=[{"start": "2026-01-01", "end": "2026-01-01 02:00"}]), "readings_in_shutdown"
    )
    reversed_span = measured(rows, shutdowns=[{"start": "2026-01-01", "end": "2026-01-01"}])
    assert findings(reversed_span, "span_reversed") and reversed_span.totals.direct is None


def test_eq_29_gives_the_flow_from_all_air_and_the_oxygen():
    # (90 000 + 5 000) × 0.7905 / 0.95 = 79 050 Nm3/h, at 1 g for 24 h.
    header = "timestamp,N2O (g/Nm3),primary air (Nm3/h),seal air (Nm3/h),oxygen (%)"
    assert step(measured(["1,90000,5000,5"] * 24, header, gas="N2O"), MASS) == Decimal("1.8972")


def test_oxygen_is_a_concentration_so_eq_19_fills_its_gaps():
    rows = ["1,95000,2", "1,95000,3", "1,95000,4", "1,95000,"] + [",0,"] * 20
    result = measured(rows, AIR, gas="N2O")
    assert step(result, "emission_sources[0].substitute_oxygen") == 5
    assert float(step(result, MASS)) == pytest.approx(0.095 * 0.7905 * (1 / 0.98 + 1 / 0.97 + 1 / 0.96 + 1 / 0.95))


def test_impossible_or_fractional_oxygen_is_reported():
    assert measured(["1,95000,100"] * 24, AIR, gas="N2O").totals.direct is None
    assert (
        "Write 3 for 3 %" in findings(measured(["1,95000,0.03"] * 24, AIR, gas="N2O"), "implausible_value")[0].message
    )


def test_readings_of_another_gas_are_not_taken():
    assert findings(measured(["1,95000,3"] * 24, AIR), "series_wrong_gas")


@pytest.mark.parametrize(
    ("evidence", "fossil"), [("Radiocarbon report", 700), (None, 1000), ({"file": "no.pdf"}, 1000)]
)
def test_biomass_is_deducted_only_with_evidence(evidence, fossil):
    result = calculated(emission_sources=[source(mass="1000 t", biomass_fraction="30 %", biomass_evidence=evidence)])
    detail = result.details.emission_sources[0]
    assert (detail.emissions, detail.zero_rated) == (fossil, 1000 - fossil)
    assert bool(findings(result, "biomass_unproven")) == (fossil == 1000)


@pytest.mark.parametrize(
    ("fuel", "code"), [(None, "corroboration_missing"), (1075, None), (1076, "corroboration_differs")]
)
def test_a_calculation_corroborates_measured_co2_and_adds_nothing(fuel, code):
    stream = {"id": "coal", "method": "combustion", "emission_factor": "1 tCO2/t", "corroborates": "stack"}
    streams = [stream | {"quantity": f"{fuel} t"}] if fuel else []
    result = calculated(emission_sources=[source(mass="1000 t")], source_streams=streams)
    assert result.totals.direct == 1000
    assert [f.code for f in result.findings if f.code.startswith("corroboration")] == ([code] if code else [])


@pytest.mark.parametrize(
    ("fields", "code", "field"),
    [
        ({}, "missing_value", "series"),
        ({"series": "absent.csv"}, "file_missing", "series"),
        ({"series": "daily.csv"}, "series_too_coarse", "series"),
        ({"series": "report.xlsx"}, "series_unreadable", "series"),
        ({"series": "daily.csv", "mass": "5 t"}, "conflicting_values", "mass"),
        ({"mass": "5 t", "gas": None}, "missing_value", "gas"),
    ],
)
def test_a_source_that_cannot_be_worked_out_is_an_error_and_never_zero(fields, code, field):
    files = {"daily.csv": series(STACK, ["1,1"] * 9, minutes=1440), "report.xlsx": b"%PDF-1.7"}
    result = calculated(files, emission_sources=[source(**fields)])
    assert [(error.code, error.path) for error in result.errors] == [(code, f"emission_sources[0].{field}")]
    assert result.totals.direct is None


def test_another_method_needs_its_justification():
    other = {"id": "vents", "method": "other", "emissions": "400000 kgCO2e", "used_in": "plant"}
    assert calculated(emission_sources=[other | {"justification": "Logged hours"}]).totals.direct == 400
    assert [error.path for error in calculated(emission_sources=[other]).errors] == [
        "emission_sources[0].justification"
    ]
