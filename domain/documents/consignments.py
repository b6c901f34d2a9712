"""The declaration of clinker or nitrogen content for a custom-made batch (Annex III B)."""

from dataclasses import dataclass

from domain.activity.processes import Consignment
from domain.documents.blocks import amount, day, facts, figure, in_unit, note, percent, point, table
from domain.documents.model import Document, Point, Section
from domain.documents.points.identification import producer
from domain.documents.source import ACT, Product, Source
from domain.result.details import ConsignmentDetail


@dataclass(frozen=True)
class Batch:
    product: Product
    entry: Consignment
    detail: ConsignmentDetail


def batches(source: Source) -> list[Batch]:
    return [
        Batch(product, entries[detail.path], detail)
        for product in source.products
        for entries in [{entry.path: entry for entry in product.entry.consignments}]
        for detail in product.detail.consignments
        if detail.path in entries
    ]


def content_declaration(source: Source, batch: Batch) -> Document:
    """It goes to one customer, so it names one batch and no quantity but that batch's."""
    entry, product = batch.entry, batch.product
    is_clinker = product.values.functional_unit == "t clinker"
    what = "clinker" if is_clinker else "nitrogen"
    content = percent(batch.detail.content) if is_clinker else amount(batch.detail.content, "kg N/t")
    consignment = facts(
        ("Consignment", entry.name or entry.id),
        ("Customer", entry.customer),
        ("Date", day(entry.date)),
        ("Good", product.name),
        ("CN code", product.code),
        ("Quantity", amount(in_unit(entry.quantity, "t"), "t")),
        (f"{what.capitalize()} content", content),
    )
    points = [point(None, "Consignment", consignment), _emissions(batch, is_clinker), producer(source)]
    return source.document(
        "content-declaration",
        f"Declaration of {what} content",
        f"{ACT}, Annex III B",
        [Section(title="Declaration", points=points)],
    )


def _emissions(batch: Batch, is_clinker: bool) -> Point:
    values, detail = batch.product.values, batch.detail
    per_unit = values.per_functional_unit
    return point(
        None,
        "Specific embedded emissions",
        table(
            [
                "Emissions",
                ("Per functional unit", f"tCO2e/{values.functional_unit}"),
                ("Per tonne of this consignment", "tCO2e/t"),
            ],
            [
                ["Direct", figure(per_unit.direct), figure(detail.direct, places=5)],
                ["Indirect", figure(per_unit.indirect), figure(detail.indirect, places=5)],
                ["Total", figure(per_unit.total), figure(detail.total, places=5)],
            ],
        ),
        note(
            "The value per tonne is the unrounded value per functional unit times the content of this consignment "
            f"({'Equation 64' if is_clinker else 'Equations 65 and 66'})."
        ),
    )
