import pytest

from api.formats.activity import load_activity
from api.formats.series import FolderFiles
from domain.calculation import calculate
from tests.support.checkout import EXAMPLES
from tests.support.mistakes import becomes, in_unit, planted, removed, repeated, scaled
from tests.support.plants import example, run

HIGH, LOW, TWICE = scaled(1000), scaled("0.001"), scaled(2)
ODD, RANGE, MISSING = "implausible_value", "out_of_range", "stream_missing"
GOOD = "processes[0].goods[0].quantity"
# The field, the mistake, the finding's code, and its place if that is not the field.
MISTAKES = {
    "cement": [
        ("source_streams[1].quantity", HIGH, ODD),
        ("source_streams[1].quantity", in_unit("kg"), ODD),
        ("source_streams[0].quantity", LOW, ODD),
        ("source_streams[1].ncv", in_unit("MJ/t"), RANGE),
        ("source_streams[3].emission_factor", in_unit("tCO2/GJ"), RANGE),
        ("source_streams[0]", removed, MISSING, "source_streams"),
        ("source_streams[3]", removed, MISSING, "source_streams"),
        ("processes[1].precursors[0].quantity", TWICE, "precursor_balance"),
        ("processes[0].electricity", in_unit("GWh"), ODD),
        (GOOD, HIGH, ODD),
    ],
    "cement-grades": [
        ("emission_sources[0].emissions", HIGH, ODD),
        ("emission_sources[0].emissions", in_unit("kgCO2"), ODD),
        ("emission_sources[0]", removed, MISSING, "source_streams"),
        ("emission_sources[0]", repeated, "entry_repeated", "emission_sources[1]"),
        ("processes[0].intermediates[0].quantity", TWICE, ODD),
        ("processes[0].intermediates[1].quantity", HIGH, ODD),
        ("processes[0].intermediates[3].quantity", in_unit("kg"), ODD),
        (GOOD, HIGH, ODD),
        ("processes[0].goods[2].quantity", in_unit("kg"), ODD),
        ("processes[0].goods[1].clinker_content", becomes("0.98 %"), RANGE),
    ],
    "fertiliser": [
        ("emission_sources[0].emissions", HIGH, ODD),
        ("processes[0].electricity", HIGH, ODD),
        ("processes[0].electricity", in_unit("kWh"), ODD),
        ("processes[0].precursors[0].quantity", TWICE, ODD),
        ("processes[0].precursors[1].quantity", HIGH, ODD),
        ("processes[0].precursors[1].quantity", in_unit("kg"), ODD),
        ("processes[0].precursors[1]", repeated, "entry_repeated", "processes[0].precursors[2]"),
        ("processes[0].precursors[0]", removed, ODD, "processes[0].precursors"),
        (GOOD, HIGH, ODD),
        ("processes[0].goods[0].nitrogen_content", becomes("15 kgN/t"), ODD),
    ],
    "hydrogen": [
        ("source_streams[0].quantity", HIGH, ODD),
        ("source_streams[0].quantity", in_unit("kg"), ODD),
        ("source_streams[0]", removed, MISSING, "source_streams"),
        ("source_streams[0]", repeated, "entry_repeated", "source_streams[1]"),
        ("source_streams[0].ncv", becomes("48 MJ/t"), RANGE),
        ("source_streams[0].emission_factor", becomes("5.61 tCO2/TJ"), "factor_unusual"),
        ("heat_flows[0].quantity", HIGH, ODD),
        ("heat_flows[0]", repeated, "entry_repeated", "heat_flows[1]"),
        (GOOD, HIGH, ODD),
        (GOOD, in_unit("kg"), ODD),
    ],
    "integrated-steel": [
        ("source_streams[2].quantity", HIGH, ODD),
        ("source_streams[1].quantity", HIGH, ODD),
        ("source_streams[2].quantity", in_unit("kg"), ODD),
        ("source_streams[2].carbon_content", becomes("0.88 %"), "factor_unusual"),
        ("source_streams[2]", removed, MISSING, "source_streams"),
        ("source_streams[9].quantity", HIGH, ODD),
        ("waste_gas_flows[0].quantity", HIGH, ODD),
        ("processes[0].electricity", HIGH, ODD),
        ("processes[0].intermediates[1]", repeated, "entry_repeated", "processes[0].intermediates[3]"),
        ("energy_units[0].electricity", in_unit("kWh"), ODD),
    ],
    "power": [
        ("source_streams[0].quantity", HIGH, ODD),
        ("source_streams[0].quantity", in_unit("GJ"), ODD),
        ("source_streams[1].quantity", HIGH, ODD),
        ("source_streams[0].emission_factor", in_unit("tCO2/MWh"), RANGE),
        ("source_streams[0]", removed, "unit_without_input", "energy_units[0].renewable"),
        ("source_streams[1]", repeated, "entry_repeated", "source_streams[2]"),
        ("energy_units[0].electricity", in_unit("kWh"), ODD),
        ("energy_units[1].electricity", HIGH, ODD),
        (GOOD, HIGH, ODD),
        (GOOD, in_unit("kWh"), ODD),
    ],
}
# Slips that lie nearer to the truth, or in an entry that is small beside the others.
SUBTLER = {
    "cement": [("source_streams[0].emission_factor", LOW, ODD)],
    "cement-grades": [
        ("emission_sources[0].emissions", scaled("0.1"), ODD),
        (GOOD, LOW, ODD),
        ("processes[0].goods[2].clinker_content", becomes("9.7 %"), ODD),
    ],
    "fertiliser": [("processes[0].goods[0].nitrogen_content", LOW, ODD)],
    "hydrogen": [
        ("source_streams[0].quantity", in_unit("GJ"), ODD),
        ("source_streams[0].quantity", scaled("0.1"), ODD),
        (GOOD, becomes("612000000 t"), ODD),
        ("heat_flows[0].quantity", scaled(10), ODD),
    ],
    "integrated-steel": [
        ("source_streams[0].quantity", HIGH, ODD),
        ("source_streams[3].quantity", HIGH, ODD),
        ("source_streams[1].carbon_content", HIGH, "factor_unusual"),
        ("source_streams[9].carbon_content", becomes("18 %"), "factor_unusual"),
        (GOOD, LOW, ODD),
        ("processes[0].goods[2].quantity", HIGH, ODD),
        ("processes[0].intermediates[1].quantity", TWICE, ODD),
    ],
    "power": [("heat_flows[0].quantity", HIGH, ODD), ("heat_flows[0].quantity", LOW, ODD)],
}
CASES = [
    (name, *mistake[:3], mistake[3:] or mistake[:1])
    for name, mistakes in (*MISTAKES.items(), *SUBTLER.items())
    for mistake in mistakes
]
ALARMS = {ODD, RANGE, MISSING, "entry_repeated", "factor_unusual", "efficiency_implausible"}
ERRORS = {"precursor_balance", "unit_without_input"}
EVERY_EXAMPLE = sorted([*EXAMPLES.glob("*.yaml"), *EXAMPLES.glob("*/activity.yaml")])


def alarms(result):
    return [finding for finding in result.findings if finding.code in ALARMS | ERRORS]


def test_every_worked_example_has_ten_mistakes():
    assert {name: len(ten) for name, ten in MISTAKES.items()} == {path.stem: 10 for path in EXAMPLES.glob("*.yaml")}


@pytest.mark.parametrize(("name", "path", "change", "code", "place"), CASES)
def test_a_planted_mistake_draws_a_finding_at_its_field_and_few_elsewhere(name, path, change, code, place):
    found = alarms(calculate(planted(example(name), path, change)))
    assert (code, "error" if code in ERRORS else "warning", place[0]) in [
        (one.code, one.severity, one.path) for one in found
    ]
    assert len(found) <= 4


@pytest.mark.parametrize("path", EVERY_EXAMPLE, ids=lambda path: str(path.relative_to(EXAMPLES)))
def test_an_untouched_example_draws_no_alarm_and_one_advice_on_absent_input(path):
    result = calculate(load_activity(path.read_bytes()), files=FolderFiles(path.parent))
    assert not result.errors
    assert alarms(result) == []
    assert sum(finding.code == "quality_input_absent" for finding in result.findings) <= 1
    assert result.quality.closures[0].subject == "emissions"
    assert abs(result.quality.closures[0].remainder) <= 2


def screws(electricity="4500 MWh", rod="10000 t", **more):
    good = {"id": "screws", "cn_code": "7318 15 88", "quantity": "9000 t"}
    process = {"id": "{line}", "electricity": electricity, "goods": [good | more]}
    process["precursors"] = [{"source": "rod", "quantity": rod}]
    return run(processes=[process], purchased_precursors=[{"id": "rod", "cn_code": "7213 91 10", "country": "CN"}])


def test_kilowatt_hours_typed_as_megawatt_hours_are_named_though_indirect_emissions_do_not_count():
    (found,) = alarms(screws("4500000 MWh"))
    assert (found.path, found.severity) == ("processes[0].electricity", "warning")
    assert "factor of 1,000" in found.message
    assert "'{line}'" in found.message
    assert alarms(screws()) == []


def test_kilograms_of_coal_typed_as_tonnes_are_named():
    coal = {"id": "coal", "method": "combustion", "material": "other_bituminous_coal", "used_in": "kiln"}
    clay = {"id": "kiln", "electricity": "2000 MWh", "goods": [{"cn_code": "2507 00 80 80", "quantity": "40000 t"}]}
    (found,) = alarms(run(source_streams=[coal | {"quantity": "12000000 t"}], processes=[clay]))
    assert found.path == "source_streams[0].quantity"
    assert "too high by a factor of 1,000" in found.message


def test_a_doubled_metal_precursor_is_named_unless_the_scrap_explains_it():
    assert [one.path for one in alarms(screws(rod="20000 t"))] == ["processes[0].precursors[0].quantity"]
    assert alarms(screws(rod="20000 t", scrap="11000 t")) == []


def test_hydrogen_from_electrolysis_is_not_asked_for_fuel():
    good = {"cn_code": "2804 10 00", "quantity": "1000 t"}
    assert (
        alarms(run(source_streams=[], processes=[{"id": "cells", "electricity": "55000 MWh", "goods": [good]}])) == []
    )
