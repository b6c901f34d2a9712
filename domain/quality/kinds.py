"""What kind of stream an entry is, where the operator has not said: from its standard material, else its name."""

import re

from domain.activity.streams import SourceStream
from domain.quality.tiers import STANDARD_FUEL

# Regulation 2018/2066 Art. 3(32).
_STANDARD_FUELS = re.compile(r"diesel|gas oil|light fuel oil|gasoline|petrol\b|kerosene|ethane\b|propane|butane|lpg")
_SOLID = re.compile(r"coal|coke\b(?! oven gas)|anthracite|lignite|peat|wood|waste(?! (oil|gas))|tyre|solid|rdf|srf")
_SCRUBBING = re.compile(r"gypsum|urea|scrub|desulph|nox")
# The rows of 2025/2547 Annex II B.5.4.2, Table 1. The first that fits is taken.
_ANALYSED = {
    "other_gas": r"(oven|furnace|converter|refinery|works|synthesis|process|flare|waste|landfill|sludge) gas|syngas",
    "fuel_oil": r"fuel oil|diesel|gas oil|bitumen\b",
    "natural_gas": r"natural gas(?! liquids)|^gas\b|\blng\b",
    "treated_waste": r"waste oil|rdf|srf|solvent|tyre|plastic",
    "untreated_waste": r"waste",
    "coal": r"(?<!char)coal|coke|anthracite|lignite|peat",
    "carbonate": r"co3|limestone|dolomite|raw meal",
    "clay": r"clay|shale(?! oil)",
}


def words_of(stream: SourceStream) -> str:
    texts = (stream.material, stream.name, stream.id, *(stream.composition or ()))
    return re.sub(r"[_-]+", " ", " ".join(text for text in texts if text)).lower()


def stream_kind(stream: SourceStream, in_kiln: bool) -> str:
    """The row of the tiers."""
    if stream.quality and stream.quality.kind:
        return stream.quality.kind
    words = words_of(stream)
    if stream.method == "mass_balance":
        return "mass_balance"
    if stream.method == "process":
        return _process_kind(stream, words, in_kiln)
    if "flare" in words:
        return "flare"
    if _SOLID.search(words):
        return "solid_fuel"
    return STANDARD_FUEL if _STANDARD_FUELS.search(words.replace("methane", "")) else "gas_or_liquid_fuel"


def _process_kind(stream: SourceStream, words: str, in_kiln: bool) -> str:
    if _SCRUBBING.search(words):
        return "scrubbing"
    if not in_kiln:
        return "carbonates"
    if stream.kiln_dust or re.search(r"dust|ckd", words):
        return "kiln_dust"
    if re.search(r"organic|non carbonate|\btoc\b", words):
        return "non_carbonate_carbon"
    return "clinker_output" if stream.cement_deliveries or re.search("clinker|cao", words) else "kiln_input"


def analysed_as(stream: SourceStream) -> str:
    """The row of the frequencies of analyses."""
    if stream.quality and stream.quality.analysed_as:
        return stream.quality.analysed_as
    words, other = words_of(stream), "other_fuel" if stream.method == "combustion" else "other_material"
    return next((row for row, pattern in _ANALYSED.items() if re.search(pattern, words)), other)
