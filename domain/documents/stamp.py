"""Which version a document shows, how far it is verified, and the marks that follow from that."""

from datetime import date
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


class Content(BaseModel):
    """Any piece of a document."""

    model_config = ConfigDict(frozen=True, defer_build=True, json_schema_serialization_defaults_required=True)


class Opinion(Content):
    """The outcome of a verification under Implementing Regulation (EU) 2025/2546."""

    opinion: str = Field(description="satisfactory or unsatisfactory")
    verifier: str | None = None
    reference: str | None = Field(None, description="The reference of the verification report")
    issued: date | None = None
    accreditation_number: str | None = None
    accreditation_body: str | None = None
    scopes: list[str] = Field(default_factory=list)
    accredited_until: date | None = None
    recorded_by_operator: bool = Field(False, description="The operator entered it; the verifier did not")


class Stamp(Content):
    """The version that a document was made from. The default is a draft, as when no portal is involved."""

    status: str = Field("draft", description="draft, submitted, verified, not_verified, returned or superseded")
    report_id: str | None = None
    version: int | None = None
    sha256: str | None = Field(None, description="The hash of the frozen version")
    submitted: date | None = None
    superseded_by: int | None = Field(None, description="The version that replaced this one")
    verification: Opinion | None = None

    @property
    def status_text(self) -> str:
        return _STATUS_TEXT.get(self.status, self.status.replace("_", " ").capitalize())


class Mark(Content):
    """A notice that every format shows before the content, and the PDF on every page."""

    code: str
    level: Literal["warning", "note"]
    label: str
    text: str


_STATUS_TEXT = {"submitted": "Submitted, not yet verified"}
_UNUSABLE = "These figures cannot be used in a CBAM declaration."
_WHY_UNVERIFIED = {
    "draft": "This is a draft, which may still change.",
    "submitted": "This version awaits a verifier's opinion.",
    "not_verified": "The verifier's opinion on this version is unsatisfactory.",
    "returned": "This version was withdrawn from verification.",
}

EXTRACT = Mark(
    code="extract",
    level="note",
    label="Extract",
    text="This extract covers only the goods that it names. What concerns the installation as a whole is left out.",
)
INCOMPLETE = Mark(
    code="incomplete",
    level="warning",
    label="Incomplete",
    text="The activity data has errors. Figures that depend on them are left out.",
)


def marks_of(stamp: Stamp, year: int | None) -> list[Mark]:
    """What a reader must know before relying on this version. Only `verified` goes without a warning."""
    marks = []
    if stamp.status == "superseded":
        successor = f"Version {stamp.superseded_by}" if stamp.superseded_by else "A later version"
        text = f"{successor} has been verified and replaces this one. Use its figures."
        marks.append(Mark(code="superseded", level="warning", label="Superseded", text=text))
    elif stamp.status != "verified":
        text = f"{_WHY_UNVERIFIED.get(stamp.status, 'This version is not verified.')} {_UNUSABLE}"
        marks.append(Mark(code="unverified", level="warning", label="Not verified", text=text))
    opinion = stamp.verification
    if opinion and opinion.recorded_by_operator:
        text = "The operator, not the verifier, entered the opinion. Check it against the verification report."
        marks.append(Mark(code="recorded_by_operator", level="note", label="Recorded by the operator", text=text))
    if opinion and opinion.issued and year and opinion.issued.year <= year:
        text = "The opinion is dated before the end of the year that it covers."
        marks.append(Mark(code="early_opinion", level="note", label="Early opinion", text=text))
    return marks
