"""Annex II C and D.4.1, and Annex III A.2.2, A.2.3 and A.3."""

from decimal import Decimal

import pytest

from tests.support.plants import direct, finding, good, near, run, step

TWO = """processes:
  - {id: works, goods: [{cn_code: 7318 15 88, quantity: 1000 t}]}
  - {id: nuts, goods: [{cn_code: 7318 16 92, quantity: 1000 t}]}"""
CHP = "kind: chp, fuel_category: G10, built: 2018, heat_medium: hot_water"


def plant(unit, flows, *more):
    """A unit that burns 100 TJ at 60 tCO2/TJ."""
    fuel = "source_streams: [{method: combustion, quantity: 100 TJ, emission_factor: 60 tCO2/TJ, used_in: u}]"
    return run(TWO, fuel, f"energy_units: [{{id: u, {unit}}}]", f"heat_flows: [{flows}]", *more)


def flow(to, tj, sender="u", more=""):
    return f"{{from: {sender}, to: {to}, quantity: {tj} TJ, {more}}}"


@pytest.mark.parametrize(("boiler", "factor"), [("heat: 80 TJ", "75"), ("efficiency: 75 %", "80"), ("", "85.714286")])
def test_a_boilers_factor_is_its_emissions_over_its_heat_by_equations_32_and_44(boiler, factor):
    assert near(step(plant(f"kind: boiler, {boiler}", flow("works", 50)), "energy_units[0].heat_factor"), factor)


def test_flue_gas_cleaning_adds_emissions_but_no_fuel_by_equation_45():
    streams = """source_streams: [{method: combustion, quantity: 100 TJ, emission_factor: 60 tCO2/TJ, used_in: u},
        {method: process, quantity: 1000 t, material: caco3, used_in: u}]"""
    result = plant("kind: boiler, efficiency: 80 %", flow("works", 80), streams)
    assert step(result, "energy_units[0].heat_factor") == Decimal("80.5")  # 6440 / 80


def test_heat_losses_fall_on_the_consumers_inside_by_quantity():
    flows = ", ".join([flow("works", 30), flow("nuts", 10), flow("non_cbam", 10), flow("outside", 20)])
    result = plant("kind: boiler, heat: 80 TJ", flows)
    assert (direct(result), direct(result, "nuts")) == (2700, 900)  # (30 + 6) and (10 + 2) TJ x 75


def test_more_heat_delivered_than_made_is_an_error():
    result = plant("kind: boiler, heat: 80 TJ", flow("works", 81))
    assert finding(result, "heat_balance").severity == "error"
    assert (direct(result), direct(result, "nuts"), result.totals.direct) == (None, 0, 6000)


@pytest.mark.parametrize(
    ("unit", "fraction"),
    [
        (f"{CHP}, heat: 46 TJ, electricity: 26.5 TJ", "0.5"),  # 46 / 0.92 = 26.5 / 0.53
        (CHP, "0.558964526"),  # (55 / 92) / (55 / 92 + 25 / 53) = 2915 / 5215
        (f"{CHP}, heat_efficiency: 46 %, electrical_efficiency: 26.5 %", "0.5"),
        (f"{CHP.replace('hot_water', 'steam')}, heat: 43.5 TJ, electricity: 26.5 TJ", "0.5"),
        (
            f"{CHP.replace('hot_water', 'steam')}, condensate_return_counted: false, heat: 46 TJ, electricity: 26.5 TJ",
            "0.5",
        ),
        (f"{CHP.replace('2018', '2015')}, heat: 45 TJ, electricity: 26.25 TJ", "0.5"),
        # Half gas, half hard coal: 90 % for heat and 48.6 % for electricity.
        (f"{CHP.replace('G10', '{G10: 50 %, S1: 50 %}')}, heat: 45 TJ, electricity: 24.3 TJ", "0.5"),
    ],
)
def test_cogeneration_shares_its_emissions_by_equations_46_to_51(unit, fraction):
    assert near(direct(plant(unit, flow("works", 40))), 6000 * Decimal(fraction), 4)


def test_cogenerated_electricity_has_the_rest_by_equation_52():
    result = plant(f"{CHP}, heat: 46 TJ, electricity: 26.5 TJ", flow("works", 46))
    assert near(step(result, "energy_units[0].electricity_factor"), "0.407547")  # 3000 t x 0.0036 / 26.5 TJ


def test_cogeneration_without_a_consumer_inside_counts_only_the_heat_that_it_delivered():
    unit = f"{CHP}, heat: 46 TJ, electricity: 26.5 TJ"
    assert near(step(plant(unit, flow("outside", 23)), "energy_units[0].heat_fraction"), "0.333333")
    assert step(plant(unit, ""), "energy_units[0].heat_fraction") == 0


def test_units_that_heat_each_other_pass_all_emissions_on():
    units = "energy_units: [{id: u, kind: boiler, heat: 100 TJ}, {id: v, kind: boiler, heat: 50 TJ}]"
    flows = ", ".join([flow("v", 50), flow("works", 50), flow("u", 25, "v"), flow("nuts", 25, "v")])
    result = plant("", flows, units)
    assert near(direct(result), 4000) and near(direct(result, "nuts"), 2000)  # u = 6000 + v / 2 and v = u / 2


@pytest.mark.parametrize(
    ("more", "tonnes"),
    [
        ("", 561),  # 9 TJ x 56.1 / 0.9
        ("reference_fuel: lignite", 1010),
        ("emission_factor: 40 tCO2/TJ, evidence: Verified report", 360),
        ("emission_factor: 40 tCO2/TJ", 561),
        ("origin: exothermic", 0),
        ("origin: electric", 0),
    ],
)
def test_heat_from_outside_or_from_a_process_has_a_proven_or_a_standard_factor(more, tonnes):
    assert near(direct(run(f"heat_flows: [{flow('works', 9, 'outside', more)}]")), tonnes)
    own = "emission_sources: [{method: other, emissions: 2000 tCO2, justification: Test, used_in: nuts}]"
    result = run(TWO, own, f"heat_flows: [{flow('works', 9, 'nuts', more)}]")
    assert near(direct(result), tonnes) and near(direct(result, "nuts"), 2000 - tonnes)


@pytest.mark.parametrize(("factor", "credit"), [(40, 360), (200, 561)])
def test_heat_sent_away_at_an_unproven_factor_earns_the_lower_credit(factor, credit):
    own = "emission_sources: [{method: other, emissions: 2000 tCO2, justification: Test, used_in: works}]"
    sent = flow("outside", 9, "works", f"emission_factor: {factor} tCO2/TJ")
    assert near(direct(run(own, f"heat_flows: [{sent}]")), 2000 - credit)


def test_heat_from_nitric_acid_carries_no_emissions():
    acid = TWO.replace("7318 16 92", "2808 00 00, nitrogen_content: 20 %").replace(
        "id: nuts,", "id: nuts, electricity: 0 MWh,"
    )
    assert direct(run(acid, f"heat_flows: [{flow('works', 9, 'nuts')}]")) == 0


OWN = "emission_sources: [{method: other, emissions: 10000 tCO2, justification: Test, used_in: works}]"


@pytest.mark.parametrize(
    ("gas", "sender", "receiver"),
    [
        ("quantity: 100 TJ, evidence: Meter", "6258.13", 5610),  # Eq. 54: 5610 x 0.667 = 3741.87. Eq. 53: 100 x 56.1
        ("quantity: 25000 1000Nm3, ncv: 4 MJ/Nm3, evidence: Meter", "6258.13", 5610),
        ("quantity: 100 TJ", "10000", 5610),
        ("quantity: 100 TJ, evidence: Meter, flared: true", "10000", 0),
    ],
)
def test_waste_gas_corrects_both_processes_by_equations_53_and_54(gas, sender, receiver):
    result = run(TWO, OWN, f"waste_gas_flows: [{{from: works, to: nuts, {gas}}}]")
    assert (direct(result), direct(result, "nuts"), result.totals.direct) == (Decimal(sender), receiver, 10000)


@pytest.mark.parametrize(
    ("own", "factor"),
    [("", "0.561"), ("emission_factor: 260 tCO2/TJ", "0.561"), ("emission_factor: 44 tCO2/TJ", "0.44")],
)
def test_a_generator_burns_waste_gas_at_no_more_than_natural_gas_by_equation_38(own, factor):
    unit = "energy_units: [{id: u, kind: generator, electricity: 10000 MWh}]"
    result = run(OWN, unit, f"waste_gas_flows: [{{from: works, to: u, quantity: 100 TJ, {own}}}]")
    assert step(result, "energy_units[0].electricity_factor") == Decimal(factor)


def test_waste_gas_from_outside_counts_in_the_total_at_its_own_factor():
    gas = "waste_gas_flows: [{from: outside, to: works, quantity: 10 TJ, %s}]"
    result = run(gas % "emission_factor: 260 tCO2/TJ")
    assert (direct(result), result.totals.direct) == (561, 2600)
    assert [error.path for error in run(gas % "").errors] == ["waste_gas_flows[0].emission_factor"]


def test_a_generator_without_input_must_say_that_it_is_renewable():
    power = "processes: [{goods: [{id: power, cn_code: 2716 00 00, quantity: 100 MWh}]}]"
    unit = "energy_units: [{kind: generator, electricity: 100 MWh, %s}]"
    assert good(run(power, unit % ""), "power").per_functional_unit.total is None
    assert good(run(power, unit % "renewable: true"), "power").per_functional_unit.total == 0


def test_attributed_emissions_are_never_below_zero_by_equation_55():
    result = run(f"heat_flows: [{flow('outside', 9, 'works')}]")
    assert direct(result) == 0 and finding(result, "negative_emissions").path == "processes[0]"
