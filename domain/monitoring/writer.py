"""Writing an element also finds what it asks of the operator and what it lacks, so the three can never disagree."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

from domain.activity.document import ActivityData
from domain.activity.fields import MAX_NAME, Entry, Part
from domain.activity.processes import Process
from domain.activity.sources import EmissionSource
from domain.activity.streams import SourceStream
from domain.activity.values import NON_CBAM, OUTSIDE
from domain.documents.blocks import listed
from domain.documents.model import Value
from domain.monitoring.plan import ControlSystem, Plan, ProcessPlan, SourcePlan, StreamPlan
from domain.reference import LookupFailed, Reference
from domain.reference.tables import FIRST_YEAR
from domain.reference.values import Good

T = TypeVar("T")

_MAPS: dict[type[Entry], tuple[str, type[Part]]] = {
    Process: ("processes", ProcessPlan),
    SourceStream: ("source_streams", StreamPlan),
    EmissionSource: ("emission_sources", SourcePlan),
}


@dataclass(frozen=True)
class Prompt:
    """A text that an element asks of the operator. `fallback` is what the activity data says in its place."""

    element: int
    location: tuple[str, ...]
    subject: str | None
    title: str
    hint: str
    value: str | None
    fallback: str | None
    required: bool

    @property
    def path(self) -> str:
        return ".".join(self.location)


@dataclass(frozen=True)
class Gap:
    """What an element lacks. `source` is `plan` or `activity_data`, whichever `path` is in."""

    element: int
    source: str
    path: str
    message: str


class Writer:
    def __init__(self, plan: Plan, data: ActivityData, reference: Reference) -> None:
        self.data, self.reference = data, reference
        self.year = data.year or FIRST_YEAR
        self.element = 0
        self.prompts: list[Prompt] = []
        self.gaps: list[Gap] = []
        self._texts = plan.model_dump(exclude_none=True)
        described = [*data.processes, *data.source_streams, *data.emission_sources]
        self._taken = Counter((type(entry), entry.id or entry.name) for entry in described)
        places = [*data.processes, *data.energy_units, *data.purchased_precursors, *data.goods]
        self._names = {entry.key: entry.label for entry in places}
        self._names |= {NON_CBAM: "Elsewhere in the installation", OUTSIDE: "Another installation"}

    def text(
        self, field: str, about: Entry | None = None, *, fallback: str | None = None, required: bool = True
    ) -> tuple[str, Value]:
        """A label and the operator's text for it, about one entry or the installation. Empty if it may be left out."""
        if about is not None:
            name, model = _MAPS[type(about)]
            location: tuple[str, ...] = (name, self._key(about), field)
        elif field in ControlSystem.model_fields:
            location, model = ("control", field), ControlSystem
        else:
            location, model = (field,), Plan
        info, value, subject = model.model_fields[field], self._stated(location), about.label if about else None
        title = info.title or field
        prompt = Prompt(self.element, location, subject, title, info.description or "", value, fallback, required)
        self.prompts.append(prompt)
        if required and not (value or fallback):
            self.gaps.append(Gap(self.element, "plan", prompt.path, f"{subject}: {title}" if subject else title))
        return title, value or fallback or (None if required else "")

    def _key(self, entry: Entry) -> str:
        """A position in a list is the last resort: its texts would pass to another entry when one is removed."""
        if entry.id:
            return entry.id
        name = entry.name
        if name and self._taken[type(entry), name] == 1 and len(name) <= MAX_NAME and "\n" not in name:
            return name
        return entry.path

    def identify(self, entry: Entry) -> None:
        """A gap for an entry that only its position tells from the others."""
        if self._key(entry) == entry.path:
            self.need(None, entry, "id", "A short name of its own")

    def need(self, value: T, entry: Entry | None, field: str, what: str) -> T:
        """A value that must come from the activity data."""
        if value is None or value == "" or value == [] or value == {}:
            path, message = (entry.at(field), f"{entry.label}: {what}") if entry else (field, what)
            self.gaps.append(Gap(self.element, "activity_data", path, message))
        return value

    def name(self, key: str | None) -> str | None:
        return None if key is None else self._names.get(key, key)

    def names(self, keys: Iterable[str] | None) -> str | None:
        return listed(self.name(key) for key in keys or ())

    def good(self, cn_code: str | None) -> Good | None:
        try:
            return self.reference.good(cn_code) if cn_code else None
        except LookupFailed:
            return None

    def made_in(self, process: Process) -> list[Good | None]:
        """The kinds of its goods and intermediates."""
        codes = [*(good.cn_code for good in process.goods), *(each.cn_code for each in process.intermediates)]
        return [self.good(code) for code in codes]

    def _stated(self, location: tuple[str, ...]) -> str | None:
        value: Any = self._texts
        for step in location:
            value = value.get(step, {})
        return value or None


def filled(*items: tuple[str, Value]) -> list[tuple[str, Value]]:
    """The facts that apply."""
    return [item for item in items if item[1] != ""]
