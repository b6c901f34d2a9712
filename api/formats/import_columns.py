"""Which column of a file of import lines holds what, by the names that customs exports and people use."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from domain.numbers import quoted
from domain.reference.countries import fold

# The better names come first: of "Producer" and "Seller", or "Import date" and "Date", the first is read.
# A star stands for any other heading with one of the role's `_KEY_WORDS`.
_NAMES = {
    "date": "date of release; release date; überlassungsdatum; date de mainlevée; fecha de levante; data svincolo; "
    "import date; date of import; einfuhrdatum; importdatum; invoerdatum; date d'importation; fecha de importación; "
    "data importazione; data importu; acceptance date; date of acceptance; annahmedatum; date d'acceptation; "
    "fecha de admisión; data accettazione; data di accettazione; datum aanvaarding; data przyjęcia; clearance date; "
    "customs clearance date; date cleared; verzollungsdatum; date de dédouanement; fecha de despacho; "
    "data sdoganamento; data odprawy; customs date; declaration date; date of declaration; anmeldedatum; "
    "date de déclaration; aangiftedatum; data zgłoszenia; entry date; date of entry; date; datum; fecha; data",
    "importer": "importer eori; eori importer; importer eori number; importer eori no; einführer eori; eori einführer; "
    "eori; eori number; eori no; eori nummer; eori nr; numéro eori; importer id; importer; importer name; einführer; "
    "importeur; importateur; importador; importatore; *; consignee eori; consignee; consignee name; empfänger",
    "cn_code": "taric; taric code; code taric; código taric; codice taric; cn code; cn; cn8; cn8 code; commodity code; "
    "tariff code; tariff number; goods code; customs code; customs tariff number; combined nomenclature; warennummer; "
    "zolltarifnummer; warentarifnummer; codenummer; kn code; code nc; nc8; nomenclature; nomenclature douanière; "
    "code marchandise; código nc; partida arancelaria; código arancelario; codice nc; voce doganale; codice merce; "
    "goederencode; gn code; kod cn; kod towaru; hs code",
    "mass": "net mass; net weight; nett weight; item net mass; item net weight; total net mass; total net weight; "
    "eigenmasse; nettomasse; nettogewicht; masse nette; poids net; masa neta; peso neto; massa netta; peso netto; "
    "nettomassa; masa netto; waga netto; net; netto; mass; weight; tonnage; gewicht; quantity; qty; menge; quantité; "
    "cantidad; quantità; hoeveelheid; ilość",
    "energy": "electricity; energy; electricity quantity; net mass or; quantity; supplementary units; "
    "supplementary unit; supplementary quantity",
    "unit": "unit; units; uom; unit of measure; quantity unit; mass unit; weight unit; einheit; unité; unidad; unità; "
    "eenheid; jednostka",
    "origin": "non-preferential origin; country of origin; origin country; origin; origin country code; "
    "country of origin code; coo; ursprungsland; pays d'origine; país de origen; paese di origine; *; country",
    "supplier": "installation; installation name; installation id; producer; producer name; manufacturer; "
    "manufacturer name; hersteller; fabricant; fabricante; produttore; producent; supplier; supplier name; lieferant; "
    "fournisseur; proveedor; fornitore; leverancier; dostawca; *; exporter; exporter name; ausführer; exportateur; "
    "exportador; esportatore; exporteur; eksporter; seller; seller name; verkäufer; vendor; vendor name; consignor; "
    "consignor name; versender; expéditeur",
    "production_year": "production year; year of production; production date; date of production; produktionsjahr; "
    "herstellungsjahr; année de production; año de producción; anno di produzione; productiejaar; rok produkcji",
    "clinker": "clinker content; clinker; clinker ratio; clinker factor; klinkergehalt; klinkeranteil",
    "nitrogen": "nitrogen content; nitrogen; n content; stickstoffgehalt; n",
    "composition": "composition; content",
    "reference": "mrn; customs declaration; declaration number; declaration; entry number; registriernummer; "
    "reference; invoice number; invoice",
}
_RANKS = {role: {fold(name): rank for rank, name in enumerate(names.split(";"))} for role, names in _NAMES.items()}
_STAR = fold("*")
_MOST_NAMED = 20
_KEY_WORDS = {
    "importer": {"importer", "einfuhrer", "importeur", "importateur", "importador", "importatore", "importera"},
    "origin": {"origin", "ursprung", "ursprungsland", "origine", "origen", "origem", "oorsprong", "pochodzenia"},
    "supplier": {"supplier"},
}
# Words that may stand beside a key word. Any other, as in "Proof of origin" or "Importer address", changes the subject.
_SIDE_WORDS = {
    *("of", "the", "d", "de", "di", "van", "non", "name", "nom", "naam", "company", "record", "eori", "goods", "item"),
    *("country", "ctry", "land", "pays", "pais", "paese", "kraj", "iso"),
}

TONNES = {
    **dict.fromkeys(("kg", "kgs", "kgm", "kilogram", "kilograms", "kilos", "kilogramm"), Decimal("0.001")),
    **dict.fromkeys(("t", "mt", "tne", "tonne", "tonnes", "metrictons", "metrictonnes"), Decimal(1)),
    **dict.fromkeys(("tonnen", "toneladas", "tonnellate"), Decimal(1)),
}
MWH = {"kwh": Decimal("0.001"), "mwh": Decimal(1), "1000kwh": Decimal(1), "gwh": Decimal(1000)}
_BRACKETS = re.compile(r"[(\[（]([^)\]）]*)[)\]）]")
_LAST_WORD = re.compile(r"(.*?)(?:[\s_,/-]+(?:in|en))?[\s_,/-]*(?<![^\W_])(kgN/t|[^\W_]+)[\s.]*", re.IGNORECASE)
# The number of a box or data element of the customs declaration: "38 Net mass", "Net mass (18 01)".
_BOX_NUMBER = re.compile(
    r"^(?:(?:box|feld|case|de)\s*)?\d[\d\s./]*[ab]?[\s.:-]+|[(\[](?:box\s*)?\d[\d\s./]*[)\]]", re.IGNORECASE
)
_JOINED_WORDS = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")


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
        for role in _RANKS:
            if (rank := _rank(role, heading, name, unit)) is not None:
                ranked.setdefault(role, []).append((rank, Column(index, heading.strip(), unit)))
    return {role: [column for _, column in sorted(found, key=lambda pair: pair[0])] for role, found in ranked.items()}


def is_header(cells: list[str]) -> bool:
    """Enough of a header to say what it lacks."""
    columns = find_columns(cells)
    return len({column.index for role in ("date", "cn_code", "mass", "origin") for column in columns.get(role, ())}) > 1


def notes_on_columns(headings: list[str], columns: dict[str, list[Column]]) -> Iterator[str]:
    """What a reader should check: a column that was chosen among several, and any that was passed over."""
    for role in ("date", "mass", "origin", "importer"):
        if len(rivals := [quoted(column.heading) for column in columns.get(role, ())]) > 1:
            yield f"the column {rivals[0]} was read, not {' or '.join(rivals[1:4])}."
    if fold(origin := columns["origin"][0].heading) == "country":
        yield f"the column {quoted(origin)} was read as the country of origin."
    read = {column.index for found in columns.values() for column in found}
    unread = [
        quoted(heading.strip()) for index, heading in enumerate(headings) if heading.strip() and index not in read
    ]
    if unread and (absent := [role for role in ("importer", "supplier") if role not in columns]):
        named = ", ".join(unread[:_MOST_NAMED])
        yield (
            f"no column was found for the {' or the '.join(absent)}. If it is one of {named}, "
            f"name it {' or '.join(role.title() for role in absent)} and upload the file in place of this one."
        )


def _name_and_unit(heading: str) -> tuple[str, str]:
    if fold(heading) not in MWH:
        heading = _JOINED_WORDS.sub(" ", _BOX_NUMBER.sub("", heading.strip()))
    if bracket := _BRACKETS.search(heading):
        name, unit = _BRACKETS.sub("", heading), fold(bracket[1]).removeprefix("in")
        # "Weight (net kg)"
        if weighed := re.fullmatch(r"(net|gross)(.*)", unit):
            return f"{weighed[1]} {name}", weighed[2]
        return name, unit
    last = _LAST_WORD.fullmatch(heading)
    if last and fold(last[2]) in (*TONNES, *MWH, "kgnt"):
        return last[1], fold(last[2])
    return heading, ""


def _rank(role: str, heading: str, words: str, unit: str) -> int | None:
    ranks, name = _RANKS[role], fold(words)
    if role == "mass" and unit in MWH:
        return None
    if role == "energy":
        # The supplementary unit of electricity is 1000 kWh; any other column must say that it holds energy.
        if name.startswith("supplementary"):
            return ranks.get(name)
        return ranks.get(name, None if name else 0) if unit in MWH else None
    if role == "mass" and not name:
        return len(ranks) if unit in TONNES else None
    # Without a unit, "N" and "N°" number the lines, and "Net" is an amount of money.
    if (name == "n" and "%" not in heading and unit != "kgnt") or (name in ("net", "netto") and unit not in TONNES):
        return None
    if name and name in ranks:
        return ranks[name]
    parts, keys = {fold(word) for word in re.split(r"[\W_]+", words)} - {""}, _KEY_WORDS.get(role, set())
    return ranks[_STAR] if parts & keys and parts <= keys | _SIDE_WORDS else None
