"""What is kept of a workbook beside the draft made from it: its questions and its own figures."""

from typing import Literal

from pydantic import BaseModel, Field

from domain.numbers import Fixed


class Question(BaseModel):
    """A field that the workbook could not fill. It names its entry by id, so it survives the reordering of lists."""

    entry: str | None = Field(description="The entry's id, or null for the document itself.")
    field: str
    message: str
    cell: str | None = Field(None, description="The cell that could not be read, if that is the cause.")
    given: dict[str, str | None] = Field({}, description="Asked while these fields are filled, or hold these values.")


class ProcessFigures(BaseModel):
    """One process by the workbook's rules. `terms` are in tCO2e, under the names of Annex III Eq. 55's terms."""

    name: str
    process: str = Field(description="The id of the process that it became, or became part of.")
    goods: list[str]
    output: Fixed | None
    terms: dict[str, Fixed | None]
    electricity_factor: Fixed | None
    direct: Fixed | None
    indirect: Fixed | None
    saved_direct: Fixed | None = Field(description="What the workbook showed when it was last saved.")


class PrecursorFigures(BaseModel):
    id: str
    direct: Fixed | None
    indirect: Fixed | None


class Record(BaseModel):
    format: Literal[1] = 1
    template_version: str | None
    questions: list[Question]
    notes: list[str]
    processes: list[ProcessFigures]
    precursors: list[PrecursorFigures]
