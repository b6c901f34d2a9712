"""Every numbered point of Annex IV 1.1, 1.1.1 and 1.2, in the fully described example and a power station.

The figures are worked out here from the example's inputs:
- Gas: 200 000 t × 48 GJ/t = 9600 TJ, × 56.1 = 538 560 t, of which 90 % (484 704 t) goes to ammonia.
- Total: 538 560 + oil 3080 + limestone 2200 + N2O 100 × 265 + vents 400 − stored 50 000 = 520 740 t.
- Ammonia: 484 704 + 400 − 50 000 − 60 TJ × 56.1 × 0.667 = 432 859 t.
  Over 250 000 t that is 1.73144, and over 822 kg N/t it is 0.00210637.
- Acid: (26 500 + 56 000 × 1.7314355) / 200 000 = 0.61730.
- Wind: 2 days × (6 h × 4 + 18 h × 10) = 408 MWh at 0.01; the other 99 592 MWh at the grid's factor.
- Urea: (30 000 × 1.2 + 10 000 × 1.6) / 40 000 = 1.3 direct, and likewise 0.125 indirect.
"""

from decimal import ROUND_HALF_UP, Decimal

import pytest

from domain.activity.precursors import SCOPES
from domain.documents.electricity import addendum
from domain.documents.entry_sheet import entry_sheet
from domain.documents.report import report
from domain.documents.summary import summary
from domain.reference import packaged
from tests.support.documents import (
    lines_of,
    source_from,
    station,
    station_data,
    station_files,
    works,
    works_data,
    works_files,
)
from tests.support.reports import activity


def to(value, places):
    return value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)


TABLES = packaged()
GRID = TABLES.grid_factor("TR", 2027).value
AVERAGE = (408 * Decimal("0.01") + 99_592 * GRID) / 100_000
ACTUAL = to(408 * Decimal("0.01") / (AVERAGE * 100_000) * 100, 3).normalize()
AMMONIA_INDIRECT = f"{to(50_000 * AVERAGE / 205_500_000, 8)} tCO2e/kg N | {to(50_000 * AVERAGE / 250_000, 5)}"
PHOSPHATE = TABLES.default_value(TABLES.good("31053000"), "MA", 2027)
BENCHMARK = TABLES.benchmark_a(TABLES.good("28141000"), 2027, None).value
ALLOCATION = TABLES.allocation_factor(2027).value

OPERATOR = [
    "(a) Name of the operator | Example Gübre Sanayi A.Ş.",
    "(b) Registration number | 482913-5",
    "(c) Address | 12 Liman Street, Konak, 35210 Izmir, Türkiye",
]
INSTALLATION = [
    "Name of the installation | Example Aliağa fertiliser works",
    "UN/LOCODE | TRALI",
    "Address | 7 Nemrut Road, Aliağa, 35800 Izmir",
    "Latitude of the main emission source | 38.764210",
    "Longitude of the main emission source | 26.931870",
]
ROUTE = "Ammonia plant | Anhydrous ammonia | 2814 10 00 | Anhydrous ammonia | Haber-Bosch with steam reforming"
AMMONIA = "Anhydrous ammonia | 2814 10 00 | 0.00210637 tCO2e/kg N | 1.73144"
OWN_POWER = [
    "(a) Produced by cogeneration | Yes",
    "(b) Produced by separate generation | No",
    "(c) Produced from fossil sources | Yes",
    "(c) Produced from renewable sources | Yes",
    "(d) Exported from the boundaries of a production process | Yes",
]
HEAT = ["Heat imported from other installations | No", "Heat exported to other installations | Yes"]
WASTE_GAS = [
    "Waste gas produced and used in the installation | Yes",
    "Waste gas imported from other installations | No",
    "Waste gas exported to other installations | Yes",
]
ZERO_RATED = ["Zero-rated fuels used | Yes", "How zero-rating is shown | Each delivery of olive cake has a proof"]
AT_DEFAULT = [f"3105 30 00 | Diammonium phosphate | Morocco (MA) | {to(PHOSPHATE.total, 5)}"]
PERIODS = ["3102 10 19 | Granulation | 2026, 2027 | 1.30000 | 0.12500"]
SUPPLIERS = ["3102 10 19 | Granulation | Weighted average, Article 14(2) | 1.30000 | 0.12500"]
ORIGIN = ["Urea from Oman, 2026 | Example Gulf Fertilisers | Example Sur plant | not provided | 2026"]
OWN_PRECURSORS = [
    "Nitric acid plant | 2814 10 00 | Anhydrous ammonia | 56000",
    "Granulation | 2814 10 00 | Anhydrous ammonia | 20000",
]

REPORT = {
    1: [*OPERATOR, *INSTALLATION],
    2: [
        "Version of the monitoring plan | 3",
        ROUTE,
        "Lime kiln | Quicklime",
        "Granulation | NPK 15-15-15 | 3105 20 10\nGranulation | NPK 20-10-10 | 3105 20 10",
        "Natural gas | 9600\nHeavy fuel oil | 40\nOlive cake | 30",
        "Limestone | 2200",
        "Nitric acid stack | N2O | 26500",
        *ZERO_RATED,
        "Olive cake | 3000 | Proofs of sustainability 2027-001 to 2027-012",
        *HEAT,
        "Exported | Gas turbine | Example paper mill, Türkiye (TR)",
    ],
    3: [
        "Electricity from different sources | Yes",
        "National grid | Grid | 99520",
        "Wind farm | Power purchase agreement | 480 | Example Rüzgar A.Ş., Example Bergama wind farm | Türkiye (TR)",
    ],
    4: OWN_POWER,
    5: [*WASTE_GAS, "Exported | Ammonia plant | Example refinery, Türkiye (TR)"],
    6: [
        "CO2 transfer applies | Yes",
        "Example Aegean CO2 store, Türkiye (TR) | Deniz Kaya, Site manager | deniz.kaya@",
    ],
    7: ["Direct emissions | 520740 tCO2e"],
    8: ["the whole year was monitored"],
    9: ["Electricity consumed | 100000 MWh"],
    10: ["Electricity consumed | 90000 MWh"],
    11: ["Wind farm | Example Rüzgar A.Ş. | Example Bergama wind farm"],
    12: [
        f"National grid | 99520 | Türkiye (TR) | {GRID.normalize()}",
        f"Wind farm | 480 | Türkiye (TR) | {to((408 * Decimal('0.01') + 72 * GRID) / 480, 6).normalize()}",
        f"Article 9(1) | {to(AVERAGE, 6)} tCO2/MWh",
    ],
    13: ["nitrogen | 340000 t", "Granulation | NPK 20-10-10 | 3105 20 10 | 100000 t"],
    14: ["Lime kiln | Quicklime | 2522 10 00 | 2800"],
    15: [
        AMMONIA,
        "Nitric acid | 2808 00 00 | 222 kg N/t |  | 0.61730",
        "NPK 15-15-15 | 3105 20 10 | 150 kg N/t | 12 % to 18 %",
        "Determined wholly by monitoring | No\nDefault values used for precursors | Yes",
        "The operator's account | Gas is measured",
        "Nitric acid | 2808 00 00 | 0\n",
        f"Anhydrous ammonia | {ACTUAL} | {100 - ACTUAL} | Met | Yes, with this version | {AMMONIA_INDIRECT}",
    ],
    16: [
        "Natural gas | Combustion | 200000 t | 538560",
        "Natural gas | 48 GJ/t | 56.1 tCO2/TJ |  | 100 | 0",
        "Ammonia plant | Natural gas | 180000 t | 484704",
        "Gas turbine | Olive cake | 2000 t | 0",
        "Nitric acid stack | N2O | Nitric acid plant | 100 | 26500",
        "Start-up vents | Design flow times logged hours | Ammonia plant | 400",
        "Transferred out | Geological storage | Example Aegean CO2 store | 50000 | -50000",
        "Fuel oil meter | 2027-06-03 to 2027-06-09 | The meter failed | The highest weekly use of the year",
    ],
    17: [
        "Gas turbine | 0 | 450 | 0 | 450\nGranulation | 300 | 0 | 300 | 0",
        "Ammonia plant | 0 | 60 | 0 | 60\nGranulation | 40 | 0 | 40 | 0",
        "Nitric acid plant | 10000 | 4000 | 10000 | 4000",
    ],
    18: ["2814 10 00 | Anhydrous ammonia | 76000"],
    19: OWN_PRECURSORS,
    20: ["when dry | 40000", "3105 30 00 | Diammonium phosphate | 25000"],
    21: ["Granulation | 3105 30 00 | Diammonium phosphate | 25000"],
    22: AT_DEFAULT,
    23: [
        "2814 10 00 | Anhydrous ammonia | This installation | 2027 | Default reporting period | 1.73144",
        "3102 10 19 | Urea from Oman, 2026 | Oman (OM) | 2026 | Actual time of production | 1.60000 | 0.20000",
    ],
    24: PERIODS,
    25: SUPPLIERS,
    26: ["Ammonia plant | 50000\nNitric acid plant | 10000\nGranulation | 30000"],
    27: OWN_PRECURSORS,
    28: ORIGIN,
    29: [
        "Gas turbine | Cogeneration unit | 53856",
        "Ammonia plant | 435104 | 0 | 0 | 0 | 2245 | 0 | 432859",
        f"Granulation | 30000 | {to(AVERAGE, 6)} | The installation's average, Article 9(1)",
        "by their sub-meters",
    ],
    30: [f"Ammonia plant | 205500000 kg N | 432859 | {to(50_000 * AVERAGE, 0)}"],
    31: ["3105 20 10 | NPK 15-15-15 | Granulation | 36000000 kg N"],
    32: ["Wind farm | Power purchase agreement | 408 | 0.01 | Verified report of the wind farm for 2027; VR-2028-114"],
    33: ["Wind farm | PPA of 3 December 2027 | 480 | 408 | 0.01"],
    34: ["steam reforming of natural gas or biogas | 250000 t | 205500000 kg N"],
    35: ["Nitrogen as nitrate | 4.5 %", "Nitrogen content, in total | 15 %", "Concentration | 100 %"],
}
SUMMARY = {
    1: OPERATOR,
    2: INSTALLATION,
    3: [ROUTE],
    4: [
        AMMONIA,
        "Nitric acid | 2808 00 00 | 0\n",
        f"Anhydrous ammonia | {ACTUAL} | {100 - ACTUAL} | Met | {AMMONIA_INDIRECT}",
        f"Anhydrous ammonia | 2814 10 00 | {to(ALLOCATION * BENCHMARK, 5)}",
        f"Anhydrous ammonia | 2814 10 00 | Any | {BENCHMARK.normalize()}",
        f"correction factor | {ALLOCATION.normalize()}",
    ],
    5: ["Direct emissions of the installation | 520740 tCO2e", "Ammonia plant | 432859\nNitric acid plant | 26500"],
    6: [f"Indirect emissions | {to(90_000 * AVERAGE, 0)} tCO2e"],
    7: HEAT,
    8: ZERO_RATED,
    9: WASTE_GAS,
    10: ["CO2 captured and transferred | Yes", "Example Aegean CO2 store, Türkiye (TR) | Geological storage"],
    11: OWN_POWER,
    12: AT_DEFAULT,
    13: ["3102 10 19 | Urea from Oman, 2026 | Oman (OM) | 2026 | 2027 | 1.60000 | 0.20000"],
    14: PERIODS,
    15: SUPPLIERS,
    16: ORIGIN,
}
ADDENDUM = {
    1: ["EORI number | HU111111111"],
    2: [
        "5(a) A power purchase agreement covers the quantity | Met",
        "5(b) No physical congestion in the network | Met",
        "5(d) Nominated and produced in the same hour | Met",
        "Evidence submitted to the verifier | Yes",
    ],
    3: ["Quantity | 111.300 MWh"],
}


def lacking(document, number, expected):
    text = "\n".join(lines_of(document.point(str(number))))
    return [part for part in expected if part not in text]


@pytest.mark.parametrize(
    ("build", "expected", "count"),
    [
        (lambda: report(works()), REPORT, 35),
        (lambda: summary(works()), SUMMARY, 16),
        (lambda: addendum(station(), "HU111111111"), ADDENDUM, 3),
    ],
    ids=["1.1", "1.2", "1.1.1"],
)
def test_every_point_of_the_annex_is_there_in_order_with_the_right_values(build, expected, count):
    document, numbers = build(), range(1, count + 1)
    assert [point.number for point in document.points() if point.number] == [str(number) for number in numbers]
    assert {number: absent for number in numbers if (absent := lacking(document, number, expected[number]))} == {}


def test_the_share_from_default_values_is_that_of_the_phosphate_in_the_total():
    total = works().result.goods[2].per_tonne.total / 150 * 56_000_000
    row = next(
        line for line in lines_of(summary(works()).point("4")) if line.startswith("NPK 15") and line.count("|") == 2
    )
    assert abs(Decimal(row.split(" | ")[2]) - 25_000 * PHOSPHATE.total / total * 100) < Decimal("0.001")


def test_the_connection_that_one_export_claims_is_not_told_to_every_reader():
    raw = station_data()
    before = summary(source_from(raw, station_files())).point("4")
    raw["electricity_exports"][0]["evidence"]["direct_connection"] = "Single line diagram"
    source = source_from(raw, station_files())
    assert summary(source).point("4") == before
    assert lacking(summary(source), 4, ["criterion 5(b) | Not claimed"]) == []
    assert "reporting.direct_connection" in [finding.path for finding in source.result.findings]


def test_a_power_station_confirms_its_connection_and_factor():
    raw = station_data()
    raw.setdefault("reporting", {})["direct_connection"] = "Single line diagram"
    raw["electricity_exports"][0]["evidence"]["direct_connection"] = "Single line diagram"
    source = source_from(raw, station_files())
    both = ["criterion 5(b) | Yes", "per kWh, criterion 5(c) | Yes", "actual emissions | 0.40000 tCO2/MWh"]
    assert lacking(summary(source), 4, both) == []
    assert lacking(report(source), 15, [*both, "sent to the verifier | Yes, with this version"]) == []
    assert lacking(addendum(source, "HU111111111"), 2, ["Not needed: directly connected"]) == []


@pytest.mark.parametrize(("factor", "answer", "mwh"), [("82.5", "Yes", "111.300"), ("82.50001", "No", "0.000")])
def test_the_limit_of_550_grams_is_confirmed_up_to_it_and_not_beyond(factor, answer, mwh):
    raw = station_data()
    raw["source_streams"][0]["emission_factor"] = f"{factor} tCO2/TJ"
    source = source_from(raw, station_files())
    assert lacking(summary(source), 4, [f"per kWh, criterion 5(c) | {answer}"]) == []
    assert lacking(addendum(source, "HU111111111"), 3, [f"Quantity | {mwh} MWh"]) == []


def test_a_new_installation_gives_its_months_registry_identifiers_and_dedicated_suppliers():
    raw = works_data()
    raw["reporting"]["monitoring_months"] = 8
    raw["installation"]["registry_id"] = "TR-TEST-1"
    raw["purchased_precursors"][1]["supplier"]["registry_id"] = "OM-TEST-2"
    for use in raw["processes"][2]["precursors"][2:4]:
        use["evidence"] = "Silo records"
    source = source_from(raw, works_files())
    expected = {
        1: "CBAM Registry | TR-TEST-1",
        8: "8 months",
        25: "Specific installations, Article 14(3)",
        28: "OM-TEST-2 | 2026",
    }
    assert [part for number, part in expected.items() if lacking(report(source), number, [part])] == []
    assert lacking(summary(source), 2, ["(b) Identifier in the CBAM Registry | TR-TEST-1"]) == []


def test_a_joint_process_lists_its_intermediates_as_goods_and_not_as_precursors():
    made = {
        "id": "works",
        "electricity": "0 MWh",
        "intermediates": [{"cn_code": "2523 10 00", "name": "Clinker", "quantity": "950 t", "benchmark_route": "A"}],
        "goods": [{"id": "cem", "cn_code": "2523 29 00", "quantity": "1000 t", "clinker_content": "95 %"}],
    }
    document = report(source_from({"year": 2026, "installation": {"country": "TR"}, "processes": [made]}))
    assert lines_of(document.point("31")) == [
        "2523 29 00 | cem | works | 950 t clinker",
        "2523 10 00 | Clinker | works | 950 t",
    ]
    assert lines_of(document.point("18")) == ["None."]
    assert lines_of(document.point("35")) == ["Clinker-to-cement ratio | 95 %"]


def test_substituted_hours_are_reported_as_a_data_gap():
    raw = works_data() | {"period": {"start": "2027-12-31", "end": "2027-12-31"}}
    raw["emission_sources"][0] |= {"mass": None, "series": "stack.csv"}
    rows = "".join(f"2027-12-31 {hour:02}:00,{'' if hour in (3, 4, 9) else 2},1000\n" for hour in range(24))
    files = works_files() | {"stack.csv": f"timestamp,concentration (g/Nm3),flow (Nm3/h)\n{rows}".encode()}
    gap = "concentration | 2027-12-31 03:00 to 2027-12-31 10:00 | Hours without enough readings: 3. Gaps: 2. | 2 g/Nm3"
    assert lacking(report(source_from(raw, files)), 16, [gap]) == []


def ironworks(**more):
    """Pig iron from 1.5 t of verified pellets a tonne, which bring in 1.5 × 0.02 = 0.03 of indirect emissions."""
    checked = {"year": 2027, "opinion": "satisfactory", "scopes": SCOPES, "issued": "2028-02-01"}
    actual = {"direct": "0.1 tCO2e/t", "indirect": "0.02 tCO2e/t"}
    actual["verification"] = checked | {"accredited_until": "2030-01-01"}
    coke = {"id": "coke", "method": "mass_balance", "quantity": "500 t", "carbon_content": "50 %", "used_in": "furnace"}
    furnace = {
        "id": "furnace",
        "precursors": [{"source": "pellets", "quantity": "1500 t"}],
        "goods": [{"id": "iron", "cn_code": "7201 10 11", "quantity": "1000 t"}],
    }
    raw = {
        "year": 2027,
        "installation": {"country": "TR"},
        "source_streams": [coke],
        "purchased_precursors": [{"id": "pellets", "cn_code": "2601 12 00", "country": "BR", "actual": actual}],
        "processes": [furnace],
    }
    source = source_from(raw | more)
    assert source.result.errors == []
    return source


def test_iron_shows_the_indirect_emissions_that_its_precursors_bring_in():
    source = ironworks()
    row = "0.03000 tCO2e/t | 0.03000"
    assert lacking(summary(source), 4, [row, "They are part of its total."]) == []
    assert lacking(report(source), 15, [row]) == []
    assert "only direct emissions count" not in summary(source).model_dump_json()
    assert lacking(entry_sheet(source), 1, ["consumed | 0.03 MWh/t", "electricity | 1 tCO2/MWh", "nominal"]) == []


def test_hydrogen_has_no_indirect_emissions_to_show():
    assert lacking(summary(source_from(activity())), 4, ["only direct emissions count for these goods"]) == []


@pytest.mark.parametrize(
    "gas",
    [
        {"quantity": "10 TJ", "emission_factor": "200 tCO2/TJ"},
        {"quantity": "4000 t", "ncv": "2.5 GJ/t", "emission_factor": "200 tCO2/TJ"},
        {"quantity": "4000 t", "ncv": "2.5 GJ/t", "emission_factor": "0.5 tCO2/t"},
    ],
)
def test_imported_waste_gas_is_a_fuel_and_a_part_of_the_total(gas):
    """The coke gives 500 × 0.5 × 3.664 = 916 t, and the gas 2000 t."""
    document = report(ironworks(waste_gas_flows=[{"name": "Furnace gas", "from": "outside", "to": "furnace"} | gas]))
    assert lacking(document, 16, ["emissions | 2916 tCO2e", "500 t | 916", "own factor | furnace | 2000"]) == []
    assert lacking(document, 2, ["Furnace gas | 10\n"]) == []


def test_a_mass_balance_without_calorific_values_is_not_said_to_have_no_fuels():
    fuels = next(block for block in report(ironworks()).point("2").blocks if "fuels, by energy" in (block.title or ""))
    assert "cannot be ranked by energy" in fuels.text


def test_power_from_a_process_is_produced_in_the_installation_even_if_no_credit_is_claimed():
    source = ironworks(electricity_sources=[{"id": "turbine", "kind": "process", "quantity": "5 MWh"}])
    assert lacking(summary(source), 11, ["fossil sources | not provided", "production process | No"]) == []


def test_a_unit_whose_emissions_are_unknown_is_not_said_to_be_free_of_fossil_fuel():
    raw = station_data()
    del raw["source_streams"][0]["quantity"]
    assert lacking(summary(source_from(raw, station_files())), 11, ["fossil sources | not provided"]) == []


def test_biomass_in_an_output_is_not_a_zero_rated_fuel():
    coke = {"method": "mass_balance", "quantity": "500 t", "carbon_content": "50 %", "used_in": "furnace"}
    tar = coke | {"direction": "output", "quantity": "10 t", "biomass_fraction": "20 %"}
    assert lines_of(summary(ironworks(source_streams=[coke, tar])).point("8")) == ["Zero-rated fuels used | No"]


def test_a_power_station_accounts_for_the_emissions_entered_on_its_process():
    raw = station_data()
    raw["emission_sources"] = [{"method": "other", "emissions": "30 tCO2e", "used_in": "generation"}]
    document = report(source_from(raw, station_files()))
    assert lacking(document, 29, ["block | Generator | 600", "generation | 30 | 0 | 0 | 0 | 0 | 0"]) == []
    assert lacking(document, 30, ["kWh | 630"]) == []


def test_a_data_gap_gives_the_emissions_that_rest_on_its_estimate():
    gap = {"subject": "Coke weigher", "estimate": "Invoices", "emissions": "42000 kgCO2e"}
    assert lacking(report(ironworks(reporting={"data_gaps": [gap]})), 16, ["Invoices | 42"]) == []


def test_the_checks_of_data_quality_leave_blank_what_does_not_apply():
    assert lacking(report(works()), 15, ["Limestone | De minimis |  |  |  | \n", "150 TJ | 0 TJ | \n"]) == []


def test_a_steam_turbine_is_renewable_if_its_boiler_burns_biomass():
    raw = station_data()
    raw["source_streams"][0] |= {"used_in": "boiler", "biomass_fraction": "100 %", "biomass_evidence": "Certificates"}
    raw["energy_units"].append({"id": "boiler", "kind": "boiler", "heat": "9 TJ"})
    raw["heat_flows"] = [{"from": "boiler", "to": "block", "quantity": "9 TJ"}]
    document = summary(source_from(raw, station_files()))
    assert lacking(document, 11, ["fossil sources | No", "renewable sources | Yes"]) == []
