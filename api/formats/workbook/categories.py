"""The template's goods categories and their production routes."""

from dataclasses import dataclass

_OTHER = ("Other production routes", "Unknown production routes")


@dataclass(frozen=True)
class Category:
    """`cn_code` is set where the category has only one.

    `routes` are in the order of the template's rows, by their keys where Annex I lists them and in words where not.
    """

    name: str
    cn_code: str | None = None
    routes: tuple[str, ...] = ()
    content: str | None = None
    counts_electricity: bool = False


ELECTRICITY = Category("Electricity (export to EU)", "2716 00 00")
SINTERED_ORE = Category("Sintered ore", "2601 12 00", counts_electricity=True)
NITRIC_ACID = Category("Nitric acid", "2808 00 00", content="nitrogen_content", counts_electricity=True)
UNWROUGHT_ALUMINIUM = Category("Unwrought aluminium", routes=("primary_smelting", "secondary_melting", *_OTHER))
_CATEGORIES = (
    Category("Cement", content="clinker_content", counts_electricity=True),
    Category("Cement clinker", "2523 10 00", counts_electricity=True),
    Category("Calcined clays", "2507 00 80", counts_electricity=True),
    Category("Aluminous cement", "2523 30 00", counts_electricity=True),
    Category("Iron or steel products"),
    Category("Crude steel", routes=("basic_oxygen", "electric_arc_furnace", *_OTHER)),
    Category("Direct reduced iron"),
    Category("Pig iron", routes=("blast_furnace", "smelting_reduction", *_OTHER)),
    Category("Alloys (FeMn, FeCr, FeNi)"),
    SINTERED_ORE,
    Category(
        "Hydrogen",
        "2804 10 00",
        ("steam_reforming", "Electrolysis of water", "Chlor-alkali electrolysis", *_OTHER),
    ),
    Category(
        "Ammonia",
        routes=("steam_reforming", "gasification", *_OTHER),
        content="nitrogen_content",
        counts_electricity=True,
    ),
    NITRIC_ACID,
    Category("Urea", content="nitrogen_content", counts_electricity=True),
    Category("Mixed fertilisers", content="nitrogen_content", counts_electricity=True),
    Category("Aluminium products"),
    UNWROUGHT_ALUMINIUM,
    ELECTRICITY,
)
_BY_NAME = {category.name.casefold(): category for category in _CATEGORIES}

# The routes that settle a benchmark's letter (Regulation 2025/2620). An arc furnace does not: it may melt DRI or scrap.
BENCHMARK_LETTERS = {
    "primary_smelting": {"K"},
    "secondary_melting": {"L"},
    "basic_oxygen": {"C", "F"},
}


def category_named(text: str) -> Category:
    return _BY_NAME.get(text.casefold(), Category(text))
