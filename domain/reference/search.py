"""Finding a good or a material by the words that people use for it."""

import re
import unicodedata
from collections.abc import Iterable

from domain.reference.cn_codes import search_words
from domain.reference.values import Good

# Only names that mean exactly one row of Annex II G: "coal" or "fuel oil" would be a guess.
_MATERIAL_NAMES = {
    "diesel": "gas_diesel_oil",
    "diesel_oil": "gas_diesel_oil",
    "gas_oil": "gas_diesel_oil",
    "heavy_fuel_oil": "residual_fuel_oil",
    "petrol": "motor_gasoline",
    "gasoline": "motor_gasoline",
    "lpg": "liquefied_petroleum_gases",
    "liquefied_petroleum_gas": "liquefied_petroleum_gases",
    "petcoke": "petroleum_coke",
    "pet_coke": "petroleum_coke",
    "coke": "coke_oven_coke",
    "lignite_coke": "coke_oven_coke",
    "bituminous_coal": "other_bituminous_coal",
    "converter_gas": "oxygen_steel_furnace_gas",
    "wood_waste": "wood",
    "black_liquor": "sulphite_lyes",
    "biodiesel": "biodiesels",
    "calcium_carbonate": "caco3",
    "magnesium_carbonate": "mgco3",
    "sodium_carbonate": "na2co3",
    "soda_ash": "na2co3",
    "dri": "direct_reduced_iron",
    "hbi": "hot_briquetted_iron",
    "iron": "iron_scrap",
    "steel": "steel_scrap",
}
_SPELLINGS = {"aluminum": "aluminium", "fertilizer": "fertiliser", "galvanized": "galvanised", "gray": "grey"}
_FILLERS = {"of", "or", "and", "the", "for", "in"}


def material_key(name: str) -> str:
    """`Natural gas`, `CaCO₃` and `diesel` as the keys of their rows."""
    key = "_".join(_words(name))
    return _MATERIAL_NAMES.get(key, key)


def search_goods(goods: Iterable[Good], text: str) -> list[Good]:
    """The goods whose code begins with these digits, or whose description has a word beginning with each word."""
    digits = re.sub(r"[\s.]", "", unicodedata.normalize("NFKC", text))
    if digits.isdigit() or not digits:
        return [good for good in goods if good.cn_code.startswith(digits[:8])]
    wanted = [_stem(word) for word in _words(text) if word not in _FILLERS]
    scored = [(_score(good, wanted), good) for good in goods]
    return [good for score, good in sorted(scored, key=lambda entry: -entry[0]) if score]


def _score(good: Good, wanted: list[str]) -> int:
    """Zero unless every word is found. A whole word beats a beginning, and the good's own line beats its heading."""
    broad = [_stem(word) for word in _words(f"{good.cn_code} {good.description} {good.category_name}")]
    trade = [_stem(word) for word in _words(search_words(good.cn_code))]
    own = [_stem(word) for word in _words(good.description.rpartition(": ")[2])]
    if not all(any(word.startswith(part) for word in (*broad, *trade)) for part in wanted):
        return 0
    return sum(1 + (part in broad or part in trade) + (part in own or part in trade) for part in wanted)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text[:200]).casefold())


def _stem(word: str) -> str:
    singular = word.removesuffix("s") if len(word) > 3 else word
    return _SPELLINGS.get(singular, singular)
