"""Which column of a file of import lines holds what, by the names that customs exports and people use."""

import re
from dataclasses import dataclass
from decimal import Decimal

from domain.reference.countries import fold

# The better names come first: of "Producer" and "Seller", or "Import date" and "Date", the first is read.
_NAMES = {
    "date": "date of release; release date; import date; date of import; acceptance date; date of acceptance; "
    "clearance date; customs date; declaration date; entry date; date; einfuhrdatum; annahmedatum; datum; fecha; data",
    "importer": "importer eori; eori importer; importer eori number; eori; eori number; eori no; importer id; "
    "importer; importer name; consignee eori; consignee; einführer; importeur; importateur; importador; importatore",
    "cn_code": "taric; taric code; cn code; cn; cn8; cn8 code; commodity code; tariff code; tariff number; "
    "goods code; customs code; combined nomenclature; hs code; warennummer; zolltarifnummer; kn code; code nc; "
    "código nc; codice nc",
    "mass": "net mass; net weight; nett weight; mass; weight; tonnage; eigenmasse; nettogewicht; masse nette; "
    "poids net; masa neta; peso neto; massa netta; quantity; qty; menge",
    "energy": "electricity; energy; electricity quantity; net mass or; quantity; supplementary units; "
    "supplementary unit; supplementary quantity",
    "unit": "unit; units; uom; unit of measure; quantity unit; mass unit; einheit",
    "origin": "country of origin; origin country; origin; origin country code; country of origin code; coo; "
    "ursprungsland; pays d'origine; país de origen; paese di origine; country",
    "supplier": "installation; installation name; installation id; producer; manufacturer; supplier; supplier name; "
    "exporter; exporter name; seller; vendor; consignor; hersteller; lieferant; fournisseur; proveedor; fornitore",
    "production_year": "production year; year of production; production date; date of production; produktionsjahr",
    "clinker": "clinker content; clinker; clinker ratio; clinker factor",
    "nitrogen": "nitrogen content; nitrogen; n content; n",
    "composition": "composition; content",
    "reference": "mrn; customs declaration; declaration number; declaration; entry number; reference; invoice number; "
    "invoice",
}
_RANKS = {role: {fold(name): rank for rank, name in enumerate(names.split(";"))} for role, names in _NAMES.items()}

TONNES = {
    **dict.fromkeys(("kg", "kgs", "kgm", "kilogram", "kilograms", "kilos"), Decimal("0.001")),
    **dict.fromkeys(("t", "mt", "tne", "tonne", "tonnes", "metrictons", "metrictonnes"), Decimal(1)),
}
MWH = {"kwh": Decimal("0.001"), "mwh": Decimal(1), "1000kwh": Decimal(1), "gwh": Decimal(1000)}
_BRACKETS = re.compile(r"[(\[（]([^)\]）]*)[)\]）]")
_LAST_WORD = re.compile(r"(.*?)(?:[\s_,/-]+in)?[\s_,/-]*(?<![^\W_])(kgN/t|[^\W_]+)\s*", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    """`unit` is what the heading says of it, folded; it may be a unit that is not known."""

    index: int
    heading: str
    unit: str


def find_columns(headings: list[str]) -> dict[str, list[Column]]:
    """The columns that could play each role, the best first."""
    ranked: dict[str, list[tuple[int, Column]]] = {}
    for index, heading in enumerate(headings):
        name, unit = _name_and_unit(heading[:100])
        for role, ranks in _RANKS.items():
            if (rank := _rank(role, ranks, name, unit)) is not None:
                ranked.setdefault(role, []).append((rank, Column(index, heading.strip(), unit)))
    return {role: [column for _, column in sorted(found, key=lambda pair: pair[0])] for role, found in ranked.items()}


def is_header(cells: list[str]) -> bool:
    """Enough of a header to say what it lacks."""
    columns = find_columns(cells)
    return len({column.index for role in ("date", "cn_code", "mass", "origin") for column in columns.get(role, ())}) > 1


def _name_and_unit(heading: str) -> tuple[str, str]:
    if bracket := _BRACKETS.search(heading):
        return fold(_BRACKETS.sub("", heading)), fold(bracket[1]).removeprefix("in")
    last = _LAST_WORD.fullmatch(heading)
    if last and fold(last[2]) in (*TONNES, *MWH, "kgnt"):
        return fold(last[1]), fold(last[2])
    return fold(heading), ""


def _rank(role: str, ranks: dict[str, int], name: str, unit: str) -> int | None:
    if role == "mass" and unit in MWH:
        return None
    if role == "energy":
        # The supplementary unit of electricity is 1000 kWh; any other column must say that it holds energy.
        if name.startswith("supplementary"):
            return ranks.get(name)
        return ranks.get(name, 0 if not name else None) if unit in MWH else None
    if role == "mass" and unit in TONNES and name in ("", "net"):
        return len(ranks)
    return ranks.get(name)
