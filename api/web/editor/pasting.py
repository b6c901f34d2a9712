"""Rows pasted from a spreadsheet, as entries of one list."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field

from api.web.editor.controls import Exchange, control_of, within
from api.web.editor.draft import Draft
from api.web.editor.numbers import Numbers
from api.web.editor.places import Data
from api.web.editor.specs import Spec
from api.web.editor.tailoring import options_of
from api.web.filters import Choice
from api.web.forms import Form
from domain.numbers import DecimalMark, quoted
from domain.quantities import parse_unit, split_quantity
from domain.reference.boundaries import parameters

_NOT_IN_A_CELL = ("list", "range", "files", "cn-codes")
_UNIT_IN_HEADING = re.compile(r"(.*?)\s*(?:[(\[]([^()\[\]]+)[)\]]|, ?(?:in )?(\S+)|(%))\s*")
_TITLE_ROWS = 6
_TOTALS = {"total", "totals", "sum", "subtotal", "grandtotal", "toplam", "合计", "总计", "합계", "итого"}
_ALSO_CALLED = {
    **dict.fromkeys(("amount", "consumption", "qty"), "quantity"),
    **dict.fromkeys(("fuel", "fuelormaterial", "good", "product"), "name"),
    "carbon": "carbon_content",
    "cn": "cn_code",
    "process": "used_in",
    "ef": "emission_factor",
}
_UNIT_HEADINGS = {"unit", "units", "uom", "unitofmeasure"}
# Before a field's path, it stands for a column that gives that field's unit row by row.
UNIT_OF = "unit:"


def _squeezed(text: str) -> str:
    return re.sub(r"[\W_]+", "", text).casefold()


def targets_of(spec: Spec, path: str = "", under: str = "") -> Iterator[tuple[str, str, Spec]]:
    """The fields that a column can fill: the path, label and spec of each."""
    for inner in spec.asked:
        name = within(path, inner.name)
        if inner.widget == "block":
            yield from targets_of(inner, name, f"{inner.title}: ")
        elif inner.widget == "parameters":
            for one in (one for one in parameters().values() if not one.on_good):
                units = (one.unit,) if one.unit else ()
                yield f"{name}.{one.key}", one.label, Spec(one.key, one.key, one.label, widget="parameter", units=units)
        elif inner.widget not in _NOT_IN_A_CELL:
            yield name, f"{under}{inner.title}", inner


def guess(heading: str, spec: Spec) -> tuple[str, str]:
    """The field and the unit that a column's heading names. Either can be empty."""
    parts = _UNIT_IN_HEADING.fullmatch(unicodedata.normalize("NFKC", heading[:200]))
    title, unit = heading, ""
    if parts:
        with suppress(ValueError):
            symbol = parts[2] or parts[3] or parts[4]
            parse_unit(symbol)
            title, unit = parts[1], symbol.strip()
    wanted = _squeezed(title)
    names = {wanted, _squeezed(_ALSO_CALLED.get(wanted, wanted))}
    for path, label, inner in targets_of(spec):
        if names & {_squeezed(path), _squeezed(label), _squeezed(inner.name), _squeezed(inner.title)}:
            return path, unit
    return "", unit


def guesses(headings: list[str], spec: Spec) -> list[tuple[str, str]]:
    """The field and the unit of each column, as far as the headings together tell."""
    found = [guess(heading, spec) for heading in headings]
    paths = [path for path, _ in found]
    if "material" in paths and not {"name", "id"} & set(paths):
        # A list's only names are the plant's own, and must find the entries that it has.
        found[paths.index("material")] = ("name", "")
    without_unit = {path for path, _, inner in targets_of(spec) if inner.units}
    for index, heading in enumerate(headings):
        beside = [path for path in paths[max(index - 1, 0) : index + 2] if path in without_unit]
        if beside and _squeezed(heading) in _UNIT_HEADINGS:
            without_unit.remove(beside[0])
            found[index] = (UNIT_OF + beside[0], "")
    return found


def heading_row(rows: list[list[str]], spec: Spec) -> int:
    """The index of the row that names most fields: a title may stand above it."""
    named = [len({guess(cell, spec)[0] for cell in cells if cell} - {""}) for cells in rows[:-1][:_TITLE_ROWS]]
    return named.index(max(named))


def is_total(cells: list[str]) -> bool:
    """A spreadsheet's line of totals, which would count everything a second time."""
    return _squeezed(next((cell for cell in cells if cell.strip()), "")) in _TOTALS


@dataclass
class Column:
    """Its numbers settle each other's decimal mark."""

    path: str
    spec: Spec
    unit: str
    numbers: Numbers
    options: dict[str, str] = field(default_factory=dict)
    unit_column: int | None = None

    @classmethod
    def of(cls, path: str, spec: Spec, unit: str, draft: Draft, habit: DecimalMark | None) -> "Column":
        offered: list[Choice] = options_of(spec, draft) if spec.widget not in ("evidence", "country") else []
        options = {_squeezed(one.text): one.value for one in offered}
        options |= {_squeezed(one.value): one.value for one in offered}
        only_unit = spec.units[0] if len(spec.units) == 1 else ""
        return cls(path, spec, unit or only_unit, Numbers(habit), options)

    def settle(self, cells: list[str], answer: DecimalMark | None) -> None:
        if self.spec.units or self.spec.widget == "number":
            self.numbers.typed = [split_quantity(cell[:200])[0] for cell in cells]
        self.numbers.settle(answer)

    def read(self, cell: str, row: dict[int, str]) -> object:
        """Raises ValueError."""
        spec, io = self.spec, Exchange(Form(), self.numbers)
        unit = ("" if self.unit_column is None else row.get(self.unit_column, "").strip()) or self.unit
        if spec.widget in ("quantity", "quantity-or-split") or (spec.widget == "parameter" and spec.units):
            if not unit and not split_quantity(cell[:200])[1]:
                raise ValueError(f"{quoted(cell)} has no unit. Give the column's unit.")
            quantity = Spec(spec.name, spec.key, spec.title, widget="quantity")
            return control_of(quantity).read(quantity, {"number": cell, "unit": unit}, self.path, io)
        if spec.widget in ("number", "year", "integer"):
            return control_of(spec).read(spec, cell, self.path, io)
        if spec.refers and _squeezed(cell) not in self.options:
            raise ValueError(f"The report has nothing called {quoted(cell)}. Add it first, or correct the name.")
        return self.options.get(_squeezed(cell), cell)


def entry_of(cells: dict[int, str], columns: dict[int, Column]) -> tuple[Data, list[tuple[str, str]]]:
    """One row's values, and its errors by path. An empty cell says nothing."""
    entry: Data = {}
    errors = []
    for index, column in columns.items():
        if cell := cells.get(index, "").strip():
            *blocks, name = column.path.split(".")
            try:
                value = column.read(cell, cells)
            except ValueError as error:
                errors.append((column.path, str(error)))
                continue
            holder = entry
            for block in blocks:
                holder = holder.setdefault(block, {})
            holder[name] = value
    return entry, errors


def overlaid(stored: Data, pasted: Data) -> Data:
    """A stored entry with the pasted values in place of its own."""
    merged = deepcopy(stored)
    for name, value in pasted.items():
        both = isinstance(value, dict) and isinstance(merged.get(name), dict)
        merged[name] = overlaid(merged[name], value) if both else value
    return merged
