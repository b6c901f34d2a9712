"""A document's content: sections of numbered points, each a list of blocks. Formats only draw it."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from domain.documents.stamp import Content, Mark, Stamp

NOT_PROVIDED = "not provided"

BoxKind = Literal["input", "precursor", "unit", "process", "other_process", "good", "outside"]
FlowKind = Literal["material", "heat", "waste_gas", "electricity", "co2"]
FixedPoint = Annotated[str, Field(pattern=r"^-?[0-9]+(\.[0-9]+)?$", examples=["0.78521"])]


class Figure(Content):
    """A number, already rounded. In a table its unit may stand in the column instead."""

    value: FixedPoint
    unit: str | None = None


Value = Annotated[str | Figure | None, Field(description="Text, a figure, or null for what was not provided")]


class Paragraph(Content):
    """Running text. A `note` explains, and is drawn more quietly."""

    type: Literal["paragraph"] = "paragraph"
    title: str | None = None
    text: str
    note: bool = False


class Fact(Content):
    """One labelled value."""

    label: str
    value: Value


class Facts(Content):
    """Labelled values, one below the other."""

    type: Literal["facts"] = "facts"
    title: str | None = None
    items: list[Fact]


class Column(Content):
    label: str
    unit: str | None = None


class Table(Content):
    """Rows of values. An empty text is a cell that does not apply."""

    type: Literal["table"] = "table"
    title: str | None = None
    columns: Annotated[list[Column], Field(min_length=1)]
    rows: list[list[Value]]

    @model_validator(mode="after")
    def _rows_fit_the_columns(self) -> Self:
        if any(len(row) != len(self.columns) for row in self.rows):
            raise ValueError("Every row needs one value for each column.")
        return self

    def numeric_columns(self) -> list[bool]:
        """For each column, whether it holds figures, which are set flush right."""
        return [any(isinstance(row[n], Figure) for row in self.rows) for n in range(len(self.columns))]


class Box(Content):
    """A node of a diagram. `x` and `y` are its top left corner; `lines` is its name, cut to fit."""

    id: str
    kind: BoxKind
    name: str
    lines: list[str]
    caption: str
    x: int
    y: int
    width: int
    height: int


class Arrow(Content):
    """A flow between two boxes, in straight lines through `points`."""

    source: str
    target: str
    kind: FlowKind
    points: list[tuple[int, int]]


class Diagram(Content):
    """A process flow diagram, laid out in pixels from the top left."""

    type: Literal["diagram"] = "diagram"
    title: str = "Process flow diagram"
    width: int
    height: int
    boxes: list[Box]
    arrows: list[Arrow]

    def as_table(self) -> Table:
        """The same flows for readers and formats that have no picture."""
        names = {box.id: box.name for box in self.boxes}
        return Table(
            title=self.title,
            columns=[Column(label="From"), Column(label="To"), Column(label="Flow")],
            rows=[[names[arrow.source], names[arrow.target], FLOW_NAMES[arrow.kind]] for arrow in self.arrows],
        )


FLOW_NAMES = {
    "material": "Fuel or material",
    "heat": "Heat",
    "waste_gas": "Waste gas",
    "electricity": "Electricity",
    "co2": "Greenhouse gas",
}

Block = Annotated[Paragraph | Facts | Table | Diagram, Field(discriminator="type")]


class Point(Content):
    """One point of an annex. `number` is the annex's own, and null for what the annex does not ask for."""

    number: str | None = None
    title: str
    blocks: list[Block]


class Section(Content):
    title: str
    points: list[Point]


class Document(Content):
    """A document of the portal, in English."""

    format: Literal[1] = 1
    kind: str = Field(description="Such as summary, report, addendum or monitoring-plan")
    title: str
    basis: str = Field(description="The provision that asks for the document")
    operator: str | None = None
    installation: str | None = None
    year: int | None = None
    stamp: Stamp = Stamp()
    marks: list[Mark] = Field(default_factory=list)
    sections: list[Section]

    def points(self) -> Iterator[Point]:
        for section in self.sections:
            yield from section.points

    def point(self, number: str) -> Point:
        return {point.number: point for point in self.points()}[number]
