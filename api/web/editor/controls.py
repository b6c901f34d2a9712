"""Each kind of control: from the stored value to its state, from a sent form to its state, and from there back.

A state holds only text, as it stands in the form, so that whatever was typed can be shown again.
"""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from api.web.editor.numbers import Numbers
from api.web.editor.specs import Spec
from api.web.filters import as_text
from api.web.forms import Form
from domain.activity.processes import ANY_SOURCE
from domain.activity.values import REST
from domain.quantities import parse_unit, split_quantity
from domain.reference.boundaries import parameters
from domain.reference.cn_codes import format_cn_code

WHOLE = "100 %"
MAX_ROWS = 5000
_BLANK: tuple[object, ...] = ({}, [], None, "")


@dataclass
class Exchange:
    """One form on its way to or from the browser."""

    form: Form
    numbers: Numbers
    uploaded: dict[str, list[str]] = field(default_factory=dict)
    """The names under which the files sent with each field were stored."""
    errors: list[tuple[str, str]] = field(default_factory=list)

    @property
    def action(self) -> str:
        return self.form.text("_do")

    def rows(self, name: str) -> list[str]:
        """The names of a repeating field's rows, less one that is being removed."""
        rows = (f"{name}[{index}]" for index in range(min(len(self.form.texts(f"{name}:row")), MAX_ROWS)))
        return [row for row in rows if self.action != f"remove {row}"]


def within(name: str, inner: str) -> str:
    return f"{name}.{inner}" if name else inner


class Control:
    """A single box or list of options."""

    def show(self, spec: Spec, value: Any, io: Exchange) -> Any:
        return as_text(spec.default if value is None else value)

    def take(self, spec: Spec, name: str, io: Exchange) -> Any:
        return io.form.text(name)

    def read(self, spec: Spec, state: Any, name: str, io: Exchange) -> Any:
        """The value for the document, or None for an empty control. Raises ValueError."""
        return state or None


class Number(Control):
    def show(self, spec: Spec, value: Any, io: Exchange) -> Any:
        return io.numbers.show(as_text(value))

    def read(self, spec: Spec, state: Any, name: str, io: Exchange) -> Any:
        return io.numbers.read(state) if state else None


class Whole(Control):
    def read(self, spec: Spec, state: Any, name: str, io: Exchange) -> Any:
        return int(state) if state.isascii() and state.isdigit() and len(state) < 10 else state or None


class Flag(Control):
    def read(self, spec: Spec, state: Any, name: str, io: Exchange) -> Any:
        return None if (state == "true") == bool(spec.default) else state == "true"


class YesNo(Control):
    def read(self, spec: Spec, state: Any, name: str, io: Exchange) -> Any:
        return state == "true" if state else None


class CnCode(Control):
    def show(self, spec: Spec, value: Any, io: Exchange) -> Any:
        return format_cn_code(value) if value else ""

    def take(self, spec: Spec, name: str, io: Exchange) -> Any:
        picked = f"pick {name} "
        return io.action.removeprefix(picked) if io.action.startswith(picked) else io.form.text(name)


class File(Control):
    def take(self, spec: Spec, name: str, io: Exchange) -> Any:
        return next(iter(io.uploaded.get(name, ())), io.form.text(name))


class Several(Control):
    def show(self, spec: Spec, value: Any, io: Exchange) -> Any:
        return list(value or ())

    def take(self, spec: Spec, name: str, io: Exchange) -> Any:
        return list(dict.fromkeys([*io.form.texts(name), *io.uploaded.get(name, ())]))


class Quantity(Control):
    def show(self, spec: Spec, value: Any, io: Exchange) -> Any:
        number, unit = split_quantity(value or "")
        offered = (symbol for symbol in spec.units if unit and parse_unit(symbol) == parse_unit(unit))
        return {"number": io.numbers.show(number), "unit": next(offered, unit)}

    def take(self, spec: Spec, name: str, io: Exchange) -> Any:
        return {"number": io.form.text(name), "unit": io.form.text(f"{name}:unit")}

    def read(self, spec: Spec, state: Any, name: str, io: Exchange) -> Any:
        if not state["number"]:
            return None
        # A unit typed after the number is meant, whatever the picker says.
        number, unit = split_quantity(state["number"][:200])
        if not (unit or state["unit"]):
            raise ValueError("Choose its unit.")
        return f"{io.numbers.read(number or state['number'])} {unit or state['unit']}"


class Range(Quantity):
    def show(self, spec: Spec, value: Any, io: Exchange) -> Any:
        return [Quantity.show(self, spec, end, io) for end in value or (None, None)]

    def take(self, spec: Spec, name: str, io: Exchange) -> Any:
        return [Quantity.take(self, spec, f"{name}[{end}]", io) for end in (0, 1)]

    def read(self, spec: Spec, state: Any, name: str, io: Exchange) -> Any:
        return list(filter(None, (Quantity.read(self, spec, end, name, io) for end in state))) or None


class Split(Quantity):
    """One option, or several with a share or a reading each."""

    def show(self, spec: Spec, value: Any, io: Exchange) -> Any:
        parts = dict(value or {"": None})
        implied = (REST, WHOLE) if len(parts) == 1 else (REST,)
        return [self._row(spec, key, None if part in implied else part, io) for key, part in parts.items()]

    def _row(self, spec: Spec, key: str, part: str | None, io: Exchange) -> dict[str, str]:
        return {"key": "" if key == ANY_SOURCE else key, **Quantity.show(self, spec, part, io)}

    def take(self, spec: Spec, name: str, io: Exchange) -> Any:
        rows = [{"key": io.form.text(f"{row}:key"), **Quantity.take(self, spec, row, io)} for row in io.rows(name)]
        return [*rows, self._row(spec, "", None, io)] if io.action == f"add {name}" or not rows else rows

    def read(self, spec: Spec, state: Any, name: str, io: Exchange) -> Any:
        rows = [row for row in state if row["key"] or row["number"]]
        parts = {row["key"]: Quantity.read(self, spec, row, name, io) for row in rows}
        if len(rows) == 1 and (single := self._single(spec, *next(iter(parts.items())))):
            return single
        if "" in parts:
            raise ValueError("Choose what each amount is for.")
        if len(parts) < len(rows):
            raise ValueError("Two lines have the same choice. Add them up in one line.")
        if list(parts.values()).count(None) > spec.rest:
            raise ValueError(f"Enter an amount in every line{', except one that takes the rest' * spec.rest}.")
        return {key: part or REST for key, part in parts.items()} or None

    def _single(self, spec: Spec, key: str, part: str | None) -> Any:
        if spec.widget == "quantity-or-split":
            return None if key else part
        if part is None:
            return {key: WHOLE} if spec.table == "routes" else key
        return None


class Evidence(Several):
    def show(self, spec: Spec, value: Any, io: Exchange) -> Any:
        texts = [piece for piece in value or () if isinstance(piece, str)]
        return {"texts": texts, "files": [piece["file"] for piece in value or () if isinstance(piece, dict)]}

    def take(self, spec: Spec, name: str, io: Exchange) -> Any:
        return {"texts": io.form.texts(f"{name}:text"), "files": Several.take(self, spec, name, io)}

    def read(self, spec: Spec, state: Any, name: str, io: Exchange) -> Any:
        pieces = [*state["texts"], *({"file": file} for file in state["files"])]
        return pieces[0] if len(pieces) == 1 else pieces or None


class Parameters(Control):
    """Sector parameters are texts. One that has a unit is typed as a number beside it."""

    def show(self, spec: Spec, value: Any, io: Exchange) -> Any:
        state = dict(value or {})
        for key, text in state.items():
            number, unit = split_quantity(text)
            if number and unit == self._unit(key):
                state[key] = io.numbers.show(number)
        return state

    def take(self, spec: Spec, name: str, io: Exchange) -> Any:
        return {io.form.text(f"{row}:key"): io.form.text(row) for row in io.rows(name) if io.form.text(row)}

    def read(self, spec: Spec, state: Any, name: str, io: Exchange) -> Any:
        value = dict(state)
        for key, text in state.items():
            number, unit = split_quantity(text)
            if number and self._unit(key) and unit in ("", self._unit(key)):
                # A range such as 1-2 is a fair answer, and stays as it was typed.
                with suppress(ValueError):
                    value[key] = f"{io.numbers.read(number)} {self._unit(key)}"
        return value or None

    def _unit(self, key: str) -> str | None:
        return parameters()[key].unit if key in parameters() else None


class Block(Control):
    def show(self, spec: Spec, value: Any, io: Exchange) -> Any:
        return {inner.name: control_of(inner).show(inner, (value or {}).get(inner.name), io) for inner in spec.asked}

    def take(self, spec: Spec, name: str, io: Exchange) -> Any:
        return {inner.name: control_of(inner).take(inner, within(name, inner.name), io) for inner in spec.asked}

    def read(self, spec: Spec, state: Any, name: str, io: Exchange) -> Any:
        """Fields that do not apply to the chosen method or kind are left out. Errors are collected, not raised."""
        block = {}
        for inner in (inner for inner in spec.asked if spec.has_meaning(inner, state)):
            try:
                value = control_of(inner).read(inner, state[inner.name], within(name, inner.name), io)
            except ValueError as error:
                io.errors.append((within(name, inner.name), str(error)))
                continue
            if value is not None and value != inner.default:
                block[inner.name] = value
        return block or None


class Rows(Block):
    def show(self, spec: Spec, value: Any, io: Exchange) -> Any:
        return [Block.show(self, spec, row, io) for row in value or ()]

    def take(self, spec: Spec, name: str, io: Exchange) -> Any:
        rows = [Block.take(self, spec, row, io) for row in io.rows(name)]
        return [*rows, Block.show(self, spec, None, io)] if io.action == f"add {name}" else rows

    def read(self, spec: Spec, state: Any, name: str, io: Exchange) -> Any:
        """An empty row stays, so that a fault's index names the row in the form. `without_blanks` drops it."""
        return [Block.read(self, spec, row, f"{name}[{index}]", io) or {} for index, row in enumerate(state)] or None


def without_blanks(value: Any) -> Any:
    if isinstance(value, list):
        return [item for item in map(without_blanks, value) if item not in _BLANK]
    if isinstance(value, dict):
        return {name: item for name, inner in value.items() if (item := without_blanks(inner)) not in _BLANK}
    return value


ENTRY = Block()
_PLAIN = Control()
_CONTROLS: dict[str, Control] = {
    **dict.fromkeys(("year", "integer"), Whole()),
    **dict.fromkeys(("files", "choices", "cn-codes"), Several()),
    **dict.fromkeys(("split", "quantity-or-split"), Split()),
    "number": Number(),
    "flag": Flag(),
    "yes-no": YesNo(),
    "cn-code": CnCode(),
    "file": File(),
    "quantity": Quantity(),
    "range": Range(),
    "evidence": Evidence(),
    "parameters": Parameters(),
    "block": ENTRY,
    "list": Rows(),
}


def control_of(spec: Spec) -> Control:
    return _CONTROLS.get(spec.widget, _PLAIN)
