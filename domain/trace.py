"""The trace: every figure with its equation, inputs, units and source."""

from decimal import Decimal

from pydantic import BaseModel, Field

from domain.numbers import Fixed, trimmed


class Term(BaseModel):
    """One input of a step. It comes from another step, from a field of the activity data, or from a table."""

    name: str
    value: Fixed | None
    unit: str = ""
    step: str | None = Field(None, description="The id of the step that worked it out.")
    path: str | None = Field(None, description="The field of the activity data that states it.")
    source: str | None = Field(None, description="The table or provision that gives it.")


class Step(BaseModel):
    """One figure, to twelve decimals. Its id is the path of its entry, then the figure's name."""

    id: str = Field(examples=["source_streams[1].emissions"])
    label: str
    value: Fixed | None
    unit: str
    equation: str = Field(examples=["Em = AD × EF × OF"])
    source: str = Field(examples=["2025/2547 Annex II Eq. 5"])
    inputs: list[Term] = []


def term(
    name: str,
    value: Decimal,
    unit: str = "",
    *,
    step: str | None = None,
    path: str | None = None,
    source: str | None = None,
) -> Term:
    return Term(name=name, value=trimmed(value), unit=unit, step=step, path=path, source=source)
