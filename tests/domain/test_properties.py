"""What holds for every plant, on seeded random ones."""

import copy
import random
from decimal import Decimal

import pytest

from domain.calculation import calculate
from tests.support.plants import document, step

CODES = ["7213 91 10", "7217 10 10", "7318 15 88", "7318 16 92"]
SEEDS = range(30)


def random_plant(seed):
    """Processes that feed each other and share a boiler, with mixed streams and some stored CO2."""
    chance = random.Random(seed)
    ids = [f"p{n}" for n in range(chance.randint(2, 4))]
    streams = []
    for n in range(chance.randint(3, 7)):
        first, second = chance.sample([*ids, "boiler"], 2)
        stream = {
            "method": chance.choice(["combustion", "process", "mass_balance"]),
            "quantity": f"{chance.randint(2000, 9000)} t",
        }
        stream |= {
            "carbon_content": f"{chance.randint(30, 90)} %",
            "used_in": {first: f"{chance.randint(1, 99)} %", second: "rest"},
        }
        streams.append(
            stream | {"id": f"s{n}", "biomass_fraction": f"{chance.randint(0, 60)} %", "biomass_evidence": "Proof"}
        )
    for id in ids:
        streams.append({"method": "mass_balance", "quantity": "9000 t", "carbon_content": "80 %", "used_in": id})
    output = {
        "method": "mass_balance",
        "direction": "output",
        "quantity": "5000 t",
        "carbon_content": "4 %",
        "used_in": ids[0],
    }
    streams.append(output | {"biomass_fraction": f"{chance.randint(0, 100)} %", "biomass_evidence": "Carbon-14"})
    processes = [
        {
            "id": id,
            "goods": [{"id": f"g_{id}", "cn_code": code, "quantity": f"{chance.randint(5000, 9000)} t"}],
            "precursors": [
                {"source": f"g_{other}", "quantity": f"{chance.randint(1, 1000)} t"} for other in chance.sample(ids, 2)
            ],
        }
        for id, code in zip(ids, CODES, strict=False)
    ]
    stored = {
        "direction": "out",
        "purpose": "storage",
        "quantity": f"{chance.randint(1, 9000)} t",
        "used_in": chance.choice(ids),
    }
    return document(
        source_streams=streams,
        processes=processes,
        energy_units=[{"id": "boiler", "kind": "boiler", "heat": "100 TJ"}],
        heat_flows=[{"from": "boiler", "to": id, "quantity": f"{chance.randint(1, 25)} TJ"} for id in ids],
        co2_transfers=[stored | {"retained_fraction": "97 %", "evidence": "Chain of custody"}],
    )


def figures(data):
    result = calculate(data)
    assert not result.errors
    return {"total": result.totals.direct} | {good.id: good.per_tonne.direct for good in result.goods}


def tonnes(entry):
    return Decimal(entry["quantity"].split()[0])


@pytest.mark.parametrize("seed", SEEDS)
def test_the_goods_that_leave_carry_all_emissions_of_the_streams(seed):
    data = random_plant(seed)
    result, uses = calculate(data), [use for process in data["processes"] for use in process["precursors"]]
    carried = 0
    for n, process in enumerate(data["processes"]):
        (good,) = process["goods"]
        sold = tonnes(good) - sum(tonnes(use) for use in uses if use["source"] == good["id"])
        carried += sold * step(result, f"processes[{n}].goods[0].per_tonne.direct")
    assert abs(carried - step(result, "totals.direct")) < Decimal("1e-6")


@pytest.mark.parametrize("seed", SEEDS)
def test_units_order_and_splitting_a_stream_change_nothing(seed):
    data, chance = random_plant(seed), random.Random(seed)
    expected = figures(data)
    for stream in list(data["source_streams"]):
        part = chance.randint(1, 1999)
        data["source_streams"].append(stream | {"id": None, "quantity": f"{part * 1000} kg"})
        stream["quantity"] = f"{(tonnes(stream) - part) / 1000} kt"
    for flow in data["heat_flows"]:
        flow["quantity"] = f"{tonnes(flow) * 1000} GJ"
    for name in ("source_streams", "processes", "heat_flows"):
        chance.shuffle(data[name])
    assert figures(data) == expected


@pytest.mark.parametrize("seed", SEEDS)
def test_removing_evidence_never_lowers_a_figure(seed):
    data = random_plant(seed)
    proven = figures(data)
    places = [
        ("source_streams", n, "biomass_evidence")
        for n, one in enumerate(data["source_streams"])
        if "biomass_evidence" in one
    ]
    for name, index, field in [*places, ("co2_transfers", 0, "evidence")]:
        doubtful = copy.deepcopy(data)
        del doubtful[name][index][field]
        assert all(figure >= proven[id] for id, figure in figures(doubtful).items()), (name, index)
