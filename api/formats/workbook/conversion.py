"""From a workbook's bytes to activity data, in order."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from api.formats.tables import TableError, TableLimits
from api.formats.workbook import figures
from api.formats.workbook.attribution import attribute
from api.formats.workbook.cells import Book
from api.formats.workbook.draft import Draft
from api.formats.workbook.emissions import add_emitters
from api.formats.workbook.flows import add_flows
from api.formats.workbook.goods import Product, read_products
from api.formats.workbook.inputs import PrecursorInput, ProcessInput, read_precursors, read_processes
from api.formats.workbook.installation import add_installation, add_reporting
from api.formats.workbook.processes import add_own_precursors, add_process, add_purchased_precursor, place_of_emissions
from api.formats.workbook.record import PrecursorFigures, ProcessFigures, Record
from api.formats.workbook.template import Template, recognise
from domain.drafts.entries import Entry
from domain.drafts.merging import merge_processes, split_processes
from domain.numbers import exact, parse_number, trimmed
from domain.reference import Reference

_ORDER = (
    *("format", "year", "installation", "source_streams", "emission_sources", "energy_units", "heat_flows"),
    *("waste_gas_flows", "purchased_precursors", "processes", "reporting"),
)


@dataclass(frozen=True)
class Conversion:
    """`data` is well-formed activity data. It lacks what the record's questions ask for."""

    data: dict[str, Any]
    record: Record


def convert_workbook(
    content: bytes, name: str, year: int, reference: Reference, limits: TableLimits | None = None
) -> Conversion:
    """Raises TableError, with a message for the user, if this is not a filled communication template."""
    try:
        with exact():
            return _converted(recognise(Book(content, name, limits)), name, year, reference)
    except TableError as error:
        # The reader of tables suggests CSV too, which cannot hold a workbook.
        raise TableError(error.place, error.reason.replace("XLSX or CSV", "XLSX"), error.code) from None


def _converted(template: Template, name: str, year: int, reference: Reference) -> Conversion:
    processes, precursors = read_processes(template), read_precursors(template)
    if not processes:
        where = template.installation.place("E83")
        raise TableError(name, f"this template has not been filled in: it lists no production process ({where})")
    draft = Draft(year)
    add_installation(draft, template)
    products = read_products(draft, template.products, processes)
    entries = {p.number: add_process(draft, p, products[p.number], reference) for p in processes}
    places = [(p, place_of_emissions(draft, p, entries[p.number])) for p in processes]
    attribute(draft, add_emitters(draft, template.emissions), places)
    add_flows(draft, [(p, entries[p.number]) for p in processes])
    for process in processes:
        add_own_precursors(draft, process, entries)
    bought = [_precursor_figures(p, add_purchased_precursor(draft, p, entries, reference)) for p in precursors]
    add_reporting(draft, template)
    for tab in template.tabs:
        draft.notes += [f"{place} is read as empty: {why}." for place, why in tab.unreadable_texts.items()]
    draft.ask_for_malformed()
    made = _process_figures(processes, precursors, entries, products)
    _merge(draft, made)
    record = Record(
        template_version=template.version,
        questions=draft.questions,
        notes=draft.notes,
        processes=made,
        precursors=bought,
    )
    return Conversion({part: draft.data[part] for part in _ORDER if part in draft.data}, record)


def _merge(draft: Draft, made: list[ProcessFigures]) -> None:
    """The processes of one CN code become one (Art. 4(6)), and what referred to them follows."""
    for first, *others in split_processes(draft.data):
        names = " and ".join(f"'{process['name']}'" for process in (first, *others))
        draft.notes.append(f"{names} make goods of one CN code, so they are merged into one process (Art. 4(6)).")
        gone = {process["id"] for process in others}
        for question in draft.questions:
            question.entry = first["id"] if question.entry in gone else question.entry
        for process in made:
            process.process = first["id"] if process.process in gone else process.process
    draft.data = merge_processes(draft.data)
    for entry in draft.data["processes"]:
        if all("quantity" in good for good in entry["goods"]):
            entry.pop("total_output", None)


def _precursor_figures(precursor: PrecursorInput, entry: Entry) -> PrecursorFigures:
    direct, indirect = precursor.direct.or_else(0), figures.emissions_of(precursor.power)
    return PrecursorFigures(id=entry["id"], direct=trimmed(direct), indirect=trimmed(indirect))


def _process_figures(
    processes: list[ProcessInput],
    precursors: list[PrecursorInput],
    entries: dict[int, Entry],
    products: dict[int, list[Product]],
) -> list[ProcessFigures]:
    direct = figures.direct_per_tonne(processes, precursors)
    indirect = figures.indirect_per_tonne(processes, precursors)
    return [
        ProcessFigures(
            name=process.name,
            process=entries[process.number]["id"],
            goods=[good["id"] for good in entries[process.number]["goods"]],
            output=trimmed(process.output.value),
            terms={name: trimmed(value) for name, value in figures.terms_of(process).items()},
            electricity_factor=trimmed(process.power_in.factor.value),
            direct=trimmed(direct[process.number]),
            indirect=trimmed(indirect[process.number]),
            saved_direct=_saved(products[process.number]),
        )
        for process in processes
    ]


def _saved(products: list[Product]) -> Decimal | None:
    try:
        return trimmed(parse_number(products[0].saved_direct, ".")) if products else None
    except ValueError:
        return None
