"""The register of data gaps (Regulation 2018/2066 Art. 45, 66 and Annex X 1(11))."""

from domain.activity.reporting import DataGap
from domain.context import Context
from domain.numbers import shown
from domain.quality.basis import monitoring_regulation
from domain.quality.wording import joined
from domain.result.details import Details
from domain.result.quality import Gap

_LONGEST_OUTAGE_HOURS = 5 * 24  # Art. 45(1)
_METHODS = {"concentration": "The mean plus two standard deviations", "flow": "The substitute flow"}


def data_gaps(ctx: Context, details: Details) -> list[Gap]:
    gaps = [_stated(ctx, gap) for gap in (ctx.data.reporting.data_gaps if ctx.data.reporting else [])]
    for source in details.emission_sources:
        path = f"{source.path}.series"
        for gap in source.gaps:
            value = "" if gap.substitute is None else f": {shown(gap.substitute)} {gap.unit}"
            gaps.append(
                Gap(
                    path=path,
                    subject=f"{gap.parameter.capitalize()} of {source.name or source.id}",
                    start=gap.start.isoformat(timespec="minutes"),
                    end=gap.end.isoformat(timespec="minutes"),
                    hours=gap.hours,
                    reason="Too few valid readings",
                    method=_METHODS.get(gap.parameter, "A substitute value") + value,
                )
            )
        if (longest := max((gap.hours for gap in source.gaps), default=0)) > _LONGEST_OUTAGE_HOURS:
            message = (
                f"The measurement was out for {longest} hours on end. After five days, expect the verifier to ask "
                "for the cause and the remedy. If the plant stood still, enter a shutdown."
            )
            ctx.advise("outage_long", path, message, monitoring_regulation("Art. 45(1)"))
    return gaps


def _stated(ctx: Context, gap: DataGap) -> Gap:
    days = (gap.end - gap.start).days + 1 if gap.start and gap.end and gap.start <= gap.end else None
    parts = {
        "what was missing": gap.subject,
        "a first and a last day in that order": days,
        "the reason": gap.reason,
        "the estimate used": gap.estimate,
        "the emissions estimated": gap.emissions,
    }
    if lacking := [what for what, value in parts.items() if not value]:
        message = f"The record of this gap lacks {joined(lacking)}."
        ctx.advise("data_gap_incomplete", gap.path, message, monitoring_regulation("Annex X 1(11)"))
    return Gap(
        path=gap.path,
        subject=gap.subject,
        start=gap.start.isoformat() if gap.start else None,
        end=gap.end.isoformat() if gap.end else None,
        hours=24 * days if days else None,
        reason=gap.reason,
        method=gap.estimate,
        emissions=gap.emissions.value if gap.emissions else None,
    )
