"""The 22 elements of Annex II A.5, and the completeness check."""

from copy import deepcopy
from datetime import date

import pytest

from api.formats.printing import text_of
from domain.activity.reading import read_activity
from domain.documents.model import Diagram, Facts, Paragraph
from domain.drafts.starters import starter_data, starters
from domain.monitoring.document import Change, monitoring_plan, write_contents
from domain.monitoring.plan import Plan
from domain.reference import packaged
from tests.support.monitoring_plans import WORKS, answers_to
from tests.support.reports import activity

LOG = [
    Change(1, date(2025, 12, 1), date(2026, 1, 1), "First version.", []),
    Change(2, date(2026, 6, 20), date(2026, 7, 1), "New gas meter.", [7, 22]),
]
# What each element must say of the works. Benchmarks are those of Regulation 2025/2620, factors those of Annex II G.
EXPECTED = {
    1: [
        "Version: 2",
        "Date: 2026-06-20",
        "Applies from: 2026-07-01",
        "2 | 2026-06-20 | 2026-07-01 | New gas meter. | 7, 22",
    ],
    2: ["Name: Delta Works", "About description", "About processes.lime.description"],
    3: ["CEM I | 2523 29 00 | Cement | t clinker | Clinker: 95 %", "Electricity | kWh", "Clinker | 2523 10 00 | Kiln"],
    4: ["Furnace | Blast furnace", "Pig iron (7201 10 11)", "Ingots (7601 10 10)"],
    5: ["Lime kiln | Lime |  | 7000"],
    6: ["Clinker | 2523 10 00 | A: Grey clinker or cement | 0.666", "Any | 1.089", "| 1.423", "Pellets | 2601 12 00"],
    7: [
        "Standard method, combustion; Continuous measurement",
        "Quantity and factors of Coke; waste gas flows; quantity of Pellets used; output of Pig iron.",
        "Eq. 12 to 15",
        "About processes.kiln.monitoring",
        "Gas | About source_streams.gas.instruments | About source_streams.gas.instrument_location",
    ],
    8: [
        "Natural gas: 48",
        "56.1 tCO2/TJ",
        "About source_streams.coke.factor_method",
        "About source_streams.husks.sampling_plan",
    ],
    9: [
        "Turbine, Kiln | Gas | Source stream",
        "Smelter | Potline | Emission source | About emission_sources.pots.description",
    ],
    10: ["Coke | Mass balance, input | Quantity, carbon content | About source_streams.coke.quantity_method"],
    11: [
        "Gas: CO2",
        *(
            f"About emission_sources.stack.{part}"
            for part in ("concentration", "flow", "gaps", "quality", "corroboration")
        ),
    ],
    12: ["PFC, slope method", "Cell technology: CWPB", "About emission_sources.pots.pfc_method"],
    13: ["Furnace | Turbine | Waste gas", "About processes.smelter.system_boundary", "About no_double_counting"],
    14: ["Furnace | Pellets | 2601 12 00 | Minas SA | Brazil (BR)"],
    15: ["Zero-rated fuels: Husks", "About zero_rating"],
    16: [
        "Imported from other installations: No",
        "Exported to other installations: Yes",
        "Town Heating",
        "About heat_method",
    ],
    17: [
        "(a) By co-generation: Yes: Turbine",
        "(b) By separate generation: Yes: Solar",
        "Turbine: fossil; Solar: renewable",
        "boundary: Yes: Kiln",
    ],
    18: ["Wind | Power purchase agreement | Breeze Ltd", "About electricity_evidence"],
    19: ["monthly interim reports", "About export_evidence"],
    20: ["Produced and used in the installation: Yes", "Exported to other installations: No", "Furnace | Turbine"],
    21: ["Capture | Sent | Geological storage | Deep Store | Store manager, store@example.org", "About co2_method"],
    22: [*(f"({letter}) " for letter in "abcdefgh"), "About control.risk_assessment", "About control.records"],
}


def contents(data=WORKS, content=None):
    reading = read_activity(data)
    assert reading.faults == []
    return write_contents(Plan.model_validate(content or {}), reading.data, packaged())


def answered(data=WORKS):
    return contents(data, answers_to(prompt.location for prompt in contents(data).prompts))


def words(point):
    lines = []
    for block in point.blocks:
        if isinstance(block, Paragraph):
            lines.append(block.text)
        elif isinstance(block, Facts):
            lines += [f"{fact.label}: {text_of(fact.value)}" for fact in block.items]
        else:
            lines += [
                " | ".join(map(text_of, row))
                for row in (block.as_table() if isinstance(block, Diagram) else block).rows
            ]
    return "\n".join(lines).replace("\u00a0", " ")


@pytest.fixture(scope="module")
def plan():
    return monitoring_plan(answered(), LOG)


def test_a_complete_plan_has_the_22_elements_in_order_and_no_mark(plan):
    assert (answered().gaps, plan.marks) == ([], [])
    assert [point.number for point in plan.points()] == [str(number) for number in range(1, 23)]


@pytest.mark.parametrize("number", range(1, 23))
def test_each_element_says_what_the_act_asks(plan, number):
    said = words(plan.point(str(number)))
    assert [expected for expected in EXPECTED[number] if expected not in said] == [], said
    assert "not provided" not in said


def test_the_plan_names_no_declarant(plan):
    assert "HU123456789" not in plan.model_dump_json()


def test_the_check_asks_only_for_what_applies():
    assert contents(activity(installation={"name": "A"})).incomplete == [2, 4, 7, 8, 9, 10, 13, 22]
    assert contents().incomplete == [2, 7, 8, 9, 10, 11, 12, 13, 15, 16, 18, 19, 21, 22]


def test_what_the_activity_data_says_is_not_asked_again():
    data = deepcopy(WORKS) | {"reporting": {"description": "A mixed works.", "zero_rating": "Certified husks."}}
    data["processes"][0]["description"] = "A dry kiln."
    missing = {gap.path for gap in contents(data).gaps}
    assert (
        not {"description", "zero_rating", "processes.kiln.description", "source_streams.gas.factor_method"} & missing
    )
    assert "A dry kiln." in words(contents(data).points[2])


def test_a_gap_in_the_activity_data_is_named_by_its_path_and_marks_the_document():
    data = deepcopy(WORKS)
    del data["purchased_precursors"][0]["supplier"], data["heat_flows"][0]["counterparty"]
    del (
        data["processes"][2]["goods"][0]["benchmark_route"],
        data["co2_transfers"][0]["counterparty"]["contact"]["email"],
    )
    assert [(gap.element, gap.source, gap.path) for gap in answered(data).gaps] == [
        (6, "activity_data", "processes[2].goods[0].benchmark_route"),
        (14, "activity_data", "purchased_precursors[0].supplier"),
        (16, "activity_data", "heat_flows[0].counterparty"),
        (21, "activity_data", "co2_transfers[0].counterparty.contact"),
    ]
    document = monitoring_plan(answered(data), LOG)
    assert "6, 14, 16, 21" in document.marks[0].text
    assert "14 | Pellets: Name of the supplier" in words(document.sections[-1].points[0])


def test_only_the_elements_that_read_differently_count_as_changed(plan):
    data = deepcopy(WORKS)
    data["source_streams"][0]["quantity"] = "5 t"
    assert answered(data).changed_since(plan) == []
    data["purchased_precursors"][0]["supplier"]["operator"] = "Vale do Ferro"
    assert answered(data).changed_since(plan) == [14]


@pytest.mark.parametrize(
    "data",
    [{}, {name: [{}] for name, value in WORKS.items() if isinstance(value, list)}]
    + [starter_data(starter.id, 2026) for starter in starters()],
)
def test_a_plan_can_be_drafted_before_anything_is_measured(data):
    draft = monitoring_plan(contents(data), [Change(1, None, None, "", [])])
    assert [mark.code for mark in draft.marks] == ["draft", "incomplete"]


def changed(**lists):
    """The works with these lists in place of its own."""
    return deepcopy(WORKS) | lists


def gaps_of(data, element):
    return [gap.path for gap in answered(data).gaps if gap.element == element]


def _without_one_field(value):
    """Each copy of the data that lacks one field, at whatever depth."""
    for key, part in value.items() if isinstance(value, dict) else enumerate(value):
        if isinstance(value, dict):
            yield {name: kept for name, kept in value.items() if name != key}
        for less in _without_one_field(part) if isinstance(part, dict | list) else ():
            yield value | {key: less} if isinstance(value, dict) else [*value[:key], less, *value[key + 1 :]]


def test_whatever_an_element_prints_as_not_provided_is_one_of_its_gaps():
    texts = answers_to(prompt.location for prompt in contents().prompts)
    for data in _without_one_field(WORKS):
        written = contents(data, texts)
        lacking = {number for number, point in written.points.items() if "not provided" in words(point)}
        assert lacking <= set(written.incomplete), data


def test_received_co2_needs_the_senders_responsible_person_and_no_purpose():
    received = {"direction": "in", "used_in": "kiln", "counterparty": {"name": "Brewery"}}
    assert gaps_of(changed(co2_transfers=[received]), 21) == ["co2_transfers[0].counterparty.contact"]
    assert "1 | Received |  | Brewery" in words(contents(changed(co2_transfers=[received])).points[21])


def test_a_country_does_not_identify_another_installation():
    flow = {"from": "chp", "to": "outside", "counterparty": {"country": "TR"}}
    assert gaps_of(changed(heat_flows=[flow]), 16) == ["heat_flows[0].counterparty"]


def test_what_the_calculation_accepts_is_no_gap():
    check = {"id": "coal", "method": "combustion", "material": "natural_gas", "corroborates": "stack"}
    data = changed(waste_gas_flows=[{"from": "furnace", "flared": True}])
    data["source_streams"].append(check)
    written = answered(data)
    assert written.gaps == []
    assert "Kiln | coal | Source stream" in words(written.points[9])
    assert "Furnace | A flare" in words(written.points[20])


def test_no_evidence_for_electricity_is_asked_where_it_does_not_count():
    smelter = changed(processes=[WORKS["processes"][2]])
    assert [prompt for prompt in contents(smelter).prompts if prompt.element == 18] == []
    sinter = {"cn_code": "2601 12 00"}
    smelter["processes"] = [WORKS["processes"][1] | {"intermediates": [sinter]}]
    assert 18 in contents(smelter).incomplete


@pytest.mark.parametrize(
    ("stream", "expected"),
    [
        ({"material": "natural_gas", "emission_factor": "55 tCO2/TJ"}, "Standard values: Natural gas: 48.0 GJ/t\n"),
        ({"material": "natural_gas", "batches": [{"ncv": "47 GJ/t"}]}, "Standard values: Natural gas: 56.1 tCO2/TJ\n"),
        ({"material": "flare_gas"}, "Standard values: Flare gas: 0.00393 tCO2/Nm3\n"),
    ],
)
def test_only_the_standard_values_that_are_used_are_laid_down(stream, expected):
    assert expected in words(contents(changed(source_streams=[{"method": "combustion"} | stream])).points[8])


def test_what_is_said_under_data_quality_fills_the_plan_and_asks_for_its_reasons():
    meter = {"name": "Turbine meter", "uncertainty": "1.5 %"}
    data = deepcopy(WORKS)
    data["source_streams"][0]["quality"] = {
        "instruments": [meter],
        "factor_source": "accredited_laboratory",
        "reason": "unreasonable_cost",
    }
    before, after = ({gap.path for gap in contents(each).gaps} for each in (WORKS, data))
    assert after - before == {"justification", "source_streams.gas.sampling_plan"}
    assert before - after == {"source_streams.gas.instruments"}
    assert "Gas | Turbine meter (± 1.5 %)" in words(contents(data).points[7])


def test_the_heat_of_a_nitric_acid_plant_carries_no_emissions():
    acid = {"id": "acid", "goods": [{"cn_code": "2808 00 00"}]}
    data = changed(processes=[acid], heat_flows=[{"from": "acid", "to": "non_cbam"}])
    assert "None: the heat is from making nitric acid" in words(contents(data).points[16])


def test_the_sources_of_own_electricity_are_read_and_never_guessed():
    data = deepcopy(WORKS)
    data["source_streams"][0]["used_in"] = "pv"
    data["source_streams"][1] |= {
        "used_in": "chp",
        "biomass_fraction": None,
        "batches": [{"biomass_fraction": "100 %"}],
    }
    data |= {"waste_gas_flows": []}
    assert "Turbine: renewable; Solar: fossil and renewable; Kiln: fossil" in words(contents(data).points[17])
    assert gaps_of(changed(energy_units=[{"id": "idle", "kind": "generator"}]), 17) == ["energy_units[0].renewable"]
    assert gaps_of(activity(electricity_sources=[{"id": "turbine", "kind": "process"}]), 17) == ["processes"]


def test_energy_units_are_described_and_intermediates_are_precursors():
    data = deepcopy(WORKS)
    data["energy_units"][0]["description"] = "A 40 MW gas turbine."
    del data["processes"][0]["intermediates"][0]["name"]
    assert "Turbine | Cogeneration unit | A 40 MW gas turbine." in words(contents(data).points[2])
    assert "Kiln | Cement clinker" in words(contents(data).points[14])


def test_no_benchmark_is_listed_for_electricity_or_a_precursor_from_the_union():
    data = deepcopy(WORKS)
    data["purchased_precursors"][0]["country"] = "SE"
    said = words(contents(data).points[6])
    assert ("Pellets" in said, "2716" in said, "Electricity has no benchmark." in said) == (False, False, True)


def test_a_new_year_alone_changes_no_element(plan):
    assert answered(changed(year=2027)).changed_since(plan) == []


def test_a_text_stays_with_a_stream_that_has_no_id_when_another_is_removed():
    streams = [{"name": name, "method": "combustion", "used_in": "kiln"} for name in ("Coal", "Oil")]
    texts = answers_to(prompt.location for prompt in contents(changed(source_streams=streams)).prompts)
    assert "Oil | About source_streams.Oil." in words(contents(changed(source_streams=streams[1:]), texts).points[7])
    assert gaps_of(changed(source_streams=streams[:1] * 2), 9) == ["source_streams[0].id", "source_streams[1].id"]


def test_a_steam_turbine_runs_on_the_fuel_of_its_boiler():
    data = changed(
        source_streams=[WORKS["source_streams"][1] | {"used_in": "boiler"}],
        energy_units=[{"id": "boiler", "kind": "boiler"}, {"id": "turbine", "kind": "generator"}],
        heat_flows=[{"from": "boiler", "to": "turbine"}],
    )
    assert "Sources: turbine: renewable;" in words(contents(data).points[17])


@pytest.mark.parametrize(("burnt", "answer"), [("burnt", "Yes"), ("not_burnt", "No")])
def test_waste_gas_burnt_in_the_process_that_made_it_is_in_the_plan(burnt, answer):
    data = read_activity(activity(reporting={"own_waste_gas": burnt})).data
    fact = write_contents(Plan(), data, packaged()).points[20].blocks[0].items[0]
    assert (fact.label, fact.value) == ("Produced and used in the installation", answer)
