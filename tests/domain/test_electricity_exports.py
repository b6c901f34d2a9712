"""Annex II D.2.4."""

from decimal import Decimal

import pytest

from tests.support.metered import calculated, findings
from tests.support.series import ENERGY, series

EVIDENCE = {"ppa": "PPA", "no_congestion": "Statement", "nominations": "Confirmations", "monthly_reports": "Reports"}
START = "2026-01-31 22:00"
FILES = {
    name: series(ENERGY, mwh, START)
    for name, mwh in {
        "output.csv": [100, 100, 60, 0],
        "a.csv": [40, 80, 60, 10],
        "b.csv": [40, 120, 0, 0],
        "transit.csv": [50, 30, None, 10],
    }.items()
}


def export(eori="HU1", **fields):
    return {
        "declarant_eori": eori,
        "ppa_quantity": "1000 MWh",
        "nomination_series": "a.csv",
        "evidence": EVIDENCE,
    } | fields


def station(*exports, tonnes="550", files=FILES, output="output.csv"):
    fuel = {
        "id": "gas",
        "method": "combustion",
        "quantity": f"{tonnes} t",
        "emission_factor": "1 tCO2/t",
        "used_in": "block",
    }
    good = {"id": "power", "cn_code": "27160000", "quantity": "1000 MWh"}
    return calculated(
        files,
        days=32,
        source_streams=[fuel],
        energy_units=[{"id": "block", "kind": "generator", "electricity": "1000 MWh"}],
        processes=[{"id": "generation", "generation_series": output, "goods": [good]}],
        electricity_exports=list(exports),
    )


def eligible(result):
    return [addendum.eligible_mwh for addendum in result.addenda]


def test_a_nomination_counts_as_far_as_the_same_hours_generation_covers_it():
    result = station(export())
    assert eligible(result) == [40 + 80 + 60 + 0]
    assert [(m.month, m.nominated_mwh, m.eligible_mwh) for m in result.addenda[0].months] == [
        (1, 120, 120),
        (2, 70, 60),
    ]
    assert not result.errors


def test_nominations_beyond_generation_are_cut_pro_rata_even_by_an_ineligible_declarant():
    # In the second hour 200 MWh are nominated and 100 MWh made.
    assert eligible(station(export(), export("RO2", nomination_series="b.csv"))) == [40 + 40 + 60, 40 + 60]
    assert eligible(station(export(), export("RO2", nomination_series="b.csv", evidence=None))) == [140, 0]


def test_each_hour_takes_the_lowest_nomination_on_the_route():
    assert eligible(station(export(nomination_series=["a.csv", "transit.csv"]))) == [40 + 30 + 0 + 0]


def test_the_ppa_is_used_up_in_calendar_order():
    [addendum] = station(export(ppa_quantity="130.5 MWh")).addenda
    assert [month.eligible_mwh for month in addendum.months] == [120, Decimal("10.5")]
    assert addendum.eligible_mwh == Decimal("130.5")


def test_an_hour_that_congestion_touches_counts_only_over_a_direct_connection():
    congested = [{"start": "2026-01-31 23:45", "end": "2026-02-01"}]
    [addendum] = station(export(congested=congested)).addenda
    assert (addendum.eligible_mwh, addendum.months[0].congested_mwh) == (100, 80)
    direct = EVIDENCE | {"no_congestion": None, "direct_connection": "Single line diagram"}
    assert eligible(station(export(congested=congested, evidence=direct))) == [180]


@pytest.mark.parametrize(("tonnes", "mwh"), [("550", 180), ("550.0001", 0)])
def test_the_threshold_is_550_grams_inclusive_and_is_not_rounded(tonnes, mwh):
    result = station(export(), tonnes=tonnes)
    assert eligible(result) == [mwh]
    assert result.addenda[0].criteria.threshold == bool(mwh)


@pytest.mark.parametrize("lacking", EVIDENCE)
def test_without_any_one_piece_of_evidence_nothing_is_eligible_but_the_months_show_what_matched(lacking):
    result = station(export(evidence=EVIDENCE | {lacking: None}))
    assert eligible(result) == [0]
    assert [(month.matched_mwh, month.eligible_mwh) for month in result.addenda[0].months] == [(120, 0), (60, 0)]
    assert findings(result, "export_ineligible")[0].path == "electricity_exports[0]"


def test_without_hourly_metering_nothing_is_eligible():
    daily = FILES | {"output.csv": series(ENERGY, [30] * 32, minutes=1440)}
    for result in (
        station(export(), output=None),
        station(export(), files=daily),
        station(export(nomination_series=[])),
    ):
        assert eligible(result) == [0]
        assert not result.addenda[0].criteria.metering


def test_one_unreadable_nomination_leaves_every_declarants_quantity_open():
    result = station(export(), export("RO2", nomination_series="b.csv"), files=FILES | {"b.csv": b"%PDF-"})
    assert eligible(result) == [None, None]
    assert [error.path for error in result.errors] == ["electricity_exports[1].nomination_series"]


def test_a_declarant_is_listed_once_and_exports_need_electricity_as_a_good():
    twice = station(export(), export("hu 1"))
    assert findings(twice, "declarant_repeated") and eligible(twice) == [None]
    assert findings(calculated(FILES, electricity_exports=[export()]), "electricity_good_missing")
