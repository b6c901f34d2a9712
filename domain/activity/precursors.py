"""Precursors bought from other installations (Art. 13 to 15, Annex II A.1(4))."""

from typing import Annotated, Literal

from pydantic import BeforeValidator

from domain.activity.fields import CnCode, Country, Day, Entry, Name, Part, Text, Whole, Year, field, read_text, widget
from domain.activity.identity import Supplier
from domain.activity.values import Evidence, NitrogenContent, Share, SpecificEmissions

SCOPES = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "L", "LI", "LII"]


def _read_scopes(value: object) -> list[str]:
    pieces = value if isinstance(value, list) else read_text(value).replace(",", " ").split()
    scopes = [read_text(piece).upper() for piece in pieces]
    if not set(scopes) <= set(SCOPES):
        raise ValueError(f"A scope of accreditation is one of {', '.join(SCOPES)}.")
    return scopes


Scopes = Annotated[
    list[str],
    BeforeValidator(_read_scopes),
    widget("choices", {"type": "array", "items": {"type": "string"}}, options=SCOPES),
]


class Verification(Part):
    """The verification report from which a supplier's values are taken."""

    reference: Text | None = field("Reference of the report")
    verifier: Text | None = field("Verifier")
    year: Year | None = field("Year that it covers")
    opinion: Literal["satisfactory", "unsatisfactory"] | None = field("Opinion")
    scopes: Scopes = field("Scopes of the verifier's accreditation", default=[])
    issued: Day | None = field("Issued on")
    accredited_until: Day | None = field("Verifier accredited until")


class ActualValues(Part):
    """The supplier's values. They count only once verified; until then the default value is used."""

    direct: SpecificEmissions | None = field("Direct embedded emissions")
    indirect: SpecificEmissions | None = field(
        "Indirect embedded emissions", "For cement, fertilisers and sintered ore."
    )
    sefa: SpecificEmissions | None = field("Specific embedded free allocation", "The benchmark's, if left empty.")
    default_share: Share | None = field("Share from default values", "As in the supplier's summary.")
    verification: Verification | None = field("Verification")


class PurchasedPrecursor(Entry):
    """One supplier's output of one year."""

    cn_code: CnCode | None = field("CN code")
    country: Country | None = field("Country of origin", "If it is unknown, the highest default value applies.")
    supplier: Supplier | None = field("Supplier", "Annex IV 1.1(28).")
    actual: ActualValues | None = field("The supplier's actual values", "Leave empty to use the default value.")
    year: Year | None = field(
        "Year of production", "The report's year, unless you have evidence (Art. 13).", advanced=True
    )
    year_evidence: Evidence | None = field("Evidence for that year", advanced=True)
    nitrogen_content: NitrogenContent | None = field("Nitrogen content", "For values given per kg N.", advanced=True)
    summary_id: Name | None = field("Summary", "A summary disclosed to you, in place of typed values.", advanced=True)
    version: Whole | None = field("Version of the summary", advanced=True)
    good: Name | None = field("Good in the summary", advanced=True)
