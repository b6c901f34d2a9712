from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from domain.numbers import AmbiguousNumber, decimal_mark_of, exact, fixed, parse_number, rounded
from domain.quantities import parse_quantity


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("0,4344", "0.4344"),
        ("0,500", "0.5"),
        ("1 234,5", "1234.5"),
        ("1\u202f234,567", "1234.567"),
        ("1234,567", "1234.567"),
        ("1,255,000", "1255000"),
        ("1.255.000", "1255000"),
        ("1.255.000,5", "1255000.5"),
        ("1,255,000.5", "1255000.5"),
        ("1'255'000.5", "1255000.5"),
        ("12,34,567", "1234567"),
        ("１２３", "123"),
        ("١٢٣٫٥", "123.5"),
        ("1.500", "1.5"),
        ("−2,5", "-2.5"),
        (".5", "0.5"),
        ("1.2e3", "1200"),
    ],
)
def test_a_spelling_that_cannot_be_misread_is_read(text, number):
    assert parse_number(text) == Decimal(number)


@pytest.mark.parametrize(
    "text",
    [
        "NaN",
        "Infinity",
        "1e999",
        "1e-31",
        "1" * 31,
        "",
        "1,2,3",
        "1.2.3",
        "12 34",
        "1,23.4",
        "10³",
        "½",
        "1_000",
        "--1",
    ],
)
def test_what_is_not_a_number_is_refused(text):
    with pytest.raises(ValueError, match="number"):
        parse_number(text)


def test_an_ambiguous_number_is_settled_by_its_column_or_refused():
    with pytest.raises(AmbiguousNumber, match=r"1500 or 1\.500"):
        parse_number("1,500")
    assert decimal_mark_of(["1,500", "2,5"]) == decimal_mark_of(["1.255.000"]) == ","
    assert decimal_mark_of(["1,500"]) is decimal_mark_of(["2,5", "2.5"]) is None
    assert [parse_number(text, ",") for text in ("1,500", "1.500", "2.5")] == [Decimal("1.5"), 1500, Decimal("2.5")]
    assert parse_number("1,500", ".") == 1500


@pytest.mark.parametrize(
    ("text", "unit", "number"),
    [
        ("88000 tonnes", "kt", "88"),
        ("2 Gg", "kg", "2000000"),
        ("1850 kgCO2e/t", "tCO2/t", "1.85"),
        ("1.5 t CO₂e/t", "tCO2/t", "1.5"),
        ("550 gCO2/kWh", "tCO2/MWh", "0.55"),
        ("5 1000Nm3", "Nm3", "5000"),
        ("5 000 1000 Nm³", "Nm3", "5000000"),
        ("1000 Nm³", "Nm3", "1000"),
        ("35 GJ/1000Nm3", "MJ/Nm3", "35"),
        ("1 GWh", "TJ", "3.6"),
        ("12mwh", "kWh", "12000"),
        ("500 l", "m3", "0.5"),
        ("15%", "%", "15"),
    ],
)
def test_units_convert_exactly(text, unit, number):
    assert parse_quantity(text).to(unit) == Decimal(number)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("12", "no unit"),
        ("t", "number"),
        ("5 MT", "ambiguous"),
        ("5 tons", "ambiguous"),
        ("5 lb", "known unit"),
        ("6000 kcal/kg", "4.1868 GJ/t"),
    ],
)
def test_a_quantity_that_cannot_be_read_says_why(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_quantity(text)


def test_an_exact_half_rounds_up_even_after_a_quotient():
    with exact():
        assert rounded(Decimal("0.123445") / 3 * 3, 5) == Decimal("0.12345")
    assert [fixed(rounded(Decimal(text), 8)) for text in ("1e-8", "-1e-12")] == ["0.00000001", "0.00000000"]


@settings(max_examples=500, derandomize=True, deadline=None, database=None)
@given(st.text("0123456789.,' -+eE１²tkgNm3/%\x00\n", max_size=14) | st.text(max_size=8))
def test_any_text_is_a_quantity_that_reads_back_the_same_or_a_clear_error(text):
    try:
        quantity = parse_quantity(text)
    except ValueError as problem:
        assert str(problem).isprintable()
    else:
        assert quantity.number.is_finite()
        assert parse_quantity(f"{quantity.number} {quantity.unit.symbol}") == quantity
