"""A country of origin as a customs system of the Union writes it, in that system's own language."""

import gettext
from functools import cache

from domain.reference.countries import fold, parse_country

_LANGUAGES = "bg cs da de el es et fi fr hr hu it lt lv nl pl pt ro sk sl sv"
# Everyday names, where the ISO list has only the formal one.
_EVERYDAY = {
    "TR": "Türkei; Turquie; Turquía; Turchia; Turkije; Turcja",
    "RU": "Russland; Russie; Rusia; Rusland; Rosja",
    "KR": "Südkorea; Corée du Sud; Corea del Sur; Corea del Sud; Zuid-Korea; Korea Południowa",
    "GB": "Großbritannien; Grande-Bretagne; Gran Bretaña; Gran Bretagna; Groot-Brittannië",
    "CN": "VR China; Volksrepublik China",
}
# Two countries go by these names, and the ISO list gives them to one.
_SHARED = ("congo", "kongo", "korea", "corea", "coree")


def parse_origin(text: str) -> str:
    """A code or an English name; failing that, a name in another language of the Union that only one country has."""
    try:
        return parse_country(text)
    except ValueError:
        if code := _codes_by_translated_name().get(fold(text[:100])):
            return code
        raise


@cache
def _codes_by_translated_name() -> dict[str, str]:
    import pycountry

    codes: dict[str, set[str]] = {}
    for language in _LANGUAGES.split():
        translated = gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [language], fallback=True).gettext
        for country in pycountry.countries:
            for form in ("name", "common_name", "official_name"):
                if name := dict(country).get(form):
                    codes.setdefault(fold(translated(name)), set()).add(country.alpha_2)
    certain = {name: found.pop() for name, found in codes.items() if len(found) == 1 and name not in _SHARED}
    return certain | {fold(name): code for code, names in _EVERYDAY.items() for name in names.split(";")}
