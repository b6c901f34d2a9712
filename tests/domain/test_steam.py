"""Annex II C.1.2.1. Properties are the check values of the IAPWS-IF97 release, or from printed steam tables."""

import pytest

from tests.support.metered import calculated, findings
from tests.support.plants import step

WATER_AT_90 = 376.97
# IF97 Table 15: 700 K and 30 MPa. Table 5: 500 K and 3 MPa.
STEAM = {"medium": "steam", "quantity": "1000 t", "temperature_c": "426.85", "pressure_bar": 300}
STEAM_ENTHALPY = 2631.49474
WATER = {"medium": "hot_water", "quantity": "1202.418 m3", "temperature_c": "226.85", "pressure_bar": 30}
WATER_ENTHALPY = 975.542239


def boiler(*readings):
    fuel = {"id": "gas", "method": "combustion", "material": "natural_gas", "quantity": "200 t", "used_in": "boiler"}
    return calculated(
        source_streams=[fuel], energy_units=[{"id": "boiler", "kind": "boiler", "readings": list(readings)}]
    )


def gigajoules(*readings):
    """Of 1 000 t, so also kJ/kg."""
    return pytest.approx(float(step(boiler(*readings), "energy_units[0].heat")) * 1000, abs=0.06)


def test_eq_31_deducts_the_enthalpy_of_a_return_at_90_degrees_unless_it_is_measured():
    assert gigajoules(STEAM) == STEAM_ENTHALPY - WATER_AT_90
    assert gigajoules(STEAM | {"return_temperature_c": 60}) == STEAM_ENTHALPY - 251.15


def test_eq_30_turns_a_volume_into_mass():
    result = boiler(WATER)
    assert float(step(result, "energy_units[0].readings[0].mass")) == pytest.approx(1_000_000)  # v = 0.001202418 m3/kg
    assert gigajoules(WATER) == WATER_ENTHALPY - WATER_AT_90


@pytest.mark.parametrize(
    "state", [{"pressure_bar": 10}, {"temperature_c": "179.886"}, {"pressure_bar": 10, "temperature_c": 179}]
)
def test_saturated_steam_needs_only_its_pressure_or_its_temperature(state):
    assert gigajoules({"medium": "steam", "quantity": "1000 t"} | state) == 2777.1 - WATER_AT_90


def test_the_readings_of_a_year_add_up():
    assert gigajoules(STEAM, WATER) == STEAM_ENTHALPY + WATER_ENTHALPY - 2 * WATER_AT_90


def test_lost_medium_is_deducted_and_injected_steam_keeps_its_condensate_only_with_evidence():
    assert gigajoules(STEAM | {"lost": "100 t"}) == 0.9 * (STEAM_ENTHALPY - WATER_AT_90)
    injected = STEAM | {"injected": "250 t"}
    assert gigajoules(injected | {"injection_evidence": "Flow sheet"}) == STEAM_ENTHALPY - 0.75 * WATER_AT_90
    assert gigajoules(injected) == STEAM_ENTHALPY - WATER_AT_90
    assert findings(boiler(injected), "injection_unproven")


@pytest.mark.parametrize(
    ("reading", "field", "words"),
    [
        (STEAM | {"temperature_c": 150, "pressure_bar": 10}, "temperature_c", "boils at 179.9 °C"),
        (WATER | {"pressure_bar": 1}, "temperature_c", "it is steam"),
        (STEAM | {"pressure_bar": 101325}, "pressure_bar", "Check the unit"),
        (STEAM | {"pressure_bar": None}, "pressure_bar", "critical point"),
        (WATER | {"temperature_c": 70}, "return_temperature_c", "more heat than it left with"),
        (WATER | {"temperature_c": None}, "temperature_c", "missing"),
        (STEAM | {"lost": "1001 t"}, "lost", "than was sent"),
    ],
)
def test_a_state_that_cannot_be_is_an_error_at_its_field(reading, field, words):
    [error] = boiler(reading).errors
    assert error.path == f"energy_units[0].readings[0].{field}"
    assert words in error.message
