"""Annex II D.4.3."""

from decimal import Decimal

import pytest

from tests.support.metered import calculated, findings
from tests.support.plants import step
from tests.support.series import ENERGY, series

# Generation and delivery are 30 MWh each, and 0 + 5 + 10 + 0 of them fall in the same hour.
FILES = {"made.csv": series(ENERGY, [0, 5, 20, 5]), "used.csv": series(ENERGY, [10, 10, 10, None])}
EVIDENCE = {
    "ppa": {"verification_report": "VR-1", "contract": "PPA", "grid_connection": "Letter"},
    "direct_link": {"verification_report": "VR-1", "single_line_diagram": "Drawing"},
}
MATCHED = "electricity_sources[0].matched"


def supplied(kind="ppa", files=FILES, days=1, **fields):
    source = {
        "id": "power",
        "kind": kind,
        "quantity": "30 MWh",
        "generation_series": "made.csv",
        "delivery_series": "used.csv",
    }
    own = kind == "own_generation"
    source |= {"unit": "wind"} if own else {"emission_factor": "0.01 tCO2/MWh", "evidence": EVIDENCE[kind]}
    units = [{"id": "wind", "kind": "generator", "renewable": True, "electricity": "30 MWh"}] if own else []
    clinker = {"id": "clinker", "cn_code": "25231000", "quantity": "100 t", "benchmark_route": "A"}
    process = {"id": "kiln", "electricity": fields.get("quantity", "30 MWh"), "goods": [clinker]}
    return calculated(files, days, electricity_sources=[source | fields], energy_units=units, processes=[process])


@pytest.mark.parametrize("kind", ["ppa", "direct_link", "own_generation"])
def test_only_what_is_generated_and_delivered_in_the_same_hour_is_matched(kind):
    result = supplied(kind)
    assert step(result, MATCHED) == 15
    assert not findings(result, "electricity_default_used")
    assert "The other 15 MWh" in findings(result, "electricity_unmatched")[0].message


def test_no_more_is_matched_than_was_consumed():
    assert step(supplied(quantity="12000 kWh"), MATCHED) == 12


def test_finer_readings_are_summed_to_the_hour_before_they_are_matched():
    files = {"made.csv": series(ENERGY, [8, 0, 0, 0], minutes=15), "used.csv": series(ENERGY, [0, 6], minutes=30)}
    assert step(supplied(files=files), MATCHED) == 6


@pytest.mark.parametrize(("kind", "lacking"), [(kind, name) for kind in EVIDENCE for name in EVIDENCE[kind]])
def test_without_any_one_piece_of_evidence_nothing_is_matched_but_the_months_still_show(kind, lacking):
    result = supplied(kind, evidence=EVIDENCE[kind] | {lacking: None})
    matching = result.details.electricity.sources[0].matching
    assert (matching.matched_mwh, matching.missing_evidence, matching.months[0].matched_mwh) == (0, [lacking], 15)
    assert findings(result, "electricity_default_used")[0].severity == "warning"


def test_a_shared_link_also_needs_its_contract():
    assert step(supplied("direct_link", shared=True), MATCHED) == 0
    assert (
        step(supplied("direct_link", shared=True, evidence=EVIDENCE["direct_link"] | {"contract": "C"}), MATCHED) == 15
    )


def test_an_absent_or_daily_series_proves_nothing_and_the_report_can_still_be_submitted():
    daily = FILES | {"made.csv": series(ENERGY, [30] * 9, minutes=1440)}
    for result in (supplied(delivery_series=None), supplied(files=daily)):
        assert step(result, MATCHED) == 0
        assert findings(result, "electricity_default_used") and not result.errors


def test_an_unreadable_series_is_an_error_that_leaves_out_only_indirect_emissions():
    result = supplied(files=FILES | {"used.csv": series(ENERGY, [1, "x"])})
    assert [error.path for error in result.errors] == ["electricity_sources[0].delivery_series"]
    assert "used.csv, row 3, column B" in result.errors[0].message
    assert (result.totals.direct, result.totals.indirect) == (0, None)


def test_each_month_counts_its_matched_and_unmatched_hours():
    start = "2026-01-31 22:00"
    files = {"made.csv": series(ENERGY, [9, 1, "2.5", 0], start), "used.csv": series(ENERGY, [2, 2, 2, 0], start)}
    months = supplied(files=files, days=32).details.electricity.sources[0].matching.months
    assert [
        (m.month, m.generated_mwh, m.matched_mwh, m.unmatched_mwh, m.matched_hours, m.unmatched_hours) for m in months
    ] == [
        (1, 10, 3, 1, 1, 1),
        (2, Decimal("2.5"), 2, 0, 1, 0),
    ]


def test_kilowatt_hours_under_a_heading_of_megawatt_hours_are_questioned():
    result = supplied(files=FILES | {"used.csv": series(ENERGY, [10000] * 3)})
    assert any("Are they in kWh?" in finding.message for finding in result.findings)
