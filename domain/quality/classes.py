"""The installation's category, and its major, minor and de minimis streams (Regulation 2018/2066 Art. 19, 47)."""

from collections.abc import Mapping
from decimal import Decimal

from domain.numbers import ZERO, rounded, total
from domain.result.details import Details, StreamDetail
from domain.result.quality import Category

MAJOR, MINOR, DE_MINIMIS = "major", "minor", "de_minimis"
# Art. 19(2) and Art. 47(2), in tCO2e a year.
_CATEGORY_A, _CATEGORY_B, _LOW_EMITTER = 50_000, 500_000, 25_000
# Art. 19(3): at least so many tonnes, else this share of the total, up to so many tonnes.
_DE_MINIMIS = (Decimal(1_000), Decimal("0.02"), Decimal(20_000))
_MINOR = (Decimal(5_000), Decimal("0.10"), Decimal(100_000))


def letter(emissions: Decimal) -> str:
    return "A" if emissions <= _CATEGORY_A else "B" if emissions <= _CATEGORY_B else "C"


def limits(emissions: Decimal) -> tuple[Decimal, Decimal]:
    """What the de minimis streams, and the minor streams, must together stay below."""
    de_minimis, minor = (max(least, min(share * emissions, most)) for least, share, most in (_DE_MINIMIS, _MINOR))
    return de_minimis, minor


def fossil_total(details: Details, *, absolute: bool = False) -> Decimal | None:
    """Before transferred CO2. For the classes of streams, the outputs of a mass balance count as positive."""
    streams = [stream.emissions for stream in details.source_streams if stream.counted]
    figures = [*streams, *(source.emissions for source in details.emission_sources)]
    if None in figures:
        return None
    return total(abs(figure) if absolute else figure for figure in figures if figure)


def category_of(details: Details, average: Decimal | None) -> Category | None:
    net, absolute = fossil_total(details), fossil_total(details, absolute=True)
    if net is None or absolute is None:
        return None
    emissions = max(net, ZERO) if average is None else average
    de_minimis, minor = limits(absolute)
    emits_n2o = any(source.gas == "N2O" for source in details.emission_sources)
    return Category(
        letter=letter(emissions),
        emissions=rounded(emissions, 0),
        low_emitter=emissions < _LOW_EMITTER and not emits_n2o,
        de_minimis_limit=rounded(de_minimis, 0),
        minor_limit=rounded(minor, 0),
    )


def stream_sizes(streams: list[StreamDetail], category: Category) -> Mapping[str, str]:
    """The operator may choose the groups. These fill each from the smallest stream up, and keep the two apart."""
    sizes, room = {}, {DE_MINIMIS: category.de_minimis_limit, MINOR: category.minor_limit}
    for emissions, path in sorted((abs(one.emissions or ZERO), one.path) for one in streams if one.counted):
        sizes[path] = next((size for size, left in room.items() if emissions < left), MAJOR)
        if sizes[path] != MAJOR:
            room[sizes[path]] -= emissions
    return sizes


def source_size(emissions: Decimal, installation: Decimal) -> str:
    """Art. 19(4): each source is judged alone."""
    return MINOR if emissions < limits(installation)[1] else MAJOR
