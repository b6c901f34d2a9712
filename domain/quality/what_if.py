"""The calculation again, on data with some values changed. It reads no series, and keeps no trace."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from domain.activity.document import ActivityData, OperatingPeriod
from domain.activity.reading import Reading
from domain.context import Context
from domain.goods.attribution import Attribution
from domain.goods.embedded import embedded_values
from domain.goods.precursors import precursor_uses
from domain.goods.purchased import purchase
from domain.goods.results import good_result
from domain.numbers import ZERO, total
from domain.quantities import Quantity, parse_unit
from domain.result import GoodResult, Result
from domain.series.files import EnergySeries, Files, StackSeries
from domain.series.period import Period
from domain.trace import Term

# The calculation, which also gives what it has attributed to each process.
Figures = Callable[[Context], tuple[Result, Sequence[Attribution]]]
# New values, by the path of their field.
Changes = Mapping[str, object]
# No file has a line break in its name.
_ASSUMED = "\n"


def assumed_series(path: str, mwh: Decimal) -> Changes:
    """Changes after which so many MWh of an electricity source are matched."""
    return dict.fromkeys((f"{path}.generation_series", f"{path}.delivery_series"), f"{_ASSUMED}{mwh}")


class _Totals:
    """Serves each assumed series as one hour that holds its total."""

    def __init__(self, files: Files) -> None:
        self._files = files

    def exists(self, name: str) -> bool:
        return name.startswith(_ASSUMED) or self._files.exists(name)

    def energy(self, name: str, period: Period) -> EnergySeries:
        mwh = Decimal(name) if name.startswith(_ASSUMED) else ZERO
        return EnergySeries([mwh, *[ZERO] * (len(period.months) - 1)])

    def stack(self, name: str, period: Period) -> StackSeries:
        return self._files.stack(name, period)


class _Untraced(Context):
    @classmethod
    def like(cls, ctx: Context) -> "_Untraced":
        """The same data, without walking through it again, and with findings of its own."""
        twin = cls.__new__(cls)
        vars(twin).update(vars(ctx), findings=[])
        return twin

    def step(
        self, id: str, label: str, value: Decimal, unit: str, equation: str, source: str, inputs: Iterable[Term] = ()
    ) -> Decimal:
        return value


class WhatIf:
    def __init__(self, ctx: Context, result: Result, attributions: Sequence[Attribution], figures: Figures) -> None:
        self._ctx, self._attributions, self._figures = ctx, attributions, figures
        day = date(ctx.year, 1, 15)
        settled: dict[str, object] = {"electricity_exports": []}
        settled["period"] = OperatingPeriod.model_construct(start=day, end=day)
        for source, detail in zip(ctx.data.emission_sources, result.details.emission_sources, strict=True):
            if source.series:
                mass = detail.tonnes.get(source.gas or "")
                settled[source.at("series")] = None
                settled[source.at("mass")] = None if mass is None else Quantity(mass, parse_unit("t"))
        for one in result.details.electricity.sources:
            if one.matching and one.matching.months:
                settled |= assumed_series(one.path, total(month.matched_mwh for month in one.matching.months))
        self._settled = settled

    def goods(self, changes: Changes) -> list[GoodResult]:
        if all(path.startswith("purchased_precursors") for path in changes):
            return self._with_suppliers(changes)
        data: ActivityData = _changed(self._ctx.data, _as_tree({**self._settled, **changes}))
        data.place("")
        ctx = _Untraced(Reading(data, [], {}), self._ctx.reference, _Totals(self._ctx.files))
        return self._figures(ctx)[0].goods

    def _with_suppliers(self, changes: Changes) -> list[GoodResult]:
        """Suppliers' values leave the processes' own emissions as they are, so only the last steps are redone."""
        ctx = _Untraced.like(self._ctx)
        entries = _changed(ctx.data, _as_tree(changes)).purchased_precursors
        for entry, original in zip(entries, ctx.data.purchased_precursors, strict=True):
            entry.place(original.path)
        made = [one.production for one in self._attributions]
        uses = precursor_uses(ctx, made, [purchase(ctx, entry) for entry in entries])
        return [good_result(one) for one in embedded_values(ctx, self._attributions, uses).values()]


class _Branch(dict[str, Any]):
    """The changes within one block or list."""


def _as_tree(changes: Changes) -> _Branch:
    tree = _Branch()
    for path, value in changes.items():
        *steps, last = re.findall(r"\w+", path)
        branch = tree
        for step in steps:
            branch = branch.setdefault(step, _Branch())
        branch[last] = value
    return tree


def _changed(value: Any, change: object) -> Any:
    """A copy that shares all that is unchanged."""
    if not isinstance(change, _Branch):
        return change
    if isinstance(value, list):
        return [_changed(one, change[str(n)]) if str(n) in change else one for n, one in enumerate(value)]
    return value.model_copy(update={name: _changed(getattr(value, name), inner) for name, inner in change.items()})
