"""Where rules meet: joint processes, loops with co-products, idle units, and entries that are known by their names."""

import gc
import random
from decimal import Decimal
from fractions import Fraction

import pytest

from domain.activity.reading import read_activity
from domain.calculation import calculate
from domain.goods.lineage import uses_in
from tests.support import metered
from tests.support.plants import codes, direct, document, example, finding, good, near, run, step
from tests.support.series import STACK, series

GAS = "source_streams: [{method: combustion, quantity: 100 TJ, emission_factor: 50 tCO2/TJ, used_in: unit}]"
CHP = "kind: chp, heat: 50 TJ, electricity: 30 TJ, fuel_category: G10, built: 2020, heat_medium: steam"
UREA = "electricity: 0 MWh, goods: [{id: urea, cn_code: 3102 10 19, quantity: 1000 t, nitrogen_content: 46 %}]"
STEEL_CODES = ["73181588", "73181699", "73182100", "73182200", "73181900", "73182300", "73182400", "73182900"]


def emitted(tonnes, place="works"):
    return f"emission_sources: [{{method: other, emissions: {tonnes} tCO2, justification: Test, used_in: {place}}}]"


def test_hydrogen_adds_no_free_allocation_to_ammonia_that_is_an_intermediate():
    joint = f"id: works, {UREA}, intermediates: [{{cn_code: 2814 10 00, quantity: 570 t}}]"
    without = run(f"processes: [{{{joint}}}]")
    bought = run(
        "purchased_precursors: [{id: h2, cn_code: 2804 10 00, country: CN}]",
        f"processes: [{{{joint}, precursors: [{{source: h2, quantity: 100 t}}]}}]",
    )
    assert good(bought, "urea").sefa == good(without, "urea").sefa > 0
    assert good(bought, "urea").per_tonne.direct > 0


def test_a_joint_process_that_makes_nitric_acid_earns_nothing_for_its_heat():
    nitrate = "{cn_code: 3102 30 90, quantity: 1000 t, nitrogen_content: 34 %}"
    acid = "{cn_code: 2808 00 00, quantity: 780 t}"
    result = run(
        emitted(1000),
        f"processes: [{{id: works, electricity: 0 MWh, goods: [{nitrate}], intermediates: [{acid}]}}]",
        "heat_flows: [{from: works, to: outside, quantity: 9 TJ}]",
    )
    assert direct(result) == 1000


@pytest.mark.parametrize(
    ("unit", "flows"),
    [("kind: boiler", ""), ("kind: boiler", "{from: unit, to: works, quantity: 0 TJ}"), (CHP, "")],
)
def test_heat_that_reaches_nobody_is_reported(unit, flows):
    result = run(GAS, f"energy_units: [{{id: unit, {unit}}}]", f"heat_flows: [{flows}]")
    assert finding(result, "heat_not_delivered").path == "energy_units[0]"


def test_a_factor_stated_for_a_units_heat_is_not_used_and_it_says_so():
    flow = "heat_flows: [{from: unit, to: works, quantity: 70 TJ, emission_factor: 1 tCO2/TJ, evidence: Invoice}]"
    result = run(GAS, "energy_units: [{id: unit, kind: boiler}]", flow)
    assert direct(result) == 5000
    assert finding(result, "field_not_used").path == "heat_flows[0].emission_factor"


@pytest.mark.parametrize(
    ("fuel", "renewable", "is_doubted"), [("0 TJ", "false", True), ("1 TJ", "false", True), ("1 TJ", "true", False)]
)
def test_power_from_too_little_fuel_is_doubted_unless_the_unit_is_renewable(fuel, renewable, is_doubted):
    unit = f"energy_units: [{{id: unit, kind: generator, electricity: 50 GWh, renewable: {renewable}}}]"
    assert ("efficiency_implausible" in codes(run(GAS.replace("100 TJ", fuel), unit))) is is_doubted


def test_gas_from_outside_that_a_process_flares_counts_there_by_equation_53():
    result = run(
        "waste_gas_flows: [{from: outside, to: works, quantity: 10 TJ, emission_factor: 70 tCO2/TJ, flared: true}]"
    )
    assert (result.totals.direct, direct(result)) == (700, 561)


def test_power_dedicated_in_full_balances_though_its_unit_does_not_divide_into_mwh():
    def mill(id, code, gj):
        cement = {"cn_code": code, "quantity": "10 t", "clinker_content": "90 %"}
        return {"id": id, "goods": [cement], "electricity": {"grid": f"{gj} GJ"}, "electricity_evidence": "Meters"}

    for first in range(1, 12):
        mills = [mill("a", "25232900", first), mill("b", "25232100", 400 - first)]
        result = run("electricity_sources: [{id: grid, kind: grid, quantity: 400 GJ}]", processes=mills)
        assert "electricity_balance" not in codes(result)


@pytest.mark.parametrize(
    ("name", "share"),
    [
        ("Steam cracker propylene", "0.5"),
        ("Argon from CO2 removal", "0.5"),
        ("Caustic soda (steam-evaporated)", "0.5"),
        ("Steam, 10 bar", "1"),
        ("Dust from the filter", "1"),
        ("Tail gas", "1"),
        ("LCO2 for drinks", "1"),
    ],
)
def test_a_co_product_is_known_by_what_it_is_and_not_by_where_it_comes_from(name, share):
    process = document()["processes"][0] | {"co_products": [{"name": name, "quantity": "1000 t", "evidence": "Sales"}]}
    assert good(run(emitted(1000), processes=[process]), "screws").per_tonne.direct == Decimal(share)


@pytest.mark.parametrize(
    ("name", "is_barred"),
    [
        ("Liquid CO2 sold", True),
        ("Carbon in urea granules", True),
        ("Methanol from CO2", False),
        ("CO2-free DRI", False),
    ],
)
def test_an_output_is_barred_only_if_it_is_co2_or_urea(name, is_barred):
    output = {"method": "mass_balance", "direction": "output", "quantity": "1 t", "carbon_content": "20 %"}
    result = run(source_streams=[output | {"name": name, "used_in": "works"}])
    assert ("not_a_mass_balance_output" in codes(result)) is is_barred


def test_the_trace_of_electricity_ends_in_the_figure_that_the_result_gives():
    result = calculate(example("power"))
    for process in result.processes:
        assert near(direct(result, process.id), process.attributed_direct, 0)


def test_the_trace_follows_sinter_power_to_the_goods_that_it_is_for():
    result = run("""processes: [{id: works, electricity: 500 MWh,
        goods: [{id: a, cn_code: 7318 15 88, quantity: 100 t}, {id: b, cn_code: 7318 16 99, quantity: 300 t}],
        intermediates: [{cn_code: 2601 12 00, quantity: 200 t, electricity: 50 MWh, for: [7318 15 88]}]}]""")
    own = next(one for one in result.trace if one.id == "processes[0].goods[0].attributed.indirect")
    assert [term.value for term in own.inputs] == [Decimal("0.5"), result.details.electricity.grid_factor]
    assert own.value == own.inputs[0].value * own.inputs[1].value
    assert good(result, "b").per_tonne.indirect == 0


@pytest.mark.parametrize(("route", "colour"), [("A", "2523100090"), ("B", "2523100010")])
def test_clinker_is_compared_with_the_default_of_its_own_colour(route, colour):
    def compared(code):
        clinker = f"{{cn_code: '{code}', quantity: 1 t, benchmark_route: {route}}}"
        detail = run(f"processes: [{{id: works, electricity: 0 MWh, goods: [{clinker}]}}]").details.goods[0]
        return detail.default_value, detail.full_benchmark

    assert compared("25231000") == compared(colour) != (None, None)


def test_a_flow_that_may_have_thousands_separators_is_refused_in_a_file_separated_by_commas():
    stack = {"method": "measurement", "gas": "CO2", "series": "stack.csv", "used_in": "plant"}
    result = metered.calculated({"stack.csv": series(STACK, ["200,95.000"] * 24)}, emission_sources=[stack])
    assert result.totals.direct is None
    assert any("'95.000' is ambiguous" in error.message for error in result.errors)


def articles(goods, deliveries):
    screws = [{"id": f"screw_{n}", "cn_code": "73181588", "quantity": "1 t"} for n in range(goods)]
    uses = [{"source": "rod", "quantity": "1 t"}] * deliveries
    rod = "purchased_precursors: [{id: rod, cn_code: 7213 91 10, country: CN}]"
    return run(rod, processes=[{"id": "works", "goods": screws, "precursors": uses}])


def test_the_trace_grows_with_goods_plus_precursors_and_not_with_their_product():
    small, large = (sum(len(one.inputs) for one in articles(size, size).trace) for size in (10, 100))
    assert large <= 10 * small
    assert step(articles(4, 6), "processes[0].inputs[0].direct") == Decimal("1.5") * step(
        articles(1, 1), "purchased_precursors[0].direct"
    )


def test_a_good_holds_the_precursors_of_its_own_stages_only():
    data = document("""processes:
        - {goods: [{id: a, cn_code: 7318 15 88}, {id: b, cn_code: 7318 16 99}],
           precursors: [{source: wire, for: [7318 15 88]}, {source: bar, for: [7318 16 99]}]}
        - {goods: [{id: wire, cn_code: 7217 10 10}], precursors: [{source: rod}, {source: a}]}
        - {goods: [{id: nails, cn_code: 7318 21 00}], precursors: [{source: rod}]}""")
    assert uses_in(read_activity(data).data, ["a"]) == {
        "processes[0].precursors[0]",
        "processes[1].precursors[0]",
        "processes[1].precursors[1]",
    }


def looped_plant(rng):
    """Four processes of two goods. Each has a co-product, and uses any goods, some of them for one good only."""
    tonnes = {code: rng.randint(500, 900) for code in STEEL_CODES}
    processes = []
    for n in range(4):
        made = STEEL_CODES[2 * n : 2 * n + 2]
        uses = [(rng.choice(STEEL_CODES), rng.randint(0, 40), rng.choice([made[:1], made[1:], []])) for _ in range(3)]
        processes.append({"made": made, "uses": uses, "beside": rng.randint(0, 500), "emitted": rng.randint(0, 9000)})
    return tonnes, processes


def by_iteration(tonnes, processes):
    """Eq. 59 applied again and again, until the loops have settled."""
    values = dict.fromkeys(tonnes, Fraction(0))
    for _ in range(25):
        for one in processes:
            everything = sum(tonnes[code] for code in one["made"]) + one["beside"]
            common = one["emitted"] + sum(mass * values[source] for source, mass, only in one["uses"] if not only)
            for code in one["made"]:
                own = sum(mass * values[source] for source, mass, only in one["uses"] if only == [code])
                values[code] = (Fraction(common) / everything + Fraction(own) / tonnes[code]).limit_denominator(10**15)
    return values


@pytest.mark.parametrize("seed", range(10))
def test_loops_with_co_products_and_named_goods_agree_with_plain_iteration(seed):
    tonnes, processes = looped_plant(random.Random(seed))
    result = run(
        emission_sources=[
            {"method": "other", "emissions": f"{one['emitted']} tCO2", "justification": "Test", "used_in": f"p{n}"}
            for n, one in enumerate(processes)
        ],
        processes=[
            {
                "id": f"p{n}",
                "goods": [{"id": code, "cn_code": code, "quantity": f"{tonnes[code]} t"} for code in one["made"]],
                "co_products": [{"name": "Zinc", "quantity": f"{one['beside']} t", "evidence": "Sales"}],
                "precursors": [{"source": id, "quantity": f"{t} t", "for": only} for id, t, only in one["uses"]],
            }
            for n, one in enumerate(processes)
        ],
    )
    for code, value in by_iteration(tonnes, processes).items():
        assert near(good(result, code).per_tonne.direct, Decimal(value.numerator) / value.denominator, 5)


def test_sources_without_a_quantity_leave_sinter_power_at_the_grids_factor():
    result = run(
        "electricity_sources: [{kind: grid, quantity: 0 MWh}]",
        """processes: [{id: works, goods: [{id: iron, cn_code: 7201 10 11, quantity: 1000 t}],
        intermediates: [{cn_code: 2601 12 00, quantity: 1200 t, electricity: 100 MWh}]}]""",
    )
    assert good(result, "iron").per_tonne.indirect == result.details.electricity.grid_factor / 10 > 0


@pytest.mark.parametrize(
    ("field", "zero"),
    [
        ("emission_factor", "0 tCO2/t"),
        ("emission_factor", "0 tCO2/TJ"),
        ("carbon_content", "0 %"),
        ("oxidation_factor", "0 %"),
    ],
)
def test_a_zero_that_makes_a_fuel_emit_nothing_is_doubted_once(field, zero):
    wood = {"method": "combustion", "material": "wood", "quantity": "100 t", "used_in": "works", field: zero}
    doubts = [one.path for one in run(source_streams=[wood]).findings if one.code == "out_of_range"]
    assert doubts == [f"source_streams[0].{field}"]


def test_more_carbon_out_than_in_is_reported_outside_the_processes_too():
    output = "method: mass_balance, direction: output, quantity: 100 t, carbon_content: 50 %"
    result = run(f"source_streams: [{{{output}, used_in: non_cbam}}]")
    assert "-183.2 tCO2e" in finding(result, "negative_emissions").message


def test_an_id_in_other_letters_is_suggested():
    result = run(emitted(1, "WORKS"))
    assert finding(result, "unknown_reference").message.endswith("Did you mean 'works'?")


def test_a_year_that_a_spreadsheet_wrote_with_a_point_is_read():
    assert run(year=2026.0).year == 2026


def test_a_good_is_compared_with_the_full_benchmark_of_its_own_route():
    def compared(route):
        billets = f"{{cn_code: 7207 11 14, quantity: 1 t, benchmark_route: {route}}}"
        return run(f"processes: [{{id: works, goods: [{billets}]}}]").details.goods[0].full_benchmark

    assert compared("E") < compared("C") == Decimal("1.364")


def test_a_calculation_leaves_the_cycle_collector_as_it_found_it():
    before = gc.get_threshold()
    run()
    assert gc.get_threshold() == before
