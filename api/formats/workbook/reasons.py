"""Why a good's figure differs from the workbook's: each term behind the two is compared, through all stages."""

from collections.abc import Iterator
from decimal import Decimal

from pydantic import BaseModel, ConfigDict, Field

from api.formats.workbook.record import ProcessFigures, Record
from domain.numbers import shown, total
from domain.result import Result
from domain.result.details import GoodDetail, PrecursorDetail, ProcessDetail, UseDetail

_HEAT = "A factor for heat needs evidence; without it the standard one applies where it is less favourable."
_TERMS = {
    "heat_imported": ("heat", "heat taken in adds", _HEAT),
    "heat_exported": ("heat", "heat given off deducts", _HEAT),
    "waste_gas_imported": ("waste_gas", "waste gas taken in adds", "See Annex III Eq. 53."),
    "waste_gas_exported": (
        "waste_gas",
        "waste gas given off deducts",
        "It needs evidence of its use (Annex III Eq. 54).",
    ),
    "electricity_produced": (
        "electricity_produced",
        "electricity produced deducts",
        "Without evidence its factor is capped.",
    ),
}
_BASES = {
    "default": "Without a verification report that meets the conditions, the default value with its mark-up applies.",
    "exempt": "A precursor from the EU or an exempt country counts zero.",
}


class Reason(BaseModel):
    model_config = ConfigDict(frozen=True)

    code: str = Field(examples=["biomass"])
    message: str


class Reasons:
    def __init__(self, record: Record, result: Result, good: GoodDetail) -> None:
        self._record, self._result, self._good = record, result, good
        stages = _stages(result, good.process)
        self._processes = [process for process in result.details.processes if process.id in stages]
        self._uses = [use for use in result.details.precursor_uses if use.process in stages]

    def for_direct(self) -> Iterator[Reason]:
        for process in self._processes:
            yield from self._structure(process)
            yield from self._terms(process)
        yield from self._precursors("direct")

    def for_indirect(self) -> Iterator[Reason]:
        if self._good.direct_only:
            message = (
                "The workbook counts all electricity. For this good only that of sintered ore counts now "
                "(Annex II of Regulation 2023/956)."
            )
            yield Reason(code="direct_only", message=message)
            return
        for process in self._processes:
            yield from self._structure(process)
            for origin in self._origins(process):
                if _differ(origin.electricity_factor, process.electricity_factor, "0.000001"):
                    yield Reason(
                        code="electricity_factor",
                        message=f"The electricity of '{origin.name}' counts at "
                        f"{_both(process.electricity_factor, origin.electricity_factor, 'tCO2/MWh', 5)} The grid's "
                        "default factor applies unless another source is proven hour by hour (Art. 9).",
                    )
        yield from self._precursors("indirect")

    def _origins(self, process: ProcessDetail) -> list[ProcessFigures]:
        return [origin for origin in self._record.processes if origin.process == process.id]

    def _structure(self, process: ProcessDetail) -> Iterator[Reason]:
        origins = self._origins(process)
        goods = [good for good in self._result.details.goods if good.process == process.id]
        if len(origins) > 1:
            names = " and ".join(f"'{origin.name}'" for origin in origins)
            message = f"{names} make goods of one CN code, so they are one process with one value (Art. 4(6))."
            yield Reason(code="processes_merged", message=message)
        ours, theirs = _sum([good.tonnes for good in goods]), _sum([origin.output for origin in origins])
        if _differ(ours, theirs, "0.001"):
            yield Reason(code="output", message=f"'{process.name or process.id}' makes {_both(ours, theirs, 't')}")
        ids = {good.id for good in goods}
        contents = {(good.clinker_content, good.nitrogen_content) for good in self._result.goods if good.id in ids}
        if len(contents) > 1:
            message = f"The goods share their process's emissions by {process.functional_unit}, not by mass (Art. 4)."
            yield Reason(code="functional_unit", message=message)
        if _differ(process.goods_share, Decimal(1), "0"):
            yield Reason(code="co_products", message="Co-products take a share of the emissions (Annex III A.2).")

    def _terms(self, process: ProcessDetail) -> Iterator[Reason]:
        origins, name = self._origins(process), process.name or process.id
        theirs = {term: _sum([o.terms.get(term) for o in origins]) for term in ("directly_attributable", *_TERMS)}
        if _differ(process.directly_attributable, theirs["directly_attributable"], "0.5"):
            amounts = _both(process.directly_attributable, theirs["directly_attributable"], "tCO2e")
            code, cause = self._cause_in_sources(process)
            yield Reason(code=code, message=f"The sources of '{name}' emit {amounts} {cause}")
        for term, (code, effect, cause) in _TERMS.items():
            if _differ(getattr(process, term), theirs[term], "0.5"):
                amounts = _both(getattr(process, term), theirs[term], "tCO2e")
                yield Reason(code=code, message=f"In '{name}', {effect} {amounts} {cause}")

    def _cause_in_sources(self, process: ProcessDetail) -> tuple[str, str]:
        elsewhere = [s.path for s in self._result.details.source_streams if process.id not in s.by_place]
        flagged = {f.path.rpartition(".")[0] for f in self._result.findings if f.code.startswith("biomass")}
        if flagged.difference(elsewhere):
            return "biomass", "Biomass counts as fossil without evidence (Annex II B.3.2 and B.3.3)."
        return "sources", "They are worked out from the sources, whereas the workbook takes a typed total."

    def _precursors(self, part: str) -> Iterator[Reason]:
        theirs = {precursor.id: getattr(precursor, part) for precursor in self._record.precursors}
        bought = {precursor.id: precursor for precursor in self._result.details.purchased_precursors}
        for use in self._uses:
            if use.source in theirs and use.source in bought:
                ours = getattr(use.per_tonne, part)
                if _differ(ours, theirs[use.source], "0.000005"):
                    precursor = bought[use.source]
                    amounts = _both(ours, theirs[use.source], "tCO2e/t", 5)
                    cause = _cause_in_precursor(precursor, use, part)
                    yield Reason(
                        code="precursor", message=f"'{precursor.name or precursor.id}' counts at {amounts} {cause}"
                    )


def _cause_in_precursor(precursor: PrecursorDetail, use: UseDetail, part: str) -> str:
    if precursor.basis in _BASES:
        return _BASES[precursor.basis]
    if part == "indirect" and precursor.direct_only:
        return "Its electricity does not count (Annex II of Regulation 2023/956)."
    if _differ(getattr(use.per_tonne, part), getattr(precursor.per_tonne, part), "0.000005"):
        return "Precursors of one CN code enter at their average (Art. 14)."
    return "Its value has been changed."


def _stages(result: Result, last: str) -> set[str]:
    """A process and all that feed it."""
    makers = {good.id: good.process for good in result.details.goods}
    stages = {last}
    while True:
        feeding = {
            makers[u.source] for u in result.details.precursor_uses if u.process in stages and u.source in makers
        }
        if feeding <= stages:
            return stages
        stages |= feeding


def _sum(figures: list[Decimal | None]) -> Decimal | None:
    return total(figure for figure in figures if figure is not None) if figures and None not in figures else None


def _differ(one: Decimal | None, other: Decimal | None, slack: str) -> bool:
    return one is not None and other is not None and abs(one - other) > Decimal(slack)


def _both(ours: Decimal | None, theirs: Decimal | None, unit: str, places: int = 0) -> str:
    assert ours is not None and theirs is not None
    return f"{shown(ours, places)} {unit} here and {shown(theirs, places)} in the workbook."
