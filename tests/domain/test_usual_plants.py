"""Invented plants with figures as the industry has them: none draws an alarm, and a slip in one does."""

import pytest

from tests.support.plants import run

ALARMS = {"implausible_value", "stream_missing", "factor_unusual", "entry_repeated", "out_of_range"}


def gas(quantity):
    return {"id": "gas", "method": "combustion", "material": "natural_gas", "quantity": quantity, "used_in": "line"}


def carbon(name, content):
    return {"id": name, "method": "mass_balance", "quantity": "900 t", "carbon_content": content, "used_in": "line"}


def plant(code, quantity, mwh=None, bought=(), streams=(), **more):
    process = {"id": "line", "goods": [{"id": "good", "cn_code": code, "quantity": quantity, **more}]}
    process["precursors"] = [{"source": f"bought_{n}", "quantity": tonnes} for n, (_, tonnes) in enumerate(bought)]
    suppliers = [{"id": f"bought_{n}", "cn_code": code, "country": "CN"} for n, (code, _) in enumerate(bought)]
    process |= {"electricity": f"{mwh} MWh"} if mwh else {}
    result = run(processes=[process], purchased_precursors=suppliers, source_streams=list(streams))
    assert not result.errors
    return [finding for finding in result.findings if finding.code in ALARMS]


LIGNITE = gas("8000000 t") | {"material": "lignite", "ncv": "5.2 GJ/t", "emission_factor": "122 tCO2/TJ"}
ROD, POWER = "7213 91 10", "2716 00 00"
USUAL = {
    "bars from scrap and alloys": ("7214 20 00", "970000 t", 550000, [("7202 11 20", "6000 t")], [gas("32000 t")]),
    "screws": ("7318 15 88", "9000 t", 4000, [(ROD, "5000 t"), (ROD, "5000 t")], [gas("300 t")]),
    "profiles": ("7604 21 00", "20000 t", 15000, [("7601 20 40", "26000 t")], [gas("1400 t")]),
    "profiles from remelted scrap": ("7604 21 00", "20000 t", 15000, [("7601 10 90", "3000 t")], [gas("2400 t")]),
    "power from wet lignite": (POWER, "3800000 MWh", None, [], [LIGNITE]),
}


@pytest.mark.parametrize("name", USUAL)
def test_a_usual_plant_draws_no_alarm(name):
    assert plant(*USUAL[name]) == []


def test_a_grinder_draws_no_alarm():
    assert plant("2523 29 00", "500000 t", 20000, [("2523 10 00", "355000 t")], clinker_content="70 %") == []


def test_nitric_acid_may_be_weighed_as_its_solution():
    bought = [("2814 10 00", "16600 t"), ("2808 00 00", "103000 t")]
    assert plant("3102 40 10", "100000 t", 3000, bought, nitrogen_content="270 kgN/t") == []


def test_a_stated_route_shows_electrolysis_though_the_electricity_is_not_entered():
    assert [one.code for one in plant("2804 10 00", "1000 t")] == ["stream_missing"]
    assert plant("2804 10 00", "1000 t", routes={"electrolysis": "100 %"}) == []


def test_one_suppliers_rod_in_kilograms_is_named():
    (found,) = plant("7318 15 88", "9000 t", 4000, [(ROD, "7000 kg"), (ROD, "3000 t")])
    assert found.path == "processes[0].precursors[0].quantity"


def test_a_machine_shop_is_told_that_its_scrap_would_explain_its_metal():
    (found,) = plant("7616 99 90", "100 t", 900, [("7604 29 10", "300 t")])
    assert "If the rest became scrap" in found.message


def test_a_power_station_without_units_is_held_to_its_fuel_in_its_own_units():
    assert plant(POWER, "1400000 MWh", streams=[gas("200000 t")]) == []
    found = {one.path: one.message for one in plant(POWER, "1400000 kWh", streams=[gas("200000 t")])}
    assert "MWh are typed as kWh" in found["processes[0].goods[0].quantity"]
    assert "source_streams[0].quantity" in [one.path for one in plant(POWER, "1400000 MWh", streams=[gas("200 t")])]


@pytest.mark.parametrize(
    ("name", "content", "is_odd"),
    [
        ("scrap", "30 %", True),
        ("graphite_electrodes", "0.99 %", True),
        ("anode_scrap", "98 %", False),
        ("scrap_tyres", "70 %", False),
        ("coal_ash", "3 %", False),
        ("steel_works_gas", "35 %", False),
        ("pig_iron", "4.7 %", False),
    ],
)
def test_a_carbon_content_is_held_against_the_streams_name(name, content, is_odd):
    found = plant("7207 11 14", "100000 t", 50000, streams=[carbon(name, content)], benchmark_route="E")
    assert [one.path for one in found] == ["source_streams[0].carbon_content"] * is_odd


@pytest.mark.parametrize(("name", "route"), [("electrodes", "C"), ("charge_carbon", "E")])
def test_kilograms_of_carbon_typed_as_tonnes_are_named_in_an_arc_furnace(name, route):
    def billets(quantity):
        streams = [gas("8000 t"), carbon(name, "82 %") | {"quantity": quantity}]
        return plant("7207 11 14", "500000 t", 250000, streams=streams, benchmark_route=route)

    assert billets("900 t") == []
    assert "source_streams[1].quantity" in [one.path for one in billets("900000 t")]
