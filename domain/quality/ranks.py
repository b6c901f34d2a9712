"""The rank of each data source (Regulation 2019/331 Annex VII 4.4-4.6; for factors, 2025/2547 Annex II B.5.5)."""

from collections.abc import Iterator
from typing import get_args

from domain.activity.electricity import ElectricitySource
from domain.activity.energy import EnergyUnit, HeatFlow, WasteGasFlow
from domain.activity.fields import Entry
from domain.activity.quality import EnergySource, FactorSource, QuantitySource
from domain.context import Context
from domain.findings import act
from domain.quality.basis import allocation_rules
from domain.quality.ratings import factor_source
from domain.quality.wording import some_of
from domain.result.details import Details
from domain.result.quality import SourceRank

# Each type lists its sources best first.
_ORDERS = {"quantity": get_args(QuantitySource), "factors": get_args(FactorSource), "energy": get_args(EnergySource)}


def data_sources(ctx: Context, details: Details) -> list[SourceRank]:
    found = list(_sources(ctx, details))
    lacking = [rank for rank, is_stated in found if is_stated and rank.rank > 1 and not rank.reason]
    if lacking:
        labels = list(dict.fromkeys(rank.name or rank.id for rank in lacking))
        message = (
            f"The data of {some_of(labels)} does not come from the best kind of source. Say why: a better one is not "
            "feasible, costs unreasonably much, or would be no more accurate."
        )
        basis = f"{act('Annex II A.3')}; {allocation_rules('4')}"
        ctx.advise("source_reason_missing", f"{lacking[0].path}.quality.reason", message, basis)
    return [rank for rank, _ in found]


def _sources(ctx: Context, details: Details) -> Iterator[tuple[SourceRank, bool]]:
    data = ctx.data
    for stream, detail in zip(data.source_streams, details.source_streams, strict=True):
        quality = stream.quality
        reason = quality.reason if quality else None
        if quality and quality.quantity_source:
            yield _rank(stream, "quantity", quality.quantity_source, reason), True
        if source := factor_source(stream, detail):
            yield _rank(stream, "factors", source, reason), bool(quality and quality.factor_source)
    metered: list[EnergyUnit | HeatFlow | WasteGasFlow | ElectricitySource]
    metered = [*data.energy_units, *data.heat_flows, *data.waste_gas_flows, *data.electricity_sources]
    for entry in metered:
        if entry.quality and entry.quality.source:
            yield _rank(entry, "energy", entry.quality.source, entry.quality.reason), True


def _rank(entry: Entry, data_set: str, source: str, reason: str | None) -> SourceRank:
    order = _ORDERS[data_set]
    return SourceRank(
        id=entry.key,
        name=entry.name,
        path=entry.path,
        data_set=data_set,
        source=source,
        rank=order.index(source) + 1,
        ranks=len(order),
        reason=reason,
    )
