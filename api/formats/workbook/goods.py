"""Summary_Products: the goods of each process."""

from dataclasses import dataclass, field, replace

from api.formats.workbook.attribution import shares
from api.formats.workbook.categories import BENCHMARK_LETTERS, ELECTRICITY
from api.formats.workbook.cells import Figure, Tab, added
from api.formats.workbook.draft import Draft, written
from api.formats.workbook.inputs import ProcessInput
from domain.drafts.entries import Entry
from domain.numbers import known, quoted, shown
from domain.reference import BENCHMARK_ROUTES, LookupFailed, Reference
from domain.reference.cn_codes import format_cn_code, parse_cn_code

# The sector parameters of Annex IV 2 that the template holds as fractions.
_PERCENTAGES = {
    "manganese": "R",
    "chromium": "S",
    "nickel": "T",
    "other_alloys": "U",
    "carbon": "V",
    "pre_consumer_scrap": "Y",
    "non_aluminium": "AA",
    "urea_purity": "AF",
    "nitrogen_ammonium": "AH",
    "nitrogen_nitrate": "AI",
    "nitrogen_urea": "AJ",
    "nitrogen_other": "AK",
}
_FIGURES = [
    *((key, column, "%") for key, column in _PERCENTAGES.items()),
    ("concentration", "AD", "%"),
    ("concentration", "AE", "%"),
    ("scrap_per_tonne", "W", "t/t"),
    ("scrap_per_tonne", "Z", "t/t"),
]


@dataclass
class Product:
    """One good. Rows that differ only in their names are one."""

    code: str = ""
    parameters: dict[str, str] = field(default_factory=dict)
    contents: dict[str, Figure] = field(default_factory=dict)
    names: list[str] = field(default_factory=list)
    code_place: str = ""
    saved_direct: str = ""

    def is_like(self, other: "Product") -> bool:
        mine, theirs = ([str(each.value) for each in product.contents.values()] for product in (self, other))
        return bool(self.code) and (self.code, self.parameters, mine) == (other.code, other.parameters, theirs)


def read_products(draft: Draft, tab: Tab, processes: list[ProcessInput]) -> dict[int, list[Product]]:
    """The products of each process, by its number. The template joins the two by the process's name."""
    numbers = {process.name.casefold(): process.number for process in reversed(processes)}
    products: dict[int, list[Product]] = {process.number: [] for process in processes}
    for row in range(10, 110):
        named = tab.text(f"D{row}")
        if not (tab.text(f"F{row}") or tab.text(f"H{row}")):
            continue
        number = processes[0].number if len(processes) == 1 else numbers.get(named.casefold())
        if number is None:
            draft.notes.append(
                f"The product with the CN code {quoted(tab.text(f'F{row}'))} is left out: {tab.place(f'D{row}')} "
                f"reads {quoted(named)}, which is none of the processes. Add it to the process that makes it."
            )
            continue
        product = _product(draft, tab, row)
        if twin := next((other for other in products[number] if other.is_like(product)), None):
            twin.names += product.names
        else:
            products[number].append(product)
    return products


def _product(draft: Draft, tab: Tab, row: int) -> Product:
    parameters = {"reducing_agent": agent} if (agent := tab.text(f"P{row}")) else {}
    for key, column, unit in _FIGURES:
        figure = tab.amount(f"{column}{row}")
        if figure.problem:
            draft.notes.append(f"{figure.place} is left out: {figure.problem}.")
        elif not figure.blank:
            parameters[key] = written(figure.value * (100 if unit == "%" else 1), unit)
    nitrogen = tab.amount(f"AG{row}")
    if nitrogen.blank:
        forms = [tab.amount(f"{column}{row}") for column in ("AH", "AI", "AJ", "AK")]
        nitrogen = added(forms, tab.place(f"AG{row}:AK{row}"))
    return Product(
        code=_spaced(tab.text(f"F{row}")),
        parameters=parameters,
        contents={"clinker_content": tab.amount(f"AB{row}"), "nitrogen_content": nitrogen},
        names=[name] if (name := tab.text(f"H{row}")) else [],
        code_place=tab.place(f"F{row}"),
        saved_direct=tab.shown(f"I{row}"),
    )


def _spaced(code: str) -> str:
    try:
        return format_cn_code(parse_cn_code(code))
    except ValueError:
        return code


def add_goods(draft: Draft, entry: Entry, process: ProcessInput, products: list[Product], reference: Reference) -> None:
    unit = "MWh" if process.category == ELECTRICITY else "t"
    for product in products or [Product()]:
        name = "; ".join(dict.fromkeys(product.names)) or process.category.name or process.name
        good = draft.add(entry, "goods", name)
        _add_code(draft, good, process, product)
        if len(products) <= 1:
            draft.copy(good, "quantity", process.output, unit, needed=True)
        else:
            whole = f", {shown(process.output.value)} {unit}" if known(process.output.value) else ""
            message = f"How much of '{name}' was made? The workbook has only the total of its process{whole}."
            draft.ask(good, "quantity", message)
        _add_content(draft, good, process, product)
        _add_routes(draft, good, process, reference)
        if product.parameters:
            good["parameters"] = product.parameters
    if unit == "t" and (len(products) > 1 or known(process.output.value)):
        draft.copy(entry, "total_output", process.output, unit)


def _add_code(draft: Draft, good: Entry, process: ProcessInput, product: Product) -> None:
    if code := product.code or process.category.cn_code:
        draft.put(good, "cn_code", code, product.code_place)
    else:
        draft.ask(
            good, "cn_code", f"What is the CN code of '{good['name']}'? The workbook's list of products has none."
        )


def _add_content(draft: Draft, good: Entry, process: ProcessInput, product: Product) -> None:
    name = process.category.content
    if name is None:
        return
    content = product.contents.get(name)
    if content is None or content.blank:
        what = name.replace("_", " ")
        draft.ask(good, name, f"What is the {what} of '{good['name']}'? Its emissions are now reckoned by it.")
    else:
        draft.copy(good, name, replace(content, value=content.value * 100), "%")


def _add_routes(draft: Draft, good: Entry, process: ProcessInput, reference: Reference) -> None:
    made = {
        route: figure.value
        for route, figure in zip(process.category.routes, process.by_route, strict=False)
        if figure.stated
    }
    if not known(*made.values()):
        made = {}
    if made:
        split = shares(made)
        good["routes"] = {split: "100 %"} if isinstance(split, str) else split
    letters = _benchmark_letters(reference, good.get("cn_code", ""), draft.data["year"])
    fitting = {route: BENCHMARK_LETTERS.get(route, set()) & letters for route in made}
    if made and all(len(each) == 1 for each in fitting.values()):
        good["benchmark_route"] = shares({fitting[route].pop(): tonnes for route, tonnes in made.items()})
    else:
        ask_for_route(draft, good, reference)


def ask_for_route(draft: Draft, entry: Entry, reference: Reference) -> None:
    """Ask for the benchmark route, if the entry's benchmark depends on it."""
    if letters := _benchmark_letters(reference, entry.get("cn_code", ""), draft.data["year"]):
        choice = " or ".join(f"{letter} ({BENCHMARK_ROUTES[letter]})" for letter in sorted(letters))
        message = f"Which benchmark route applies to '{entry['name']}': {choice}?"
        draft.ask(entry, "benchmark_route", message, {"cn_code": entry["cn_code"]})


def _benchmark_letters(reference: Reference, code: str, year: int) -> set[str]:
    try:
        return set(reference.benchmark_routes(reference.good(code), year))
    except LookupFailed:
        return set()
