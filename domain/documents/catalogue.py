"""Which documents a year's data gives, under the names that files and routes use."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from domain.documents.consignments import batches, content_declaration
from domain.documents.electricity import MONTHS, addendum, interim_months, interim_report
from domain.documents.entry_sheet import entry_sheet
from domain.documents.model import Document
from domain.documents.parameters import sector_parameters
from domain.documents.report import report
from domain.documents.source import Source
from domain.documents.statement import verification_statement
from domain.documents.summary import summary

INTERIM = "interim-report"


@dataclass(frozen=True)
class Offer:
    """A document that can be built."""

    name: str
    kind: str
    title: str
    build: Callable[[], Document | None]


def catalogue(source: Source) -> dict[str, Offer]:
    """For the operator and its verifier only: the names tell of every declarant."""

    def offer(kind: str, title: str, build: Callable[..., Document | None], *which: object, suffix: str = "") -> Offer:
        return Offer(f"{kind}-{suffix}" if suffix else kind, kind, title, partial(build, source, *which))

    offers = [
        offer("summary", "Summary emissions report", summary),
        offer("report", "Operator's emissions report", report),
    ]
    if source.stamp.verification:
        offers.append(offer("verification-statement", "Verification statement", verification_statement))
    if any(product.boundary.parameters or product.entry.parameters for product in source.products):
        offers.append(offer("sector-parameters", "Sector-specific parameters", sector_parameters))
    offers.append(offer("entry-sheet", "Entry sheet for the CBAM Registry", entry_sheet))
    for number, batch in enumerate(batches(source), 1):
        title = f"Declaration of content for {batch.entry.name or batch.entry.id or f'consignment {number}'}"
        offers.append(offer("content-declaration", title, content_declaration, batch, suffix=str(number)))
    stated = {export.declarant_eori for export in source.data.electricity_exports}
    eoris = [each.declarant_eori for each in source.result.addenda if each.declarant_eori in stated]
    offers += [offer("addendum", f"Electricity addendum for {eori}", addendum, eori, suffix=eori) for eori in eoris]
    for eori in eoris:
        for month in interim_months(source, eori):
            title = f"Interim report for {eori}, {MONTHS[month - 1]}"
            offers.append(offer(INTERIM, title, interim_report, eori, month, suffix=f"{eori}-{month:02}"))
    return {each.name: each for each in offers}


def all_documents(source: Source, interim: bool = False) -> dict[str, Document]:
    """Every document by its name. Interim reports belong to their month, and so come only when asked for."""
    offers = (offer for offer in catalogue(source).values() if interim or offer.kind != INTERIM)
    return {offer.name: document for offer in offers if (document := offer.build())}
