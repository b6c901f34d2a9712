"""Precursors: their values and origins, which a summary shows, and their quantities, which only the report does."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from domain.activity.identity import Supplier
from domain.documents.blocks import amount, figure, listed, note, percent, summed, table
from domain.documents.model import Block, Table, Value
from domain.documents.source import Product, Source, cn, country
from domain.goods.lineage import uses_in
from domain.result import Embedded
from domain.result.details import PerTonne, PrecursorDetail, UseDetail

_PER_TONNE = [("Direct", "tCO2e/t"), ("Indirect", "tCO2e/t")]
_METHODS = {"average": "Weighted average, Article 14(2)", "specific": "Specific installations, Article 14(3)"}
_UNKNOWN_ORIGIN = "Unknown"


def _values(per_tonne: PerTonne | Embedded | None) -> list[Value]:
    values = per_tonne or PerTonne()
    return [figure(values.direct, places=5), figure(values.indirect, places=5)]


def _name(precursor: PrecursorDetail) -> str | None:
    return precursor.name or precursor.description


@dataclass(frozen=True)
class Precursors:
    """The precursors of the whole installation, or, for an extract, only those that are in the `chosen` goods."""

    source: Source
    chosen: Sequence[Product] | None = None

    @cached_property
    def _all_bought(self) -> dict[str | None, PrecursorDetail]:
        return {precursor.id: precursor for precursor in self.source.result.details.purchased_precursors}

    @cached_property
    def _suppliers(self) -> dict[str, Supplier]:
        return {entry.key: entry.supplier or Supplier() for entry in self.source.data.purchased_precursors}

    @cached_property
    def uses(self) -> list[UseDetail]:
        uses = self.source.result.details.precursor_uses
        if self.chosen is None:
            return uses
        contained = uses_in(self.source.data, (product.id for product in self.chosen))
        return [use for use in uses if use.path in contained]

    @cached_property
    def _own_processes(self) -> set[str]:
        return {product.detail.process for product in self.chosen or []}

    @cached_property
    def bought(self) -> list[PrecursorDetail]:
        used = {use.source for use in self.uses}
        return [precursor for key, precursor in self._all_bought.items() if key in used]

    @cached_property
    def made_here(self) -> list[Product]:
        """In an extract, a precursor made here is another good, and is shown only if it was chosen too."""
        used = {use.source for use in self.uses}
        return [p for p in (self.source.products if self.chosen is None else self.chosen) if p.id in used]

    def at_default_values(self) -> list[Block | None]:
        defaults = table(
            ["(a) CN code", "(b) Good", "(c) Origin", ("(d) Default value", "tCO2e/t"), *_PER_TONNE, ("Mark-up", "%")],
            (
                [
                    cn(p.cn_code),
                    _name(p),
                    country(p.country) or _UNKNOWN_ORIGIN,
                    figure(p.per_tonne.total, places=5),
                    *_values(p.per_tonne),
                    percent(p.markup, None),
                ]
                for p in self.bought
                if p.basis == "default"
            ),
        )
        return [defaults, note("The default value and its direct and indirect parts include the mark-up.")]

    def at_actual_values(self, in_report: bool = False) -> list[Block | None]:
        year = str(self.source.data.year or "") or None

        def basis(proven: bool) -> Value:
            return ("Actual time of production" if proven else "Default reporting period") if in_report else year

        rows = [
            [p.code, p.name, "This installation", year, basis(False), *_values(p.values.per_tonne)]
            for p in self.made_here
        ]
        rows += [
            [cn(p.cn_code), _name(p), country(p.country), _year(p), basis(p.year_proven), *_values(p.per_tonne)]
            for p in self.bought
            if p.basis == "actual"
        ]
        period = ["(d) Period", "(d) Determined by" if in_report else "(d) Used in"]
        values = [(f"(e) {label}", unit) for label, unit in _PER_TONNE]
        exempt = ([cn(p.cn_code), _name(p), country(p.country)] for p in self.bought if p.basis == "exempt")
        return [
            table(["(a) CN code", "(b) Good", "(c) Origin", *period, *values], rows),
            table(["CN code", "Good", "Origin"], exempt, "From the Union or an exempt origin, and so counted as zero"),
        ]

    def of_several_periods(self) -> Table | None:
        rows = (
            (cn(_code(use)), self._process(use), listed(sorted(years)), *_values(use.per_tonne))
            for use, pool in self._pooled
            if len(years := {_year(precursor) or "" for precursor in pool}) > 1
        )
        return table(["CN code", "Production process", "Periods", *_PER_TONNE], dict.fromkeys(rows))

    def of_several_installations(self) -> Table | None:
        origins: dict[str | None, set[object]] = {}
        for use in self.source.result.details.precursor_uses:
            if use.source in self._all_bought:
                origins.setdefault(_code(use), set()).add(self._origin(self._all_bought[use.source]))
        rows = (
            (cn(_code(use)), self._process(use), _METHODS.get(use.method or ""), *_values(use.per_tonne))
            for use, _ in self._pooled
            if len(origins[_code(use)]) > 1
        )
        return table(["CN code", "Production process", "Determined by", *_PER_TONNE], dict.fromkeys(rows))

    def origins(self) -> Table | None:
        return table(
            ["CN code", "Good", "Operator", "Installation", "Identifier in the CBAM Registry", "Period"],
            (
                [cn(p.cn_code), _name(p), supplier.operator, supplier.installation, supplier.registry_id, _year(p)]
                for p in self.bought
                for supplier in [self._suppliers.get(p.id, Supplier())]
            ),
        )

    def quantities(self, made_here: bool, by_process: bool) -> Table | None:
        """Tonnes of each CN code. Intermediates of a joint process are not uses, and so are not among them."""
        descriptions = {p.values.cn_code: p.detail.description for p in self.made_here}
        descriptions |= {p.cn_code: p.description for p in self.bought}
        tonnes: dict[tuple[Value, ...], list[Decimal | None]] = {}
        for use in self.uses:
            if use.method is not None and (use.method == "own") == made_here:
                process = (self._process(use),) if by_process else ()
                tonnes.setdefault((*process, cn(use.cn_code), descriptions.get(use.cn_code)), []).append(use.tonnes)
        return table(
            [*(["Production process"] if by_process else []), "CN code", "Precursor", ("Quantity used", "t")],
            ([*key, amount(summed(parts), places=3)] for key, parts in tonnes.items()),
        )

    @cached_property
    def _pooled(self) -> list[tuple[UseDetail, list[PrecursorDetail]]]:
        """Each purchased use, with the precursors whose values were averaged for it (Art. 14)."""
        pools: dict[tuple[str | None, str | None], list[PrecursorDetail]] = {}
        outputs: dict[tuple[str | None, object], list[PrecursorDetail]] = {}
        for use in self.source.result.details.precursor_uses:
            if bought := self._all_bought.get(use.source):
                pools.setdefault(_pool(use), []).append(bought)
                outputs.setdefault((_code(use), self._origin(bought)), []).append(bought)
        # Evidence can choose an installation, but all of that installation's periods come with it.
        whole = {
            key: [each for origin in dict.fromkeys(map(self._origin, pool)) for each in outputs[key[0], origin]]
            for key, pool in pools.items()
        }
        return [(use, whole[_pool(use)]) for use in self.uses if use.source in self._all_bought]

    def _origin(self, precursor: PrecursorDetail) -> object:
        supplier = self._suppliers.get(precursor.id, Supplier())
        named = supplier.registry_id or supplier.installation
        return (named, precursor.country) if named else precursor.id

    def _process(self, use: UseDetail) -> str | None:
        shown = self.chosen is None or use.process in self._own_processes
        return self.source.name(use.process) if shown else "An earlier stage on site"


def _year(precursor: PrecursorDetail) -> str | None:
    return str(precursor.year) if precursor.year else None


def _code(use: UseDetail) -> str | None:
    return use.cn_code and use.cn_code[:8]


def _pool(use: UseDetail) -> tuple[str | None, str | None]:
    return _code(use), use.process if use.method == "specific" else None
