"""The workbook's figure beside the portal's, with the reason for each difference."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from pydantic import BaseModel, Field

from api.formats.workbook.questions import open_questions
from api.formats.workbook.reasons import Reason, Reasons
from api.formats.workbook.record import ProcessFigures, Record
from domain.findings import Finding
from domain.numbers import Fixed, exact, rounded, shown
from domain.result import Embedded, Result

# The last of five decimals may differ because the workbook's typed totals are rounded.
_SAME = Decimal("0.00001")


class Difference(BaseModel):
    """One figure both ways, in tCO2e per tonne; for electricity, per MWh."""

    workbook: Fixed | None = Field(description="From the workbook's inputs, by the transitional rules.")
    portal: Fixed | None = Field(description="Under Regulation 2025/2547. Null while an error leaves it out.")
    reasons: list[Reason] = Field(description="Why the two differ. Empty if they agree.")


class GoodComparison(BaseModel):
    id: str
    name: str | None
    cn_code: str | None
    direct: Difference
    indirect: Difference


class WorkbookReview(BaseModel):
    """What became of a workbook, judged against the activity data as it now stands."""

    template_version: str | None = Field(description="Null if the workbook does not name a known version.")
    questions: list[Finding] = Field(description="What the workbook could not tell, and nobody has entered since.")
    notes: list[str] = Field(description="What the import assumed or left out.")
    goods: list[GoodComparison]


def review(record: Record, data: Mapping[str, Any], result: Result) -> WorkbookReview:
    """`result` is the calculation of `data`, which may have been edited since the import."""
    with exact():
        return WorkbookReview(
            template_version=record.template_version,
            questions=open_questions(record, data, result),
            notes=[*record.notes, *_stale_results(record)],
            goods=list(_goods(record, result)),
        )


def _goods(record: Record, result: Result) -> Iterator[GoodComparison]:
    origins = {good: process for process in record.processes for good in process.goods}
    details = {detail.id: detail for detail in result.details.goods}
    for good in result.goods:
        if good.id in origins and good.id in details:
            theirs, reasons = origins[good.id], Reasons(record, result, details[good.id])
            ours = _per_megawatt_hour(good.per_functional_unit) if good.functional_unit == "kWh" else good.per_tonne
            yield GoodComparison(
                id=good.id,
                name=good.name,
                cn_code=good.cn_code,
                direct=_difference(theirs.direct, ours.direct if ours else None, reasons.for_direct()),
                indirect=_difference(theirs.indirect, ours.indirect if ours else None, reasons.for_indirect()),
            )


def _per_megawatt_hour(per_kilowatt_hour: Embedded) -> Embedded:
    return Embedded(**{name: None if value is None else value.scaleb(3) for name, value in per_kilowatt_hour})


def _difference(workbook: Decimal | None, portal: Decimal | None, found: Iterator[Reason]) -> Difference:
    workbook = None if workbook is None else rounded(workbook, 5)
    if workbook is None:
        reasons = [
            Reason(
                code="workbook_incomplete", message="A cell that the workbook's figure needs is empty or unreadable."
            )
        ]
    elif portal is None:
        reasons = [
            Reason(code="open_errors", message="This figure follows once the errors that it depends on are put right.")
        ]
    elif workbook == portal:
        reasons = []
    else:
        reasons = list(dict.fromkeys(found)) or [_remaining(abs(workbook - portal) <= 10 * _SAME)]
    return Difference(workbook=workbook, portal=portal, reasons=reasons)


def _remaining(is_small: bool) -> Reason:
    if is_small:
        return Reason(code="rounding", message="The totals typed in the workbook are rounded.")
    return Reason(code="data_changed", message="The activity data is no longer what the workbook held.")


def _stale_results(record: Record) -> Iterator[str]:
    for process in filter(_is_stale, record.processes):
        yield (
            f"The workbook was saved without recalculating: it shows {shown(process.saved_direct or Decimal(0), 5)} "
            f"tCO2e/t for '{process.name}'. The comparison uses what its inputs give."
        )


def _is_stale(process: ProcessFigures) -> bool:
    saved, direct = process.saved_direct, process.direct
    return saved is not None and direct is not None and abs(saved - direct) > _SAME
