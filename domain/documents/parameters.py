"""The sector-specific parameters of Annex IV 2."""

from collections.abc import Sequence

from domain.documents.blocks import amount, facts, percent, point
from domain.documents.model import Document, Facts, Section, Value
from domain.documents.points.identification import producer
from domain.documents.source import ACT, Product, Source, in_words
from domain.numbers import parse_number
from domain.reference.boundaries import Parameter, parameters

NONE_REQUIRED = "The act asks for none for these goods."


def sector_parameters(source: Source) -> Document:
    points = [point(2, "Parameters of each good", *parameter_facts(source.products), otherwise=NONE_REQUIRED)]
    sections = [Section(title="Producer", points=[producer(source)]), Section(title="Goods", points=points)]
    return source.document("sector-parameters", "Sector-specific parameters", f"{ACT}, Annex IV 2", sections)


def parameter_facts(products: Sequence[Product]) -> list[Facts]:
    """For each good that has any, those that the act asks for, and then any others that the operator gave."""
    return [
        facts(*lines, title=f"{product.name}, CN {product.code}" if product.code else product.name)
        for product in products
        if (lines := _lines(product))
    ]


def _lines(product: Product) -> list[tuple[str, Value]]:
    asked = {parameter.key: parameter for parameter in product.boundary.parameters}
    given = {
        key: parameters().get(key) or Parameter(key, in_words(key) or key, "text") for key in product.entry.parameters
    }
    return [
        (f"{parameter.label} ({parameter.when})" if parameter.when else parameter.label, _value(product, parameter))
        for parameter in (asked | {key: p for key, p in given.items() if key not in asked}).values()
    ]


def _value(product: Product, parameter: Parameter) -> Value:
    values = product.values
    if parameter.key == "clinker_content":
        return percent(values.clinker_content)
    if parameter.key == "nitrogen_content":
        return None if values.nitrogen_content is None else percent(values.nitrogen_content.scaleb(-3))
    text = product.entry.parameters.get(parameter.key) or None
    if text is None or parameter.unit is None:
        return text
    try:
        return amount(parse_number(text.removesuffix(parameter.unit)), parameter.unit, places=12)
    except ValueError:
        return text
