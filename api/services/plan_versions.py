"""Which versions of its monitoring plan an installation applied in a year."""

from datetime import date

from sqlmodel import Session, col, select

from api.store.monitoring_plans import PlanVersion


def plan_version_for(session: Session, installation_id: str, year: int) -> str | None:
    """Such as `2`, or `2, 3` where version 3 took over during the year."""
    query = select(col(PlanVersion.number), col(PlanVersion.applies_from)).where(
        PlanVersion.installation_id == installation_id
    )
    applied, ends = [], date(year + 1, 1, 1)
    for number, starts in session.exec(query.order_by(col(PlanVersion.number).desc())):
        if starts < ends and ends > date(year, 1, 1):
            applied.append(str(number))
            ends = starts
    return ", ".join(reversed(applied)) or None


def numbers_in(stated: object) -> set[str]:
    """The versions that a report's `monitoring_plan_version` names."""
    return {part.strip() for part in str(stated or "").split(",")}
