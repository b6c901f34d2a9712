"""The processes, with their intermediates, electricity and precursors."""

from api.formats.workbook.categories import ELECTRICITY, SINTERED_ORE, Category
from api.formats.workbook.cells import Figure
from api.formats.workbook.draft import Draft
from api.formats.workbook.goods import Product, add_goods, ask_for_route
from api.formats.workbook.inputs import PrecursorInput, ProcessInput
from domain.drafts.entries import Entry
from domain.reference import Reference
from domain.reference.cn_codes import listed
from domain.reference.countries import is_exempt, parse_country

_GRID_SOURCES = {"", "D.4(a)", "D.4(b)"}
_MOST_CHOICES = 6


def add_process(draft: Draft, process: ProcessInput, products: list[Product], reference: Reference) -> Entry:
    entry = draft.add(draft.data, "processes", process.name)
    add_goods(draft, entry, process, products, reference)
    counts_electricity = process.category.counts_electricity or SINTERED_ORE in process.intermediates
    draft.copy(entry, "electricity", process.power_in.quantity, "MWh", needed=counts_electricity)
    if counts_electricity and process.power_source not in _GRID_SOURCES:
        draft.notes.append(
            f"The electricity of '{process.name}' is entered as grid power, though the workbook gives its source as "
            f"'{process.power_source}'. Another factor needs hourly readings and evidence (Annex II D.4.3)."
        )
    _add_intermediates(draft, entry, process, reference)
    if process.power_out.quantity.stated and process.category != ELECTRICITY:
        _add_power_produced(draft, entry, process)
    return entry


def place_of_emissions(draft: Draft, process: ProcessInput, entry: Entry) -> Entry:
    """The process itself, except that electricity as a good takes its factor from a generator."""
    if process.category != ELECTRICITY:
        return entry
    generator = draft.add(draft.data, "energy_units", f"Generator of {process.name}", "generator")
    generator["kind"] = "generator"
    draft.copy(generator, "electricity", process.output, "MWh", needed=True)
    return generator


def _add_intermediates(draft: Draft, entry: Entry, process: ProcessInput, reference: Reference) -> None:
    for category in process.intermediates:
        intermediate = draft.add(entry, "intermediates", category.name)
        what = f"the {category.name.lower()} made within '{process.name}'"
        if category.cn_code:
            intermediate["cn_code"] = category.cn_code
            ask_for_route(draft, intermediate, reference)
        else:
            draft.ask(intermediate, "cn_code", f"What is the CN code of {what}?{_choices(category, reference)}")
        draft.ask(intermediate, "quantity", f"What is the quantity of {what}? Free allocation depends on it.")
        if category == SINTERED_ORE:
            message = "How much electricity did the sinter plant use? It alone counts towards the indirect emissions."
            draft.ask(intermediate, "electricity", message)


def _choices(category: Category, reference: Reference) -> str:
    """The category's codes, or else their headings, where they are few enough to help."""
    key = category.name.lower().replace(" ", "_")
    codes = sorted(row["cn_code"] for row in reference.all_rows("cn_codes") if row["category"] == key)
    headings = sorted({code[:4] for code in codes})
    if not 0 < len(headings) <= _MOST_CHOICES:
        return ""
    if len(codes) <= _MOST_CHOICES:
        return f" It is one of {listed(tuple(codes))}."
    return f" It begins with {' or '.join(headings)}."


def _add_power_produced(draft: Draft, entry: Entry, process: ProcessInput) -> None:
    power = draft.add(entry, "electricity_produced", f"Electricity from {process.name}", "electricity")
    draft.copy(power, "quantity", process.power_out.quantity, "MWh")
    draft.copy(power, "emission_factor", process.power_out.factor, "tCO2/MWh")
    message = f"What proves the emission factor of '{power['name']}'? Until you name it, the deduction is capped."
    draft.ask(power, "evidence", message, {"emission_factor": None})


def add_own_precursors(draft: Draft, process: ProcessInput, entries: dict[int, Entry]) -> None:
    goods = entries[process.number]["goods"]
    for use in _add_uses(draft, process.name, process.used_by, entries):
        if len(goods) == 1:
            use["source"] = goods[0]["id"]
        else:
            draft.ask(
                use, "source", f"Which good of '{process.name}' is used here? The workbook names only the process."
            )


def add_purchased_precursor(
    draft: Draft, precursor: PrecursorInput, entries: dict[int, Entry], reference: Reference
) -> Entry:
    entry = draft.add(draft.data, "purchased_precursors", precursor.name)
    if precursor.category.cn_code:
        entry["cn_code"] = precursor.category.cn_code
    else:
        kind = f" The workbook gives only its category, {precursor.category.name}." if precursor.category.name else ""
        choices = _choices(precursor.category, reference)
        draft.ask(entry, "cn_code", f"What is the CN code of '{precursor.name}'?{kind}{choices}")
    if precursor.country:
        draft.put(entry, "country", country_code(precursor.country), precursor.country_place)
    else:
        message = f"Where was '{precursor.name}' made? While that is unknown, the highest default value applies."
        draft.ask(entry, "country", message)
    if not precursor.direct.blank:
        _add_actual_values(draft, entry, precursor)
    for use in _add_uses(draft, precursor.name, precursor.used_by, entries):
        use["source"] = entry["id"]
    if not precursor.used_by:
        draft.notes.append(f"The workbook has '{precursor.name}' as bought, but no process uses it.")
    return entry


def country_code(text: str) -> str:
    """The text as it is if it names no country, so that the reading of the draft says why."""
    try:
        return parse_country(text)
    except ValueError:
        return text


def _add_actual_values(draft: Draft, entry: Entry, precursor: PrecursorInput) -> None:
    draft.copy(entry, "actual.direct", precursor.direct, "tCO2e/t")
    megawatt_hours, factor = precursor.power.quantity, precursor.power.factor
    indirect = Figure(megawatt_hours.place, megawatt_hours.value * factor.value)
    draft.copy(entry, "actual.indirect", next((f for f in (megawatt_hours, factor) if f.problem), indirect), "tCO2e/t")
    if is_exempt(entry.get("country")):
        return
    message = (
        f"Which verification report covers the values of '{precursor.name}'? Without one the default value applies."
    )
    if precursor.is_default:
        message += " The workbook marks its values as defaults, so replace them by the report's."
    draft.ask(entry, "actual.verification", message, {"actual": None})


def _add_uses(draft: Draft, name: str, used_by: dict[int, Figure], entries: dict[int, Entry]) -> list[Entry]:
    uses = []
    for number, quantity in used_by.items():
        if number in entries:
            uses.append(draft.add(entries[number], "precursors", name, f"use of {name}"))
            draft.copy(uses[-1], "quantity", quantity, "t")
        else:
            draft.notes.append(f"{quantity.place} is left out: it has '{name}' used by a process that is not listed.")
    return uses
