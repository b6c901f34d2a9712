"""Annex II B.7, with the potentials of Annex II G: 6 630 for CF4 and 11 100 for C2F6."""

from decimal import Decimal

import pytest

from tests.support.metered import calculated, findings
from tests.support.plants import step

POTLINE = {"id": "line", "used_in": "plant", "production": "100000 t", "collection_efficiency": "80 %"}
SLOPE = {"method": "pfc_slope", "anode_effect_frequency": "0.25", "anode_effect_minutes": 2}
OVERVOLTAGE = {"method": "pfc_overvoltage", "overvoltage_mv": "4.5", "current_efficiency": "90 %"}


def potline(method, **fields):
    return calculated(emission_sources=[POTLINE | method | fields])


def figure(result, name):
    return step(result, f"emission_sources[0].{name}")


def test_the_slope_method_follows_eq_23_21_22_20_and_26():
    result = potline(SLOPE, technology="CWPB")
    assert figure(result, "anode_effect_minutes_per_cell_day") == Decimal("0.5")
    assert figure(result, "duct_cf4") == Decimal("7.15")  # 0.5 × 0.143 / 1000 × 100 000
    assert figure(result, "duct_c2f6") == Decimal("0.86515")  # × 0.121
    assert result.details.emission_sources[0].tonnes == {"CF4": Decimal("8.9375"), "C2F6": Decimal("1.0814375")}
    assert figure(result, "emissions") == Decimal("59255.625") + Decimal("12003.95625")


def test_the_overvoltage_method_follows_eq_24_and_25_with_the_efficiency_in_percent():
    result = potline(OVERVOLTAGE, technology="SWPB")
    assert figure(result, "duct_cf4") == Decimal("18.25")  # 3.65 × 4.5 / 90 × 100 000 × 0.001
    assert figure(result, "duct_c2f6") == Decimal("4.599")  # × 0.252
    assert result.totals.direct == 215058  # (120 997.5 + 51 048.9) / 0.8


@pytest.mark.parametrize(
    ("technology", "factor", "fraction"),
    [
        ("PFPB_L", "0.122", "0.097"),
        ("PFPB_M", "0.104", "0.057"),
        ("PFPB_MW", "0.143", "0.121"),
        ("SWPB", "0.233", "0.280"),
        ("VSS", "0.058", "0.086"),
        ("HSS", "0.165", "0.077"),
    ],
)
def test_each_technology_has_the_factors_of_table_2(technology, factor, fraction):
    result = potline(SLOPE, technology=technology)
    assert figure(result, "duct_c2f6") == 50 * Decimal(factor) * Decimal(fraction)
    assert bool(findings(result, "pfc_factors_borrowed")) == (technology == "PFPB_MW")


def test_own_factors_replace_the_tables_one_by_one():
    assert figure(potline(SLOPE, technology="CWPB", cf4_factor="0.1"), "duct_c2f6") == Decimal("0.605")
    assert figure(potline(OVERVOLTAGE, cf4_factor=1, c2f6_fraction="0.1"), "duct_c2f6") == Decimal("0.5")


@pytest.mark.parametrize(
    ("method", "fields", "field"),
    [
        (OVERVOLTAGE, {"technology": "VSS"}, "technology"),
        (SLOPE, {}, "technology"),
        (SLOPE, {"technology": "VSS", "collection_efficiency": None}, "collection_efficiency"),
        (SLOPE, {"technology": "VSS", "collection_efficiency": "0 %"}, "collection_efficiency"),
        (OVERVOLTAGE, {"technology": "CWPB", "current_efficiency": "0 %"}, "current_efficiency"),
    ],
)
def test_a_factor_or_efficiency_that_is_lacking_is_an_error(method, fields, field):
    result = potline(method, **fields)
    assert [error.path for error in result.errors] == [f"emission_sources[0].{field}"]
    assert result.totals.direct is None


def test_a_fraction_typed_as_a_percentage_is_used_as_typed_and_questioned():
    result = potline(SLOPE, technology="CWPB", collection_efficiency="0.8 %")
    assert figure(result, "cf4") == Decimal("893.75")
    assert "Is 80 % meant?" in findings(result, "implausible_value")[0].message
