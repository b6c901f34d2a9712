from decimal import Decimal

import pycountry
import pytest

from domain.reference import UnknownGood, packaged
from domain.reference.cn_codes import describe, parse_cn_code
from domain.reference.countries import EU_MEMBERS, ISO_CODES, country_names, is_eu, is_exempt, parse_country


@pytest.mark.parametrize(
    ("code", "spellings"),
    [
        ("TR", ["TÜRKİYE", "Turkey", "turkıye", " tr ", "TUR", "ＴＲ", "TR - Türkiye", "Turkey (TR)"]),
        ("GB", ["UK", "U.K.", "Great Britain", "the United Kingdom", "XI"]),
        ("NA", ["NA", "Namibia"]),
        ("XK", ["XK", "Kosovo"]),
        ("KR", ["South Korea", "Korea, Republic of", "Republic of Korea"]),
        ("RS", ["XS", "Serbia"]),
        ("BA", ["Bosnia & Herzegovina"]),
        ("CI", ["Côte d’Ivoire", "Ivory Coast"]),
    ],
)
def test_a_country_is_read_from_its_code_or_any_usual_name(code, spellings):
    assert {parse_country(text) for text in spellings} == {code}


def test_every_name_that_is_shown_reads_back_as_its_code():
    assert {country.alpha_2 for country in pycountry.countries} == ISO_CODES
    assert all(parse_country(name) == code for code, name in country_names().items())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Korea", r"South Korea \(KR\) or North Korea \(KP\)\?"),
        ("Congo", "Which Congo"),
        ("Indonesya", r"Did you mean Indonesia \(ID\)"),
        ("CN - India", "not a known country"),
        ("XX", "not a known country"),
        ("N/A", "not a known country"),
        ("n.a.", "not a known country"),
        ("\x00\ud800", "not a known country"),
        (False, "Norway"),
        (7, "two-letter code"),
        ("", "two-letter code"),
    ],
)
def test_a_doubtful_country_is_a_question_not_a_guess(text, message):
    with pytest.raises(ValueError, match=message):
        parse_country(text)


def test_the_union_and_the_places_of_annex_iii_are_exempt():
    places = ["Iceland", "Liechtenstein", "Norway", "Switzerland", "Büsingen", "Heligoland", "Livigno", "Ceuta"]
    codes = [parse_country(place) for place in (*places, "Melilla")]
    assert all(is_exempt(code) and not is_eu(code) for code in codes)
    assert len(EU_MEMBERS) == 27
    assert all(map(is_exempt, EU_MEMBERS))
    assert not any(map(is_exempt, ["GB", "TR", "UA", "XK", None]))


@pytest.mark.parametrize(
    "value",
    [
        "7318 15 88",
        "7318.15.88",
        "73181588.0",
        73181588,
        73181588.0,
        Decimal("73181588.0"),
        "７３１８１５８８",
        "7318158890",
    ],
)
def test_the_spellings_of_a_cn_code_are_one_good(value):
    assert packaged().good(parse_cn_code(value)).cn_code == "73181588"


def test_trailing_zeros_of_a_dotted_code_are_digits():
    assert parse_cn_code("2523.29.00") == parse_cn_code("252329.00") == "25232900"


@pytest.mark.parametrize(
    "value", ["731815889", "-73181588", "7318x588", "", None, True, 10**5000, float("nan"), [1]], ids=range(9)
)
def test_what_is_no_code_is_refused(value):
    with pytest.raises(UnknownGood, match="8 digits"):
        parse_cn_code(value)


def test_six_digits_are_answered_with_the_candidates():
    with pytest.raises(UnknownGood, match=r"Eight digits are needed.*7318 15 88") as refusal:
        parse_cn_code("731815")
    assert len(refusal.value.candidates) == 12


def test_ferro_silicon_is_not_a_cbam_good():
    with pytest.raises(UnknownGood, match="7202 21 00 is not a CBAM good"):
        packaged().good("7202 21 00")


def test_every_good_has_a_description():
    assert all(describe(good.cn_code) for good in packaged().goods())


@pytest.mark.parametrize(
    ("words", "code"),
    [("rebar bars", "72142000"), ("aluminum foil", "76071111"), ("DAP", "31053000"), ("7318 23", "73182300")],
)
def test_goods_are_found_by_trade_names_and_digits(words, code):
    assert packaged().search(words)[0].cn_code == code
