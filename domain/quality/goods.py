"""Each good against its country's default value and its benchmark."""

from contextlib import suppress
from decimal import Decimal

from domain.context import Context
from domain.goods.attribution import KWH_PER_MWH
from domain.numbers import trimmed
from domain.quality.cross_checks import deviation
from domain.reference import LookupFailed
from domain.result import GoodResult, Result
from domain.result.quality import GoodQuality


def specific_value(good: GoodResult) -> tuple[Decimal | None, str]:
    """What an importer declares, with its unit."""
    if good.per_tonne:
        return good.per_tonne.total, "tCO2e/t"
    value = good.per_functional_unit.total
    return None if value is None else trimmed(value * KWH_PER_MWH), "tCO2e/MWh"


def _electricity_default(ctx: Context) -> Decimal | None:
    """It only stands beside the figure, so a gap in the tables is no finding."""
    with suppress(LookupFailed):
        return ctx.reference.import_factor(ctx.data.country, ctx.year).value if ctx.data.country else None
    return None


def compare_goods(ctx: Context, result: Result) -> list[GoodQuality]:
    found = []
    for good, detail in zip(result.goods, result.details.goods, strict=True):
        value, unit = specific_value(good)
        one = GoodQuality(id=good.id, name=good.name, path=detail.path, unit=unit, value=value)
        one.default_value, one.benchmark = detail.default_value, detail.full_benchmark
        if detail.category == "electricity":
            one.default_value = _electricity_default(ctx)
        if value is not None and one.default_value:
            one.against_default = deviation(value, one.default_value)
        if good.per_tonne and good.per_tonne.direct is not None and one.benchmark:
            one.against_benchmark = deviation(good.per_tonne.direct, one.benchmark)
        found.append(one)
    return found
