"""Annex II B.3, B.4, B.9 and Annex III A.1. The arithmetic of each expected value stands beside it."""

from decimal import Decimal

import pytest

from tests.support.plants import codes, direct, finding, good, near, run, step

TWO = """processes:
  - {id: works, goods: [{id: screws, cn_code: 7318 15 88, quantity: 1000 t}]}
  - {id: nuts, goods: [{cn_code: 7318 16 92, quantity: 1000 t}]}"""


def stream(fields, *more):
    used_in = "" if "used_in" in fields else ", used_in: works"
    return run(f"source_streams: [{{id: s, {fields}{used_in}}}]", *more)


@pytest.mark.parametrize(
    ("fields", "tonnes"),
    [
        # Eq. 5-6: 1000 t x 0.025 TJ/t x 95 x 0.98
        (
            "method: combustion, quantity: 1000 t, ncv: 25 GJ/t, emission_factor: 95 tCO2/TJ, oxidation_factor: 98 %",
            "2327.5",
        ),
        ("method: combustion, quantity: 1000 MWh, emission_factor: 56.1 tCO2/TJ", "201.96"),  # 3.6 TJ x 56.1
        ("method: combustion, quantity: 2000 1000Nm3, ncv: 35 MJ/Nm3, material: natural_gas", "3927"),  # 70 TJ x 56.1
        ("method: combustion, quantity: 1000 l, emission_factor: 2.68 kgCO2/l", "2.68"),
        ("method: combustion, quantity: 1000 t, material: natural_gas", "2692.8"),  # 48 TJ x 56.1
        ("method: combustion, quantity: 25 TJ, ncv: 25 GJ/t, carbon_content: 65 %", "2381.6"),  # Eq. 8: 650 tC x 3.664
        ("method: combustion, quantity: 100 t, carbon_content: 0.8 tC/t", "293.12"),  # Eq. 9
        # Eq. 10: 100 t x 2 x (1 - 0.3)
        (
            "method: combustion, quantity: 100 t, emission_factor: 2 tCO2/t, biomass_fraction: 30 %, "
            "biomass_evidence: PoS",
            "140",
        ),
        ("method: process, quantity: 1000 t, material: caco3, conversion_factor: 90 %", "396"),  # Eq. 11: 440 x 0.9
        ("method: process, quantity: 1000 t, composition: {caco3: 90 %, mgco3: 5 %}", "422.1"),  # A: 396 + 26.1
        ("method: process, quantity: 1000 t, composition: {cao: 65 %, mgo: 2 %}", "532.09"),  # B: 510.25 + 21.84
        ("method: process, quantity: 1000 t, material: gypsum", "255.8"),
        ("method: process, quantity: 100 t, material: urea", "73.28"),
        ("method: combustion, quantity: 100000 Nm3, material: flare_gas", "393"),
        ("method: mass_balance, quantity: 100 t, carbon_content: 88 %", "322.432"),  # Eq. 12
        ("method: mass_balance, quantity: 100 t, ncv: 28 GJ/t, emission_factor: 107 tCO2/TJ", "299.6"),  # Eq. 13
        ("method: mass_balance, quantity: 100 t, emission_factor: 3 tCO2/t", "300"),  # Eq. 14
        # Eq. 15: 50 tC x 3.664 x 0.8
        (
            "method: mass_balance, quantity: 100 t, carbon_content: 50 %, biomass_fraction: 20 %, "
            "biomass_evidence: PoS",
            "146.56",
        ),
        # B.4.1: (1000 - 50 + 200 - 150) t x 2
        (
            "method: process, emission_factor: 2 tCO2/t, stock: "
            "{received: 1 kt, dispatched: 50 t, opening: 200 t, closing: 150 t}",
            "2000",
        ),
        # Eq. 7: 13 of 650 tC stay in the ash, so 637 tC x 3.664
        (
            "method: combustion, quantity: 1000 t, carbon_content: 65 %, ash: "
            "[{quantity: 130 t, carbon_content: 10 %}]",
            "2333.968",
        ),
        # Eq. 28: r = 0.5 / 1.5 x 0.6 = 0.2, so 0.2 / 0.8 = 0.25 per tonne
        (
            "method: process, quantity: 1000 t, kiln_dust: {clinker_emission_factor: 0.5 tCO2/t, calcination: 60 %}",
            "250",
        ),
        ("method: process, quantity: 1000 t, material: kiln_dust", "525"),
    ],
)
def test_a_stream_gives_the_emissions_of_its_equation(fields, tonnes):
    result = stream(fields)
    assert not result.errors
    assert direct(result) == Decimal(tonnes)


def test_clinker_follows_from_cement_deliveries_by_equation_27():
    result = stream("""method: process, material: clinker, cement_deliveries: {cement_delivered: 1000 t,
        cement_opening_stock: 100 t, cement_closing_stock: 300 t, clinker_ratio: 80 %, clinker_received: 50 t,
        clinker_dispatched: 70 t, clinker_opening_stock: 40 t, clinker_closing_stock: 60 t}""")
    assert step(result, "source_streams[0].quantity") == 1000  # 1200 x 0.8 - 50 + 70 + 20
    assert direct(result) == 525


def test_batches_are_weighted_by_their_energy_not_averaged():
    batches = """method: combustion, batches: [{quantity: 100 t, ncv: 20 GJ/t, emission_factor: 100 tCO2/TJ},
        {quantity: 300 t, ncv: 30 GJ/t, emission_factor: 90 tCO2/TJ}]"""
    assert direct(stream(batches)) == 1010  # 2 TJ x 100 + 9 TJ x 90
    more = stream(f"{batches}, quantity: 800 t")
    assert (direct(more), finding(more, "batches_incomplete").severity) == (2020, "warning")


def test_wood_without_proof_is_fossil_and_says_why():
    result = stream(
        "method: combustion, quantity: 10 TJ, material: wood, biomass_fraction: 100 %, biomass_evidence: n/a"
    )
    assert direct(result) == 1120
    assert finding(result, "biomass_unproven").path == "source_streams[0].biomass_fraction"


@pytest.mark.parametrize(
    ("fields", "code", "path"),
    [
        ("method: combustion, quantity: 1000000 Nm3, material: natural_gas", "wrong_dimension", "material"),
        (
            "method: combustion, quantity: 1000000 Nm3, ncv: 48 GJ/t, emission_factor: 56 tCO2/TJ",
            "wrong_dimension",
            "ncv",
        ),
        ("method: combustion, quantity: 10 m3, emission_factor: 2 kgCO2/Nm3", "wrong_dimension", "emission_factor"),
        ("method: combustion, quantity: 10 t, emission_factor: 56 tCO2/TJ", "missing_value", "ncv"),
        ("method: combustion, material: natural_gas", "missing_value", "quantity"),
        ("method: combustion, quantity: 10 t", "missing_value", "emission_factor"),
        ("method: combustion, quantity: -10 t, material: natural_gas", "invalid_value", "quantity"),
        ("method: combustion, quantity: 10, material: natural_gas", "invalid_value", "quantity"),
        ("method: combustion, quantity: 10 t, material: natural_gaz", "material_unknown", "material"),
        (
            "method: combustion, quantity: 10 t, material: lignite, oxidaton_factor: 90 %",
            "unknown_field",
            "oxidaton_factor",
        ),
        (
            "method: combustion, quantity: 10 t, material: lignite, oxidation_factor: 120 %",
            "invalid_value",
            "oxidation_factor",
        ),
        ("method: mass_balance, quantity: 10 t, carbon_content: 88 tC/t", "out_of_range", "carbon_content"),
        (
            "method: mass_balance, direction: output, name: Urea, quantity: 1 t, carbon_content: 20 %",
            "not_a_mass_balance_output",
            "direction",
        ),
        ("method: process, quantity: 1 t, composition: {caco3: 50 %, cao: 40 %}", "invalid_composition", "composition"),
        (
            "method: process, material: caco3, stock: {received: 5 t, opening: 0 t, closing: 0 t}",
            "missing_value",
            "stock.dispatched",
        ),
        (
            "method: process, material: caco3, stock: {received: 5 t, dispatched: 0 t, opening: 0 t, closing: 9 t}",
            "stock_balance",
            "stock",
        ),
    ],
)
def test_a_fault_is_named_at_its_field_and_leaves_out_the_figure(fields, code, path):
    result = stream(fields, TWO)
    assert [(error.code, error.path) for error in result.errors] == [(code, f"source_streams[0].{path}")]
    assert result.totals.direct is good(result, "screws").per_tonne.direct is None
    assert result.goods[1].per_tonne.direct == 0


@pytest.mark.parametrize(
    ("fields", "likely"),
    [
        ("carbon_content: 88 tC/t", "88 %"),
        ("carbon_content: 80 %, oxidation_factor: 1 %", "100 %"),
        ("ncv: 0.025 GJ/t, emission_factor: 95 tCO2/TJ", "0.025 TJ/t"),
        ("ncv: 25 GJ/t, emission_factor: 95000 tCO2/TJ", "95000 kgCO2/TJ"),
    ],
)
def test_a_factor_out_of_range_names_the_likely_unit(fields, likely):
    assert likely in finding(stream(f"method: combustion, quantity: 100 t, {fields}"), "out_of_range").message


@pytest.mark.parametrize(
    ("used_in", "works", "nuts"),
    [
        ("{works: 25 %, nuts: 75 %}", 50, 150),
        ("{works: 25 %, nuts: rest}", 50, 150),
        ("{works: 20 t, nuts: 60000 kg}", 50, 150),  # Eq. 41-42: each meter x 100 / 80
        ("{works: 20 t, non_cbam: 30 t, nuts: rest}", 40, 100),
    ],
)
def test_a_stream_is_shared_by_percentages_or_meters(used_in, works, nuts):
    result = stream(f"method: process, quantity: 100 t, emission_factor: 2 tCO2/t, used_in: {used_in}", TWO)
    assert (direct(result), direct(result, "nuts"), result.totals.direct) == (works, nuts, 200)


@pytest.mark.parametrize(
    ("used_in", "code"),
    [
        ("{works: 25 %, nuts: 70 %}", "shares_incomplete"),
        ("{works: 120 t, nuts: rest}", "shares_incomplete"),
        ("{works: rest, nuts: rest}", "shares_incomplete"),
        ("{works: 20 TJ, nuts: rest}", "wrong_dimension"),
        ("wroks", "unknown_reference"),
        ("outside", "unknown_reference"),
    ],
)
def test_a_split_that_does_not_work_leaves_only_the_total(used_in, code):
    result = stream(f"method: process, quantity: 100 t, emission_factor: 2 tCO2/t, used_in: {used_in}", TWO)
    assert [error.code for error in result.errors] == [code]
    assert (direct(result), result.totals.direct) == (None, 200)


BALANCE = """source_streams:
  - {id: coke, method: mass_balance, quantity: 1000 t, carbon_content: 80 %%, used_in: works}
  - {id: charcoal, method: mass_balance, quantity: 100 t, carbon_content: 50 %%, biomass_fraction: 100 %%,
     biomass_evidence: PoS, used_in: works}
  - {id: iron, method: mass_balance, direction: output, quantity: 2000 t, carbon_content: 4 %%, used_in: works, %s}
  - {id: slag, method: mass_balance, direction: output, quantity: 2000 t, carbon_content: 1 %%, used_in: works}"""


@pytest.mark.parametrize(
    ("iron", "carbon"),
    [
        ("", 750),  # 50 of the outputs' 100 tC are biomass: 800 - 50
        ("biomass_fraction: 0 %", 750),
        ("biomass_fraction: 0 %, biomass_evidence: C14", 720),  # the slag holds only 20 tC of it: 800 - 80
        ("biomass_fraction: 50 %, biomass_evidence: C14", 750),  # 40 in the iron and 10 in the slag
        ("biomass_fraction: 100 %, biomass_evidence: C14", 780),
    ],
)
def test_zero_rated_carbon_leaves_in_the_outputs_unless_disproven(iron, carbon):
    assert direct(run(BALANCE % iron)) == carbon * Decimal("3.664")


def test_coke_from_the_sites_ovens_moves_its_carbon_without_changing_the_total():
    result = run("""
    source_streams:
      - {method: mass_balance, quantity: 1000 t, carbon_content: 75 %, used_in: ovens}
      - {method: mass_balance, quantity: 700 t, carbon_content: 90 %, from: ovens, used_in: works}
    processes: [{id: ovens, cbam: false}, {id: works, goods: [{cn_code: 7201 10 11, quantity: 1000 t}]}]""")
    assert near(direct(result, "ovens"), "439.68") and near(direct(result), "2308.32")  # 120 and 630 tC
    assert result.totals.direct == 2748


@pytest.mark.parametrize(("evidence", "received"), [(", biomass_evidence: PoS", 400), ("", 500)])
def test_unproven_biomass_in_a_stream_made_on_site_lowers_neither_process(evidence, received):
    coke = f"quantity: 500 t, emission_factor: 1 tCO2/t, biomass_fraction: 20 %{evidence}, from: nuts, used_in: works"
    coal = "quantity: 900 t, emission_factor: 1 tCO2/t, used_in: nuts"
    result = run(TWO, f"source_streams: [{{method: mass_balance, {coke}}}, {{method: mass_balance, {coal}}}]")
    assert (direct(result, "nuts"), direct(result)) == (500, received)


def test_a_corroborating_stream_adds_nothing():
    result = run("""
    source_streams: [{method: process, quantity: 990 t, emission_factor: 1 tCO2/t, corroborates: stack, used_in: works}]
    emission_sources: [{id: stack, method: measurement, gas: CO2, mass: 1000 t, used_in: works}]""")
    assert (direct(result), result.totals.direct) == (1000, 1000)


def test_a_field_of_another_method_is_ignored_with_a_warning():
    result = stream("method: process, quantity: 100 t, emission_factor: 2 tCO2/t, oxidation_factor: 50 %")
    assert direct(result) == 200 and "field_not_used" in codes(result)
