"""Countries and territories, from a code or an English name as people write it."""

import re
import unicodedata
from difflib import get_close_matches
from functools import cache

# Spelt out so that reading a code does not load the country database; a test keeps the two equal.
ISO_CODES = frozenset(
    """
    AD AE AF AG AI AL AM AO AQ AR AS AT AU AW AX AZ BA BB BD BE BF BG BH BI BJ BL BM BN BO BQ BR BS BT BV BW BY BZ CA
    CC CD CF CG CH CI CK CL CM CN CO CR CU CV CW CX CY CZ DE DJ DK DM DO DZ EC EE EG EH ER ES ET FI FJ FK FM FO FR GA
    GB GD GE GF GG GH GI GL GM GN GP GQ GR GS GT GU GW GY HK HM HN HR HT HU ID IE IL IM IN IO IQ IR IS IT JE JM JO JP
    KE KG KH KI KM KN KP KR KW KY KZ LA LB LC LI LK LR LS LT LU LV LY MA MC MD ME MF MG MH MK ML MM MN MO MP MQ MR MS
    MT MU MV MW MX MY MZ NA NC NE NF NG NI NL NO NP NR NU NZ OM PA PE PF PG PH PK PL PM PN PR PS PT PW PY QA RE RO RS
    RU RW SA SB SC SD SE SG SH SI SJ SK SL SM SN SO SR SS ST SV SX SY SZ TC TD TF TG TH TJ TK TL TM TN TO TR TT TV TW
    TZ UA UG UM US UY UZ VA VC VE VG VI VN VU WF WS YE YT ZA ZM ZW
    """.split()  # noqa: SIM905
)

# XK, XC, XL and EU are codes of the Union's customs nomenclature. The other three territories have no code anywhere,
# so they take codes from the range that ISO 3166 leaves to users.
TERRITORIES = {
    "XK": "Kosovo",
    "XC": "Ceuta",
    "XL": "Melilla",
    "XB": "Büsingen",
    "XH": "Heligoland",
    "XV": "Livigno",
    "EU": "European Union",
}
EU_MEMBERS = frozenset("AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK".split())  # noqa: SIM905
# Regulation (EU) No 952/2013 Art. 4: places with an ISO code of their own inside the customs territory of the Union.
CUSTOMS_TERRITORY = EU_MEMBERS | {"EU", "AX", "GF", "GP", "MC", "MF", "MQ", "RE", "YT"}
# Regulation (EU) 2023/956 Annex III point 1.
EXEMPT_ORIGINS = frozenset({"IS", "LI", "NO", "CH", "XB", "XH", "XV", "XC", "XL"})

_CUSTOMS_CODES = {"UK": "GB", "XI": "GB", "XU": "GB", "EL": "GR", "XS": "RS"}
_SHORT_NAMES = {"CD": "Democratic Republic of the Congo", "CG": "Republic of the Congo", "RU": "Russia"}
_OTHER_NAMES = {
    "AE": "UAE; Emirates",
    "BA": "Bosnia; Bosnia-Herzegovina",
    "BN": "Brunei",
    "CD": "DR Congo; DRC; Congo-Kinshasa; Congo, Democratic Republic of",
    "CG": "Congo-Brazzaville",
    "CI": "Ivory Coast",
    "CN": "PRC; P.R. China; Mainland China",
    "CV": "Cape Verde",
    "GB": "Great Britain; Britain; England; Scotland; Wales; Northern Ireland",
    "KP": "DPRK; Korea, North",
    "KR": "Republic of Korea; Korea, South; Korea, Rep.",
    "MD": "Republic of Moldova",
    "MK": "Macedonia",
    "MM": "Burma",
    "MO": "Macau",
    "NL": "Holland",
    "PS": "Palestine",
    "SZ": "Swaziland",
    "TL": "East Timor",
    "TR": "Turkey; Republic of Turkey",
    "TW": "Chinese Taipei",
    "XB": "Buesingen; Büsingen am Hochrhein",
    "XH": "Helgoland",
}
_QUESTIONS = {"korea": ("KR", "KP"), "congo": ("CD", "CG"), "virginislands": ("VG", "VI")}
_LONGEST_NAME = 100


def parse_country(text: object) -> str:
    """The two-letter code of a country or territory, from a code or an English name."""
    if text is False:
        raise ValueError('YAML reads an unquoted NO as "false". For Norway, write "NO" in quotes, or Norway.')
    if not isinstance(text, str) or not text.strip() or len(text) > _LONGEST_NAME:
        raise ValueError("Give a country as its two-letter code (TR) or its English name (Türkiye).")
    if text in ISO_CODES:
        return text
    folded = fold(text)
    code = _CUSTOMS_CODES.get(folded.upper(), folded.upper())
    # N/A and n.a. mean "not available", not Namibia.
    if (code in ISO_CODES or code in TERRITORIES) and (code != "NA" or text.strip().upper() == code):
        return code
    if folded in _QUESTIONS:
        options = " or ".join(_label(option) for option in _QUESTIONS[folded])
        raise ValueError(f"Which {text.strip()} is meant: {options}?")
    return _codes_by_name().get(folded) or _code_with_name(text) or _refuse(text, folded)


def country_name(code: str) -> str:
    """The short English name; a code that is not known stands for itself."""
    return country_names().get(code, code)


@cache
def country_names() -> dict[str, str]:
    """Every code with its short English name, in the order of the names."""
    import pycountry

    names = {country.alpha_2: getattr(country, "common_name", country.name) for country in pycountry.countries}
    return dict(sorted((names | _SHORT_NAMES | TERRITORIES).items(), key=lambda entry: fold(entry[1])))


def is_eu(code: str | None) -> bool:
    """Whether the place lies in the customs territory of the Union."""
    return code in CUSTOMS_TERRITORY


def is_exempt(code: str | None) -> bool:
    """Whether goods of this origin carry no embedded emissions: those of the Union and of the exempt places."""
    return code in CUSTOMS_TERRITORY or code in EXEMPT_ORIGINS


def fold(text: str) -> str:
    """Letters and digits only, without accents, so that TÜRKİYE, Türkiye and turkıye are one name."""
    plain = unicodedata.normalize("NFKD", text).casefold().replace("ı", "i").replace("&", " and ")
    return "".join(letter for letter in re.sub(r"\bthe\b", "", plain) if letter.isalnum())


def _label(code: str) -> str:
    return f"{country_name(code)} ({code})"


@cache
def _codes_by_name() -> dict[str, str]:
    import pycountry

    codes = {fold(name): code for code, name in country_names().items()}
    for country in pycountry.countries:
        for name in (country.alpha_3, country.name, getattr(country, "official_name", country.name)):
            codes.setdefault(fold(name), country.alpha_2)
    return codes | {fold(name): code for code, names in _OTHER_NAMES.items() for name in names.split(";")}


def _code_with_name(text: str) -> str | None:
    """Customs exports write `CN - China` or `China (CN)`; both halves must mean the same country."""
    match = re.fullmatch(r"([A-Z]{2})\W+(.+)", text.strip())
    code, name = match.groups() if match else (text.strip()[-3:-1], text.strip()[:-4])
    code = _CUSTOMS_CODES.get(code, code)
    return code if _codes_by_name().get(fold(name)) == code else None


def _refuse(text: str, folded: str) -> str:
    near = get_close_matches(folded, _codes_by_name(), n=1, cutoff=0.8) if len(folded) > 3 else []
    hint = f"Did you mean {_label(_codes_by_name()[near[0]])}?" if near else "Give its two-letter code or English name."
    raise ValueError(f"{text.strip()!r} is not a known country. {hint}")
