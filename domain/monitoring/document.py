"""The plan's 22 elements in the order of Annex II A.5, and the document that they make."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

from domain.activity.document import ActivityData
from domain.documents.blocks import facts, listed, note, point, table
from domain.documents.model import Document, Point, Section
from domain.documents.source import ACT
from domain.documents.stamp import Mark, Stamp
from domain.monitoring import exchanges, methods, production
from domain.monitoring.plan import ControlSystem, Plan
from domain.monitoring.production import Blocks
from domain.monitoring.writer import Gap, Prompt, Writer
from domain.numbers import exact
from domain.reference import Reference

KIND = "monitoring-plan"


def _control_system(writer: Writer) -> Blocks:
    yield facts(*(writer.text(field) for field in ControlSystem.model_fields))


_ELEMENTS: dict[int, tuple[str, Callable[[Writer], Blocks]]] = {
    2: ("The installation and its production processes", production.installation),
    3: ("Goods produced", production.goods),
    4: ("CBAM production processes and routes", production.processes),
    5: ("Non-CBAM goods", production.other_goods),
    6: ("CBAM benchmarks", production.benchmarks),
    7: ("Monitoring methods of each process", methods.monitoring),
    8: ("Calculation factors and sampling", methods.factors),
    9: ("Source streams and emission sources", methods.sources),
    10: ("Source streams under the standard method or a mass balance", methods.calculated_streams),
    11: ("Emission sources under continuous measurement", methods.measured_sources),
    12: ("Perfluorocarbons from primary aluminium", methods.perfluorocarbons),
    13: ("Diagram and system boundaries", production.boundaries),
    14: ("Precursors and their suppliers", production.precursors),
    15: ("Zero-rated fuels", methods.zero_rated_fuels),
    16: ("Measurable heat", exchanges.heat),
    17: ("Electricity produced inside the installation", exchanges.own_electricity),
    18: ("Evidence for actual indirect emissions", exchanges.actual_indirect),
    19: ("Evidence for electricity imported into the Union", exchanges.exported_electricity),
    20: ("Waste gases", exchanges.waste_gases),
    21: ("CO2 capture, storage and use", exchanges.co2_transfers),
    22: ("Control system", _control_system),
}
TITLES = {1: "Date and version"} | {number: title for number, (title, _) in _ELEMENTS.items()}
SECTIONS = {
    "The installation and its goods": range(1, 7),
    "Monitoring of direct emissions": range(7, 13),
    "Boundaries, precursors and energy": range(13, 22),
    "Data quality": range(22, 23),
}


@dataclass(frozen=True)
class Contents:
    """Elements 2 to 22, which do not depend on the version, with what they ask for and lack."""

    data: ActivityData
    points: dict[int, Point]
    prompts: list[Prompt]
    gaps: list[Gap]

    @property
    def incomplete(self) -> list[int]:
        return sorted({gap.element for gap in self.gaps})

    def changed_since(self, earlier: Document) -> list[int]:
        before = {each.number: each.blocks for each in earlier.points()}
        return [number for number, each in self.points.items() if each.blocks != before.get(str(number))]


@dataclass(frozen=True)
class Change:
    """A line of the change log. A draft has no dates."""

    version: int
    issued: date | None
    applies_from: date | None
    reason: str
    elements: Sequence[int]


def write_contents(plan: Plan, data: ActivityData, reference: Reference) -> Contents:
    writer, points = Writer(plan, data, reference), {}
    with exact():
        for number, (title, write) in _ELEMENTS.items():
            writer.element = number
            points[number] = point(number, title, *write(writer))
    return Contents(data, points, writer.prompts, list(dict.fromkeys(writer.gaps)))


def monitoring_plan(contents: Contents, log: Sequence[Change]) -> Document:
    """The version that the log's last line describes."""
    this, data = log[-1], contents.data
    points = {1: _version(log, data.year)} | contents.points
    sections = [Section(title=title, points=[points[n] for n in numbers]) for title, numbers in SECTIONS.items()]
    marks = (
        []
        if this.issued
        else [Mark(code="draft", level="warning", label="Draft", text="This plan has not been issued.")]
    )
    if contents.gaps:
        text = f"These elements lack something that the act asks for: {_numbers(contents.incomplete)}."
        marks.append(Mark(code="incomplete", level="warning", label="Incomplete", text=text))
        missing = table(["Element", "What is missing"], [[str(gap.element), gap.message] for gap in contents.gaps])
        sections.append(Section(title="Completeness check", points=[point(None, "What is missing", missing)]))
    return Document(
        kind=KIND,
        title="Monitoring plan",
        basis=f"{ACT}, Article 5(5) and Annex II A.5",
        operator=data.operator.name if data.operator else None,
        installation=data.installation.name if data.installation else None,
        stamp=Stamp(status="issued", version=this.version) if this.issued else Stamp(),
        marks=marks,
        sections=sections,
    )


def as_it_stands(issued: Document, sha256: str, successor: Change | None) -> Document:
    """An issued version with its hash, and a mark if a later one has been issued."""
    stamp, marks = issued.stamp.model_copy(update={"sha256": sha256}), issued.marks
    if successor:
        stamp = stamp.model_copy(update={"status": "superseded", "superseded_by": successor.version})
        text = f"Version {successor.version} replaces this one from {successor.applies_from}."
        marks = [Mark(code="superseded", level="warning", label="Superseded", text=text), *marks]
    return issued.model_copy(update={"stamp": stamp, "marks": marks})


def _version(log: Sequence[Change], year: int | None) -> Point:
    this = log[-1]
    dated = [("Date", str(this.issued)), ("Applies from", str(this.applies_from))] if this.issued else []
    rows = [
        [str(each.version), str(each.issued or ""), str(each.applies_from or ""), each.reason, _numbers(each.elements)]
        for each in log
    ]
    return point(
        1,
        TITLES[1],
        facts(("Version", str(this.version) if this.issued else f"Draft of version {this.version}"), *dated),
        table(["Version", "Date", "Applies from", "Reason", "Elements changed"], rows, "Change log"),
        note(f"Lists and the diagram are drawn from the activity data of {year}.") if year else None,
    )


def _numbers(elements: Sequence[int]) -> str:
    return listed(map(str, elements)) or ""
