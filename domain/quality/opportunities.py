"""What would lower the figure that an importer declares, each found by calculating again with it done."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import islice

from domain.activity.electricity import SupplyEvidence
from domain.activity.precursors import SCOPES, ActualValues, PurchasedPrecursor, Verification
from domain.activity.values import Proof
from domain.context import Context
from domain.goods.attribution import KWH_PER_MWH
from domain.numbers import ZERO, quoted, rounded, total
from domain.quality.goods import specific_value
from domain.quality.what_if import Changes, WhatIf, assumed_series
from domain.quality.wording import some_of
from domain.quantities import Quantity, parse_unit
from domain.result import GoodResult, Result
from domain.result.details import PrecursorDetail
from domain.result.quality import Effect, Opportunity, Quality

# Each costs one calculation, so their number does not grow with the plant.
MOST_RECALCULATIONS = 8
_SINGLE_SUPPLIERS = 3
ALL_SUPPLIERS = "suppliers_verified"
_PROOF = Proof(("assumed",))
# By the code of the finding that says that evidence is missing: the field for it, and what it would show.
_EVIDENCE = {
    "biomass_unproven": ("biomass_evidence", "Prove that the biomass is sustainable"),
    "waste_gas_unproven": ("evidence", "Prove the use of the waste gas"),
    "co2_transfer_unproven": ("evidence", "Prove that the CO2 is stored or bound"),
    "co2_received_counted": ("evidence", "Prove that the sender counted the CO2 received"),
    "co_product_unproven": ("evidence", "Prove the co-products"),
    "heat_factor_unproven": ("evidence", "Prove the emission factor of the heat"),
    "electricity_factor_unproven": ("evidence", "Prove the factor of the electricity produced"),
    "electricity_average_used": ("electricity_evidence", "Prove which sources of electricity the process used"),
}


@dataclass(frozen=True)
class _Step:
    code: str
    path: str
    action: str
    changes: Changes


def find_opportunities(ctx: Context, result: Result, what_if: WhatIf, quality: Quality) -> None:
    if not any(good.value for good in quality.goods):
        return
    stated = _stated_values(ctx, result)
    steps = [*stated[:1], *_electricity(ctx, result), *_evidence(ctx), *_unasked(ctx, result), *stated[1:]]
    if not steps:
        return
    leaving = _leaving(result)
    for step in islice(steps, MOST_RECALCULATIONS):
        effects = list(_effects(result.goods, what_if.goods(step.changes)))
        if step.code == ALL_SUPPLIERS:
            quality.if_suppliers_verified = effects
        saving = -total(effect.change * leaving[effect.good] for effect in effects)
        if saving > 0:
            saved = rounded(saving, 0)
            found = Opportunity(code=step.code, path=step.path, action=step.action, saving=saved, effects=effects)
            quality.opportunities.append(found)
    quality.opportunities.sort(key=lambda one: -one.saving)


def _effects(before: list[GoodResult], after: list[GoodResult]) -> Iterator[Effect]:
    for old, new in zip(before, after, strict=True):
        (was, unit), (value, _) = specific_value(old), specific_value(new)
        if was is not None and value is not None and value != was:
            yield Effect(good=old.id, unit=unit, value=value, change=value - was)


def _leaving(result: Result) -> dict[str, Decimal]:
    """The tonnes, or MWh, of each good that are not used on site, so that no saving counts twice."""
    left = {good.id: good.tonnes or (good.activity_level or ZERO) / KWH_PER_MWH for good in result.details.goods}
    for use in result.details.precursor_uses:
        if use.source in left:
            left[use.source] = max(ZERO, left[use.source] - (use.tonnes or ZERO))
    return left


def _per_tonne(value: Decimal | None) -> Quantity:
    return Quantity(value or ZERO, parse_unit("tCO2e/t"))


def _verified(actual: ActualValues, detail: PrecursorDetail) -> Changes:
    """An indirect value that the supplier has not stated stays at the default."""
    report = Verification.model_construct(
        year=detail.year, opinion="satisfactory", scopes=SCOPES, issued=date.min, accredited_until=date.max
    )
    indirect = actual.indirect or _per_tonne(detail.per_tonne.indirect)
    return {f"{detail.path}.actual": actual.model_copy(update={"verification": report, "indirect": indirect})}


def _on_defaults(ctx: Context, result: Result) -> list[tuple[PurchasedPrecursor, PrecursorDetail]]:
    """Those that bring in the most emissions first."""
    pairs = zip(ctx.data.purchased_precursors, result.details.purchased_precursors, strict=True)
    used = [(entry, detail) for entry, detail in pairs if detail.basis == "default" and detail.tonnes_used]
    return sorted(used, key=lambda pair: -(pair[1].tonnes_used or ZERO) * (pair[1].per_tonne.total or ZERO))


def _has_values(entry: PurchasedPrecursor) -> bool:
    """A zero is what people type for a value that they do not know."""
    return bool(entry.actual and entry.actual.direct and entry.actual.direct.number)


def _stated_values(ctx: Context, result: Result) -> list[_Step]:
    """All suppliers together, and then the largest one by one."""
    stated = [
        (entry, _verified(entry.actual, detail))
        for entry, detail in _on_defaults(ctx, result)
        if entry.actual and _has_values(entry)
    ]
    if not stated:
        return []
    action = f"Get the stated values verified for {some_of([entry.label for entry, _ in stated])}"
    everything = {path: value for _, changes in stated for path, value in changes.items()}
    path = stated[0][0].at("actual.verification") if len(stated) == 1 else "purchased_precursors"
    return [_Step(ALL_SUPPLIERS, path, action, everything)] + [
        _Step("supplier_verified", one.at("actual.verification"), f"Get only {quoted(one.label)} verified", changes)
        for one, changes in (stated[:_SINGLE_SUPPLIERS] if len(stated) > 1 else [])
    ]


def _unasked(ctx: Context, result: Result) -> Iterator[_Step]:
    """Their real values are unknown, so the effect shown is that of losing the mark-up."""
    pairs = [(entry, detail) for entry, detail in _on_defaults(ctx, result) if not _has_values(entry)]
    changes: dict[str, object] = {}
    for _, detail in pairs:
        values, scale = detail.per_tonne, 1 + (detail.markup or ZERO)
        direct, indirect = (_per_tonne((part or ZERO) / scale) for part in (values.direct, values.indirect))
        changes |= _verified(ActualValues.model_construct(direct=direct, indirect=indirect), detail)
    if pairs:
        action = (
            f"Ask for verified values of {some_of([entry.label for entry, _ in pairs])} "
            "(assumed here to equal the default values without their mark-up)"
        )
        yield _Step("supplier_values_obtained", pairs[0][0].at("actual"), action, changes)


def _evidence(ctx: Context) -> Iterator[_Step]:
    owners: dict[str, list[str]] = defaultdict(list)
    for finding in ctx.findings:
        if finding.code in _EVIDENCE:
            owners[finding.code].append(finding.path.rpartition(".")[0])
    for code, paths in owners.items():
        name, action = _EVIDENCE[code]
        yield _Step("evidence_given", f"{paths[0]}.{name}", action, {f"{path}.{name}": _PROOF for path in paths})


def _electricity(ctx: Context, result: Result) -> Iterator[_Step]:
    evidence = SupplyEvidence.model_construct(None, **dict.fromkeys(SupplyEvidence.model_fields, _PROOF))
    unproven, unmatched = [], []
    for source, detail in zip(ctx.data.electricity_sources, result.details.electricity.sources, strict=True):
        if not (detail.matching and detail.mwh) or detail.actual_factor is None:
            continue
        metered = total(month.matched_mwh for month in detail.matching.months)
        if detail.matching.missing_evidence and metered:
            unproven.append(source)
        if metered < detail.mwh:
            unmatched.append((source, detail.mwh))
    if unproven:
        action = f"Complete the evidence for {some_of([one.label for one in unproven])}"
        yield _Step(
            "evidence_given", unproven[0].at("evidence"), action, {one.at("evidence"): evidence for one in unproven}
        )
    if unmatched:
        changes: dict[str, object] = {}
        for source, mwh in unmatched:
            changes |= {**assumed_series(source.path, mwh), source.at("evidence"): evidence}
        action = (
            f"Match every hour of {some_of([one.label for one, _ in unmatched])} with its generation, with evidence"
        )
        yield _Step("hours_matched", unmatched[0][0].at("generation_series"), action, changes)
