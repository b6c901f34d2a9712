"""What the monitoring plan's use cases take and give."""

from datetime import date, datetime
from typing import Any

from api.services.fields import Id, Input, Text, View
from domain.activity.fields import Day
from domain.documents.model import Block
from domain.monitoring.document import TITLES, Contents
from domain.monitoring.plan import Plan


class PlanInput(Input):
    content: Plan
    report_id: Id | None = None
    """The report whose activity data fills the plan. The installation's newest, if left out."""


class PlanIssue(Input):
    applies_from: Day
    """The first day on which this version is applied."""
    reason: Text | None = None
    """What has changed and why, for the change log. The first version needs none."""


class IssuedPlan(View):
    """A version, and its line of the change log."""

    number: int
    applies_from: date
    issued_at: datetime
    reason: str
    changed_elements: list[int]
    """The elements that differ from the version before."""
    incomplete_elements: list[int]
    sha256: str


class PlanGap(View):
    source: str
    """`plan` or `activity_data`: where it is to be entered."""
    path: str
    message: str


class PlanPrompt(View):
    """A description that an element takes from the plan's `content`."""

    path: str
    location: list[str]
    """The keys that lead to it in `content`."""
    subject: str | None
    """The process, source stream or emission source that it is about."""
    title: str
    hint: str
    value: str | None
    fallback: str | None
    """What the activity data says, which stands while there is no value."""
    required: bool


class PlanElement(View):
    """One of the 22 elements of Annex II A.5."""

    number: int
    title: str
    gaps: list[PlanGap]
    prompts: list[PlanPrompt]
    blocks: list[Block]
    """How it reads in the document. Empty for element 1, which is written when a version is issued."""


class MonitoringPlan(View):
    """The working copy, from which versions are issued."""

    installation_id: str
    installation_name: str
    content: Plan
    report_id: str | None
    """The report that was chosen to fill it."""
    filled_from: str | None
    """The report that does fill it, of this `year`."""
    year: int | None
    complete: bool
    elements: list[PlanElement]
    changed_elements: list[int]
    """The elements that differ from the last version."""
    versions: list[IssuedPlan]
    etag: str


def plan_view(contents: Contents, **fields: Any) -> MonitoringPlan:
    elements = [
        PlanElement(
            number=number,
            title=title,
            gaps=[PlanGap.model_validate(gap) for gap in contents.gaps if gap.element == number],
            prompts=[PlanPrompt.model_validate(prompt) for prompt in contents.prompts if prompt.element == number],
            blocks=contents.points[number].blocks if number in contents.points else [],
        )
        for number, title in TITLES.items()
    ]
    return MonitoringPlan(complete=not contents.gaps, elements=elements, **fields)
