"""Next year's draft, the merging of processes, and the sector starters."""

import re
from copy import deepcopy

import pytest

from api.formats.activity import load_activity
from domain.activity.reading import read_activity
from domain.drafts.merging import CannotMergeError, merge_processes
from domain.drafts.next_year import next_year
from domain.drafts.starters import starter_data, starters
from domain.quantities import Quantity
from domain.reference import packaged
from tests.support.checkout import ROOT
from tests.support.workbooks import VERIFICATION, calculated

EXAMPLES = sorted((ROOT / "examples").rglob("*.yaml"))
ACTIVITY = [data for path in EXAMPLES if "processes" in (data := load_activity(path.read_bytes()))]


def article(name, tonnes, code="7318 15 88", **more):
    return {
        "id": name,
        "name": name.title(),
        "goods": [{"id": f"{name}_good", "cn_code": code, "quantity": tonnes}],
    } | more


def plant(*processes, used_in, **more):
    gas = {"id": "gas", "method": "process", "quantity": "1000 t", "emission_factor": "2 tCO2/t", "used_in": used_in}
    return {
        "year": 2026,
        "installation": {"country": "TR"},
        "source_streams": [gas],
        "processes": list(processes),
    } | more


def direct(data):
    return [str(good.per_tonne.direct) for good in calculated(data).goods]


def amounts(data):
    """Every mass, volume, energy and emission in a document, as against factors and shares."""
    parts = read_activity(data).data.parts()
    values = [
        v
        for part in parts
        for _, value in part.stated()
        for v in (value.values() if isinstance(value, dict) else [value])
    ]
    return [str(value) for value in values if isinstance(value, Quantity) and not re.search("[/%]", str(value))]


def test_processes_of_one_cn_code_become_one_with_one_value():
    split = plant(
        article("m6", "300 t", electricity="1 GWh"),
        article("m8", "700 t", "7318.15.8890", electricity="500 MWh"),
        used_in={"m6": "80 %", "m8": "20 %"},
    )
    before = deepcopy(split)
    merged = merge_processes(split)
    assert "process_split" in {finding.code for finding in calculated(split).errors}
    assert (calculated(merged).errors, direct(merged), split) == ([], ["2.00000", "2.00000"], before)
    assert {"id": "m6", "name": "M6 + M8", "electricity": "1.5 GWh"}.items() <= merged["processes"][0].items()
    assert merged["source_streams"][0]["used_in"] == "m6"


def test_processes_linked_through_a_third_are_merged_and_others_are_left():
    both = article("both", "1 t")
    both["goods"].append({"id": "nuts", "cn_code": "7318 16 31", "quantity": "1 t"})
    data = plant(
        article("a", "1 t"), article("wire", "1 t", "7217 10 10"), article("b", "1 t", "7318 16 31"), both, used_in="b"
    )
    merged = merge_processes(data)
    assert [(each["id"], len(each["goods"])) for each in merged["processes"]] == [("a", 4), ("wire", 1)]
    assert merged["source_streams"][0]["used_in"] == "a"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ({"a": "10 t", "b": "5000 kg", "non_cbam": "5 t"}, {"a": "15 t", "non_cbam": "5 t"}),
        ({"a": "10 %", "b": "rest", "non_cbam": "5 %"}, {"a": "rest", "non_cbam": "5 %"}),
        ({"a": "10 %", "b": "20 %"}, {"a": "30 %"}),
    ],
)
def test_shares_and_meter_readings_are_added_up(before, after):
    assert (
        merge_processes(plant(article("a", "1 t"), article("b", "1 t"), used_in=before))["source_streams"][0]["used_in"]
        == after
    )


def test_heat_between_the_parts_goes_and_other_heat_is_redirected():
    flows = [{"from": "a", "to": "b", "quantity": "1 TJ"}, {"from": "b", "to": "outside", "quantity": "2 TJ"}]
    merged = merge_processes(plant(article("a", "1 t"), article("b", "1 t"), used_in="a", heat_flows=flows))
    assert merged["heat_flows"] == [{"from": "a", "to": "outside", "quantity": "2 TJ"}]


def test_what_only_one_part_states_is_not_claimed_for_the_whole():
    stated = article("a", "1 t", electricity={"wind": "5 MWh"}, electricity_evidence="Meter plan")
    assert not {"electricity", "electricity_evidence"} & set(
        merge_processes(plant(stated, article("b", "1 t"), used_in="a"))["processes"][0]
    )


def test_a_merge_that_would_lose_something_is_refused():
    with pytest.raises(CannotMergeError, match="cannot be added up"):
        merge_processes(plant(article("a", "1 t"), article("b", "1 t"), used_in={"a": "10 t", "b": "20 %"}))
    with pytest.raises(CannotMergeError, match="generation series"):
        merge_processes(plant(*(article(name, "1 t", generation_series=f"{name}.csv") for name in "ab"), used_in="a"))


def test_a_merged_process_keeps_the_uncertainties_of_its_parts():
    def merged(**uncertainties):
        stated = [{"process": name, "output_uncertainty": share} for name, share in uncertainties.items()]
        data = plant(article("a", "1 t"), article("b", "1 t"), used_in="a", quality={"processes": stated})
        return merge_processes(data)["quality"]["processes"]

    assert merged(b="5 %") == merged(a="5 %", b="5 %") == [{"process": "a", "output_uncertainty": "5 %"}]
    with pytest.raises(CannotMergeError, match="different uncertainties"):
        merged(a="1 %", b="5 %")


def test_next_year_keeps_the_plant_and_clears_what_belongs_to_the_year():
    rod = {"id": "rod", "cn_code": "7213 91 10", "country": "CN", "supplier": {"operator": "Rod Co"}}
    data = plant(
        article(
            "a", "300 t", electricity="5 MWh", precursors=[{"source": "rod", "quantity": "330 t", "evidence": "Log"}]
        ),
        used_in={"a": "80 %", "non_cbam": "rest"},
        period={"start": "2026-05-01"},
        purchased_precursors=[rod | {"year": 2026, "actual": {"direct": "1 tCO2e/t", "verification": VERIFICATION}}],
        electricity_sources=[
            {"kind": "direct_link", "quantity": "5 MWh", "generation_series": "g.csv", "emission_factor": "0 tCO2/MWh"}
            | {"evidence": {"single_line_diagram": "Drawing 4", "verification_report": "VR-2026"}}
        ],
        reporting={"description": "Screws", "monitoring_plan_version": "1", "data_gaps": [{"subject": "Gas"}]},
    )
    data["source_streams"][0] |= {"biomass_fraction": "10 %", "biomass_evidence": "Proof for 2026"}
    assert next_year(data) == {
        "format": 1,
        "year": 2027,
        "installation": {"country": "TR"},
        "source_streams": [
            {"id": "gas", "method": "process", "emission_factor": "2 tCO2/t", "biomass_fraction": "10 %"}
            | {"used_in": {"a": "", "non_cbam": "rest"}}
        ],
        "electricity_sources": [{"kind": "direct_link", "evidence": {"single_line_diagram": "Drawing 4"}}],
        "purchased_precursors": [rod],
        "processes": [
            {
                "id": "a",
                "name": "A",
                "goods": [{"id": "a_good", "cn_code": "7318 15 88"}],
                "precursors": [{"source": "rod"}],
            }
        ],
        "reporting": {"description": "Screws"},
    }


def test_a_split_keeps_its_places_and_is_missing_until_each_has_its_part():
    draft = next_year(plant(article("a", "300 t"), used_in={"a": "80 %", "non_cbam": "20 %"}))
    stream = draft["source_streams"][0]
    stream["quantity"], stream["used_in"]["a"] = "1000 t", "70 %"
    draft["processes"][0]["goods"][0]["quantity"] = "700 t"
    assert read_activity(draft).faults == []
    assert [(error.code, error.path) for error in calculated(draft).errors] == [
        ("missing_value", "source_streams[0].used_in")
    ]
    stream["used_in"]["non_cbam"] = "30 %"
    assert calculated(draft).goods[0].per_tonne.direct == 2


@pytest.mark.parametrize("other", [{"b\ud800": "rest"}, {"b": "5 furlongs"}, {"b": ["5 %"]}, {"b": "5\x00 %"}])
def test_a_blank_part_does_not_hide_a_malformed_one(other):
    assert read_activity({"source_streams": [{"used_in": {"a": ""} | other}]}).faults


@pytest.mark.parametrize(
    ("unit", "asked"),
    [
        ({"kind": "boiler", "heat": "40 TJ", "efficiency": "80 %"}, ["heat"]),
        ({"kind": "boiler", "readings": [{"medium": "steam", "quantity": "9 t", "pressure_bar": 5}]}, ["heat"]),
        ({"kind": "boiler", "efficiency": "80 %"}, []),
        ({"kind": "chp", "heat": "20 TJ", "electricity": "4000 MWh"}, ["electricity", "heat"]),
        ({"kind": "chp", "electricity": "4000 MWh", "heat_efficiency": "50 %"}, ["electricity"]),
    ],
)
def test_an_output_that_was_measured_is_asked_for_again_and_never_taken_from_an_efficiency(unit, asked):
    chp = {"fuel_category": "G10", "built": 2015, "heat_medium": "steam"} if unit["kind"] == "chp" else {}
    data = plant(article("a", "300 t"), used_in="a", energy_units=[{"id": "unit"} | unit | chp])
    draft = next_year(next_year(data))
    draft["source_streams"] = [{"id": "gas", "material": "natural_gas", "quantity": "1000 t", "used_in": "unit"}]
    missing = [error.path for error in calculated(draft).errors if error.code == "missing_value"]
    assert sorted(path.partition(".")[2] for path in missing if path.startswith("energy_units")) == asked


def test_the_closing_stock_opens_only_the_very_next_year():
    data = {"year": 2026, "source_streams": [{"stock": {"received": "9 t", "opening": "1 t", "closing": "2 t"}}]}
    assert next_year(data)["source_streams"] == [{"stock": {"opening": "2 t"}}]
    assert next_year(data, 2028)["source_streams"] == [{}]


@pytest.mark.parametrize("data", ACTIVITY, ids=lambda data: data["processes"][0].get("id"))
def test_no_example_carries_a_quantity_or_a_figure_into_the_next_year(data):
    draft = next_year(data, int(data["year"]) + 2)
    assert amounts(data) and (read_activity(draft).faults, amounts(draft)) == ([], [])
    result = calculated(draft)
    assert result.errors and len(result.goods) == len(read_activity(data).data.goods)


def test_every_sector_has_a_starter():
    assert {starter.sector for starter in starters()} == {good.sector for good in packaged().goods()}


@pytest.mark.parametrize("starter", starters(), ids=lambda starter: starter.id)
def test_a_starter_holds_no_quantity_and_has_no_fault_but_what_is_missing(starter):
    data = starter_data(starter.id, 2027) | {"installation": {"country": "TR"}}
    assert (read_activity(data).faults, amounts(data)) == ([], [])
    assert {error.code for error in calculated(data).errors} - {"benchmark_route_needed"} == {"missing_value"}
