"""The cell map of the processes and purchased precursors: sheets A, D and E."""

from dataclasses import dataclass

from api.formats.workbook.categories import Category, category_named
from api.formats.workbook.cells import Figure, added
from api.formats.workbook.template import Template

_PROCESSES, _PROCESS_ROWS = 10, 65
_PRECURSORS, _PRECURSOR_ROWS = 20, 44
_NO_CATEGORY = {"", "n.a.", "only direct production"}


@dataclass(frozen=True)
class Exchange:
    """Heat, waste gas or electricity that crosses a process's boundary, and its emission factor."""

    quantity: Figure
    factor: Figure


@dataclass(frozen=True)
class ProcessInput:
    """`number` counts from 0, and `used_by` has the tonnes that the processes with those numbers consume."""

    number: int
    name: str
    category: Category
    intermediates: list[Category]
    by_route: list[Figure]
    output: Figure
    used_by: dict[int, Figure]
    emissions: Figure
    heat_in: Exchange
    heat_out: Exchange
    gas_in: Exchange
    gas_out: Exchange
    power_in: Exchange
    power_out: Exchange
    power_source: str


@dataclass(frozen=True)
class PrecursorInput:
    name: str
    category: Category
    country: str
    country_place: str
    used_by: dict[int, Figure]
    direct: Figure
    power: Exchange
    is_default: bool


def read_processes(template: Template) -> list[ProcessInput]:
    processes = [_process(template, number) for number in range(_PROCESSES)]
    return [each for each in processes if each.category.name or each.output.stated or each.emissions.stated]


def read_precursors(template: Template) -> list[PrecursorInput]:
    precursors = [_precursor(template, number) for number in range(_PRECURSORS)]
    return [each for each in precursors if each.category.name or each.used_by]


def _process(template: Template, number: int) -> ProcessInput:
    listed, tab, row, top = template.installation, template.processes, 83 + number, _PROCESS_ROWS * number

    def exchange(column: str, first: int) -> Exchange:
        return Exchange(tab.amount(f"{column}{top + first}"), tab.amount(f"{column}{top + first + 1}"))

    category = listed.text(f"E{row}")
    included = dict.fromkeys(listed.text(f"{column}{row}") for column in "FGHIJK")
    by_route = [tab.amount(f"L{top + line}") for line in range(16, 24)]
    others = [other for other in range(_PROCESSES) if other != number]
    used_by = {other: tab.amount(f"L{top + 32 + line}") for line, other in enumerate(others)}
    return ProcessInput(
        number=number,
        # The template joins products to an unnamed process by this name.
        name=listed.text(f"L{row}") or f"P{number + 1} - {category}".removesuffix(" - "),
        category=category_named(category),
        intermediates=[
            category_named(name) for name in included if name.casefold() not in _NO_CATEGORY and name != category
        ],
        by_route=by_route,
        output=added(by_route, tab.place(f"L{top + 16}:L{top + 23}")),
        used_by={other: used for other, used in used_by.items() if used.stated},
        emissions=tab.amount(f"L{top + 54}"),
        heat_in=exchange("L", 57),
        heat_out=exchange("M", 57),
        gas_in=exchange("L", 61),
        gas_out=exchange("M", 61),
        power_in=exchange("L", 65),
        power_out=exchange("L", 71),
        power_source=tab.text(f"L{top + 67}"),
    )


def _precursor(template: Template, number: int) -> PrecursorInput:
    listed, tab, row, top = template.installation, template.precursors, 102 + number, _PRECURSOR_ROWS * number
    category = listed.text(f"E{row}")
    used_by = {process: tab.amount(f"L{top + 28 + process}") for process in range(_PROCESSES)}
    return PrecursorInput(
        name=listed.text(f"L{row}") or f"PP{number + 1} - {category}".removesuffix(" - "),
        category=category_named(category),
        country=listed.text(f"F{row}"),
        country_place=listed.place(f"F{row}"),
        used_by={process: used for process, used in used_by.items() if used.stated},
        direct=tab.amount(f"L{top + 49}"),
        power=Exchange(tab.amount(f"L{top + 50}"), tab.amount(f"L{top + 51}")),
        is_default=tab.text(f"M{top + 49}").casefold() == "default",
    )
