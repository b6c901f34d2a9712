"""Art. 9, Annex II D.1 and D.4, and Annex III Eq. 55-56. Lebanon's grid has 0.626 tCO2/MWh."""

from decimal import Decimal

import pytest

from api.formats.series import StoredFiles
from domain.calculation import calculate
from domain.reference import packaged
from tests.support.plants import direct, document, finding, near, run, step

GRID = Decimal("0.626")
HOURS = b"timestamp,energy (MWh)\n2026-03-01 00:00,%d\n2026-03-01 01:00,%d\n"
# 200 + 100 MWh are matched.
FILES = {"made.csv": HOURS % (300, 100), "taken.csv": HOURS % (200, 200)}
SERIES = "generation_series: made.csv, delivery_series: taken.csv"
PPA = f"""{{id: wind, kind: ppa, quantity: 400 MWh, emission_factor: 0.1 tCO2/MWh, {SERIES},
    evidence: {{contract: PPA, grid_connection: Letter, verification_report: Report}}}}"""
PPA_FACTOR = (300 * Decimal("0.1") + 100 * GRID) / 400


def plant(sources, clay="electricity: 200 MWh", kiln="electricity: 800 MWh", *more):
    processes = f"""processes:
      - {{id: clay, {clay}, goods: [{{cn_code: 2507 00 80, quantity: 100 t}}]}}
      - {{id: kiln, {kiln}, goods: [{{cn_code: 2523 30 00, quantity: 100 t}}]}}"""
    data = document(processes, f"electricity_sources: [{sources}]", *more, installation={"country": "LB"})
    return calculate(data, packaged(), StoredFiles(FILES))


def indirect(result):
    return step(result, "processes[0].attributed_indirect"), step(result, "processes[1].attributed_indirect")


def test_without_sources_all_is_grid_power_by_equations_35_and_56():
    assert indirect(plant("")) == (200 * GRID, 800 * GRID)


def test_green_certificates_change_nothing_and_the_finding_says_why():
    result = plant("{kind: grid, quantity: 1000 MWh, emission_factor: 0 tCO2/MWh, evidence: Green certificates}")
    assert result.totals.indirect == 626
    assert "green certificate" in finding(result, "electricity_default_used").message


def test_every_process_takes_the_weighted_average_of_article_9_1():
    average = (400 * PPA_FACTOR + 600 * GRID) / 1000
    sources = f"{PPA}, {{id: grid, kind: grid, quantity: 600 MWh}}"
    assert indirect(plant(sources)) == (200 * average, 800 * average)
    assert indirect(plant(sources, "electricity: {wind: 200 MWh}")) == (200 * average, 800 * average)


def test_a_proven_source_leaves_the_average_of_the_others_by_article_9_2():
    sources = f"{PPA}, {{id: grid, kind: grid, quantity: 600 MWh}}"
    result = plant(sources, "electricity: {wind: 200 MWh}, electricity_evidence: Own feeder")
    assert indirect(result) == (200 * PPA_FACTOR, 200 * PPA_FACTOR + 600 * GRID)
    too_much = plant(sources, "electricity: {wind: 500 MWh}, electricity_evidence: Own feeder")
    assert finding(too_much, "electricity_balance").severity == "error" and too_much.totals.indirect is None


def test_consumption_beyond_the_listed_sources_is_grid_power():
    result = plant(PPA)
    assert sum(indirect(result)) == 400 * PPA_FACTOR + 600 * GRID
    assert finding(result, "electricity_balance").severity == "warning"


@pytest.mark.parametrize(("tonnes", "expected"), [(200, 300 * Decimal("0.2") + 700 * GRID), (900, 900)])
def test_unmatched_own_generation_takes_the_higher_of_its_own_and_the_grids_factor(tonnes, expected):
    fuel = f"emission_sources: [{{method: other, emissions: {tonnes} tCO2, justification: Test, used_in: u}}]"
    unit = "energy_units: [{id: u, kind: generator, electricity: 1000 MWh}]"
    source = f"{{kind: own_generation, unit: u, quantity: 1000 MWh, {SERIES}}}"
    assert near(sum(indirect(plant(source, "electricity: 200 MWh", "electricity: 800 MWh", fuel, unit))), expected)


def test_a_factor_in_grams_typed_as_tonnes_names_the_likely_unit():
    assert "434 gCO2/kWh" in finding(plant(PPA.replace("0.1 t", "434 t")), "out_of_range").message


def test_electricity_is_required_only_where_indirect_emissions_count():
    assert [error.path for error in plant("", "name: Clay").errors] == ["processes[0].electricity"]
    screws = run("processes: [{electricity: 500 MWh, goods: [{cn_code: 7318 15 88, quantity: 10 t}]}]")
    assert (screws.errors, screws.totals.indirect) == ([], 0)


OTHER = packaged().grid_factor("OTHER", 2026).value


@pytest.mark.parametrize(
    ("power", "factor"),
    [
        ("emission_factor: 0.9 tCO2/MWh, evidence: Balance", "0.9"),
        ("emission_factor: 0.9 tCO2/MWh", OTHER),
        ("emission_factor: 0.1 tCO2/MWh", "0.1"),
        ("", OTHER),
        ("origin: exothermic, emission_factor: 0.9 tCO2/MWh, evidence: Balance", "0"),
    ],
)
def test_power_made_inside_a_process_is_credited_only_as_far_as_proven(power, factor):
    result = run(
        "emission_sources: [{method: other, emissions: 1000 tCO2, justification: Test, used_in: works}]",
        f"""processes: [{{id: works, electricity_produced: [{{quantity: 100 MWh, {power}}}],
            goods: [{{cn_code: 7318 15 88, quantity: 10 t}}]}}]""",
    )
    assert direct(result) == 1000 - 100 * Decimal(factor)
    assert any(one.code == "electricity_factor_assumed" for one in result.findings) == (not power)


@pytest.mark.parametrize(
    ("power", "credit", "warned"),
    [
        ("", 0, {"exothermic_power_assumed"}),
        ("emission_factor: 0.4 tCO2/MWh", 0, {"electricity_factor_unproven"}),
        ("origin: exothermic", 0, set()),
        ("emission_factor: 0.4 tCO2/MWh, evidence: Fuel balance", 40, set()),
    ],
)
def test_power_from_a_nitric_acid_process_earns_no_credit_without_proof(power, credit, warned):
    result = run(
        "emission_sources: [{method: measurement, gas: N2O, mass: 10 t, used_in: acid}]",
        f"""processes: [{{id: acid, electricity: 0 MWh, electricity_produced: [{{quantity: 100 MWh, {power}}}],
            goods: [{{cn_code: 2808 00 00, quantity: 10000 t, nitrogen_content: 13 %}}]}}]""",
    )
    assert result.processes[0].attributed_direct == 10 * 265 - credit
    assert {one.code for one in result.findings if "electricity_produced" in one.path} == warned


@pytest.mark.parametrize(
    ("sources", "tonnes", "factor", "is_warned"),
    [
        ("", 900, GRID, True),
        ("{kind: grid, quantity: 1000 MWh}", 900, GRID, True),
        ("", 400, GRID, False),
        ("{kind: own_generation, unit: station, quantity: 1000 MWh}", 900, Decimal("0.9"), False),
    ],
)
def test_a_power_plant_dirtier_than_the_grid_is_not_left_out_in_silence(sources, tonnes, factor, is_warned):
    result = plant(
        sources,
        "electricity: 200 MWh",
        "electricity: 800 MWh",
        f"emission_sources: [{{method: other, emissions: {tonnes} tCO2, justification: Test, used_in: station}}]",
        "energy_units: [{id: station, kind: generator, electricity: 1000 MWh}]",
    )
    assert result.totals.indirect == 1000 * factor
    assert any(one.code == "own_generation_unlisted" for one in result.findings) == is_warned
