"""Findings: what the calculation has to say about a place in the activity data."""

from collections.abc import Iterable
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

Severity = Literal["error", "warning", "advice"]
_ORDER = {"error": 0, "warning": 1, "advice": 2}


class Finding(BaseModel):
    """An `error` stops the report from being submitted. A `warning` or `advice` does not."""

    model_config = ConfigDict(frozen=True)

    code: str = Field(examples=["biomass_unproven"])
    severity: str = Field(description="`error`, `warning` or `advice`.", examples=["warning"])
    path: str = Field(description="The place in the activity data.", examples=["source_streams[2].biomass_fraction"])
    message: str
    basis: str = Field("", description="The provision behind it.", examples=["2025/2547 Annex II B.3.3"])


def act(point: str) -> str:
    """The citation of a point of Implementing Regulation (EU) 2025/2547."""
    return f"2025/2547 {point}"


def in_order(findings: Iterable[Finding]) -> list[Finding]:
    """Each finding once, errors first."""
    return sorted(dict.fromkeys(findings), key=lambda finding: _ORDER[finding.severity])
