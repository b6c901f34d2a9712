"""Each good against its country's default value and its benchmark."""

from decimal import Decimal

from domain.goods.attribution import KWH_PER_MWH
from domain.numbers import trimmed
from domain.quality.cross_checks import deviation
from domain.result import GoodResult, Result
from domain.result.quality import GoodQuality


def specific_value(good: GoodResult) -> tuple[Decimal | None, str]:
    """What an importer declares, with its unit."""
    if good.per_tonne:
        return good.per_tonne.total, "tCO2e/t"
    value = good.per_functional_unit.total
    return None if value is None else trimmed(value * KWH_PER_MWH), "tCO2e/MWh"


def compare_goods(result: Result) -> list[GoodQuality]:
    found = []
    for good, detail in zip(result.goods, result.details.goods, strict=True):
        value, unit = specific_value(good)
        one = GoodQuality(id=good.id, name=good.name, path=detail.path, unit=unit, value=value)
        one.default_value, one.benchmark = detail.default_value, detail.full_benchmark
        if value is not None and one.default_value:
            one.against_default = deviation(value, one.default_value)
        if good.per_tonne and good.per_tonne.direct is not None and one.benchmark:
            one.against_benchmark = deviation(good.per_tonne.direct, one.benchmark)
        found.append(one)
    return found
