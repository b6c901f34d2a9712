"""The verification statement: the opinion recorded for a version. It is not the verification report."""

from domain.documents.blocks import day, facts, listed, note, point
from domain.documents.model import Document, Section
from domain.documents.points.identification import producer, reporting_period
from domain.documents.source import Source


def verification_statement(source: Source) -> Document | None:
    """None while the version has no opinion."""
    opinion = source.stamp.verification
    if opinion is None:
        return None
    outcome = facts(
        ("Opinion", opinion.opinion.capitalize()),
        ("Reporting period", reporting_period(source)),
        ("Reference of the verification report", opinion.reference),
        ("Issued", day(opinion.issued)),
        ("Entered by", "The operator" if opinion.recorded_by_operator else "The verifier"),
    )
    verifier = facts(
        ("Name", opinion.verifier),
        ("Accreditation number", opinion.accreditation_number),
        ("Accreditation body", opinion.accreditation_body),
        ("Scopes of accreditation", listed(opinion.scopes)),
        ("Accredited until", day(opinion.accredited_until)),
    )
    caveat = note("This records the outcome. The verification report itself is the document that counts in law.")
    points = [point(None, "Outcome", outcome, caveat), point(None, "Verifier", verifier), producer(source)]
    return source.document(
        "verification-statement",
        "Verification statement",
        "Verification under Implementing Regulation (EU) 2025/2546",
        [Section(title="Verification", points=points)],
    )
