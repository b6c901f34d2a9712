"""The entry sheet: a version's data in the order and limits of the Commission's operator portal (O3CI).

That portal takes typed entries only. Its fields and limits are those of its manual of July 2026.
"""

import unicodedata
from collections.abc import Iterator, Sequence
from decimal import Decimal

from domain.activity.identity import Contact
from domain.activity.reporting import PostalAddress
from domain.documents.blocks import amount, facts, figure, listed, note, point, say, summed, table
from domain.documents.model import Document, Facts, Point, Section, Value
from domain.documents.parameters import parameter_facts
from domain.documents.points.identification import COORDINATE_PLACES
from domain.documents.points.production import route_shares, times
from domain.documents.source import Product, Source, cn, country
from domain.numbers import ONE, exact

MOST_GOODS = 50
MOST_ROUTES = 9
MOST_DECIMALS = 7
DIRECT_WARNED_ABOVE = 20


def entry_sheet(source: Source) -> Document:
    by_code: dict[str, list[Product]] = {}
    for product in source.products:
        by_code.setdefault((product.values.cn_code or "")[:8], []).append(product)
    entries = [
        Section(title="Operator", points=[_operator(source)]),
        Section(title="Installation", points=[_installation(source)]),
        Section(title="Goods", points=[_good(source, n, code, by_code[code]) for n, code in enumerate(by_code, 1)]),
    ]
    obstacles = [*_beyond_limits(by_code), *_not_latin(entries)]
    before = point(
        None,
        "Before you type",
        say("Type these entries into the operator portal of the CBAM Registry. This sheet files nothing."),
        table(["Entry", "What to mind"], obstacles) or say("Every entry is within that portal's limits."),
    )
    return source.document(
        "entry-sheet",
        "Entry sheet for the CBAM Registry",
        "In the order of the Commission's operator portal (O3CI), as of its manual of July 2026",
        [Section(title="Checks", points=[before]), *(section for section in entries if section.points)],
    )


def _address(parts: PostalAddress | None, in_full: str | None) -> list[tuple[str, Value]]:
    if parts is None or not any(parts.model_dump().values()):
        return [("Address, to be split into sub-division, city, street, number and postcode", in_full)]
    return [(str(info.title), getattr(parts, name)) for name, info in PostalAddress.model_fields.items()]


def _person(title: str, person: Contact) -> Facts:
    position = [("Position", person.position)] if person.position else []
    return facts(("Name", person.name), *position, ("E-mail", person.email), ("Telephone", person.phone), title=title)


def _operator(source: Source) -> Point:
    operator = source.operator
    parts = PostalAddress(number=operator.street_number, **operator.model_dump(include=set(PostalAddress.model_fields)))
    lines = facts(
        ("Register number", operator.registration_number),
        ("Name", operator.name),
        ("Country", country(operator.country)),
        *_address(parts, operator.address),
    )
    contact = Contact(name=operator.contact_name, email=operator.contact_email, phone=operator.contact_phone)
    return point(None, "Operator's details", lines, _person("Contact", contact))


def _installation(source: Source) -> Point:
    installation, reporting = source.installation, source.reporting
    lines = facts(
        ("Name", installation.name),
        ("Economic activity", reporting.economic_activity),
        ("Country", country(installation.country)),
        *_address(reporting.installation_address, installation.address),
        ("UN/LOCODE", installation.unlocode),
        ("Latitude", figure(installation.latitude, places=COORDINATE_PLACES)),
        ("Longitude", figure(installation.longitude, places=COORDINATE_PLACES)),
    )
    people = (_person("Representative", person) for person in reporting.representatives or [Contact()])
    return point(None, "Installation's details", lines, *people)


def _mean(products: Sequence[Product], part: str) -> Decimal | None:
    """That portal has one entry for a CN code, so its compositions are weighted by their tonnes."""
    values: list[Decimal | None] = [getattr(p.values.per_tonne, part, None) for p in products]
    if len(set(values)) == 1:
        return values[0]
    tonnes = [product.detail.tonnes for product in products]
    emissions, mass = summed(map(times, values, tonnes)), summed(tonnes)
    with exact():
        return emissions / mass if emissions is not None and mass else None


def _routes(products: Sequence[Product]) -> list[Value]:
    return list(dict.fromkeys(route for product in products for route, _ in route_shares(product)))


def _good(source: Source, number: int, code: str, products: Sequence[Product]) -> Point:
    routes = _routes(products)
    if products[0].is_electricity:
        factor = source.result.details.electricity.production_factor
        values = [("Specific direct emissions", figure(factor, "tCO2/MWh", 5))]
    else:
        values = [("Specific direct emissions", figure(_mean(products, "direct"), "tCO2e/t", 5))]
    return point(
        number,
        listed([cn(code), products[0].detail.description], " ") or products[0].name,
        facts(
            ("CN code", code or None),
            *(("Production route", route) for route in routes),
            *values,
            *_electricity(source, products),
        ),
        note("Enter the same values for each route: the act has one value for all.") if len(routes) > 1 else None,
        note("The values are means of the goods under this code, weighted by tonnes.") if len(products) > 1 else None,
        *parameter_facts(products),
    )


def _electricity(source: Source, products: Sequence[Product]) -> list[tuple[str, Value]]:
    """That portal multiplies MWh per tonne by the factor. The product must be the good's indirect emissions."""
    indirect = _mean(products, "indirect")
    if not products[0].counts_indirect and not indirect:
        return [("Electricity consumed", "Leave empty: only direct emissions count")]
    details = source.result.details
    process = next((p for p in details.processes if p.id == products[0].detail.process), None)
    own = process and process.electricity_factor
    factor = own or details.electricity.grid_factor
    is_default = factor == details.electricity.grid_factor
    basis = "Default factor of the grid" if is_default else "Weighted factor of the sources of electricity"
    basis += " (Regulation 2025/2547, Article 9)"
    if not factor and indirect is not None:
        factor, basis = ONE, "A nominal factor, as the process's own electricity adds no emissions"
    with exact():
        mwh = indirect / factor if indirect is not None and factor else None
    return [
        ("Electricity consumed", amount(mwh, "MWh/t", MOST_DECIMALS)),
        ("Emission factor of the electricity", amount(factor, "tCO2/MWh", MOST_DECIMALS)),
        (
            "Explanation of the factor",
            f"{basis}. The MWh per tonne are the specific indirect emissions, precursors included, divided by "
            "this factor.",
        ),
        ("Specific indirect emissions, as a check", figure(indirect, "tCO2e/t", 5)),
    ]


def _beyond_limits(by_code: dict[str, list[Product]]) -> Iterator[list[Value]]:
    if len(by_code) > MOST_GOODS:
        yield ["Goods", f"There are {len(by_code)} CN codes. That portal takes {MOST_GOODS} for an installation."]
    for code, products in by_code.items():
        if len(_routes(products)) > MOST_ROUTES:
            yield [cn(code), f"It has {len(_routes(products))} routes. That portal takes {MOST_ROUTES} for a good."]
        if (_mean(products, "direct") or 0) > DIRECT_WARNED_ABOVE:
            yield [cn(code), f"That portal will warn of direct emissions above {DIRECT_WARNED_ABOVE} tCO2e/t."]


def _not_latin(sections: Sequence[Section]) -> Iterator[list[Value]]:
    for section in sections:
        blocks = (block for entry in section.points for block in entry.blocks if isinstance(block, Facts))
        for fact in (fact for block in blocks for fact in block.items):
            letters = filter(str.isalpha, fact.value if isinstance(fact.value, str) else "")
            if any("LATIN" not in unicodedata.name(letter, "") for letter in letters):
                yield [f"{section.title}: {fact.label}", "That portal takes Latin letters only. Transliterate it."]
