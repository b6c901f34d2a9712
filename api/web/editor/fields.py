"""The fields of an entry's form, ready to be drawn."""

import json
from dataclasses import dataclass, field, replace
from typing import Any

from api.web.editor.controls import within
from api.web.editor.specs import Spec
from api.web.editor.tailoring import Fit, Scene, fit
from api.web.filters import Choice
from domain.reference.boundaries import parameters

# A change to one of these redraws the fields that depend on it.
_STEERING = {"cn_code", "material", "country", "method", "kind"}


@dataclass
class Field:
    spec: Spec
    name: str
    state: Any
    fit: Fit
    applies: bool
    conditions: str
    """For the script: the values of other fields under which it applies, as JSON."""
    governs: bool
    rows: list[list["Field"]] = field(default_factory=list)
    """The fields of a block (one row), or of each entry of a list."""
    flagged: bool = False
    """It, or a field within it, has an error or a finding, or was just worked on."""

    @property
    def filled(self) -> bool:
        if self.spec.widget == "block":
            return any(inner.filled for inner in self.rows[0])
        if self.spec.widget == "flag":
            return bool(self.state == "true") != bool(self.spec.default)
        return bool(self.rows) or (self.state != self.spec.default and _holds_text(self.state))

    @property
    def shown(self) -> bool:
        return self.fit.needed or self.filled or self.flagged

    @property
    def folded(self) -> bool:
        """A rare field comes out of the fold once it is in use."""
        in_use = self.flagged or (self.filled and self.spec.name != "id")
        return self.spec.folded and not self.fit.unfolded and not in_use

    @property
    def steers(self) -> bool:
        return self.spec.name in _STEERING

    def options_with(self, *chosen: str) -> list[Choice]:
        """A stored value that is no longer offered stays in its picker, so that saving does not drop it."""
        offered = {option.value for option in self.fit.options}
        gone = self.spec.refers or self.spec.widget in ("file", "files", "evidence")
        extra = [value for value in dict.fromkeys(chosen) if value and value not in offered]
        return [*self.fit.options, *(Choice(one, f"{one} (not in the report)" if gone else one) for one in extra)]

    def units_with(self, chosen: str, typed: str) -> list[str]:
        return list(dict.fromkeys([*self.fit.units, *([chosen] if chosen and typed else [])]))

    def unit_of_parameter(self, key: str) -> str | None:
        return parameters()[key].unit if key in parameters() else None


def fields_of(spec: Spec, name: str, scene: Scene) -> list[Field]:
    return [_field(inner, spec, name, scene) for inner in spec.asked]


def _field(spec: Spec, holder: Spec, holder_name: str, scene: Scene) -> Field:
    name, state = within(holder_name, spec.name), scene.block[spec.name]
    conditions = {within(holder_name, sibling): values for sibling, values in spec.applies.items()}
    blocks = {"block": [(name, state)], "list": ((f"{name}[{n}]", row) for n, row in enumerate(state))}
    return Field(
        spec,
        name,
        state,
        fit(spec, scene),
        applies=holder.has_meaning(spec, scene.block),
        conditions=json.dumps(conditions) if conditions else "",
        governs=holder.governs(spec.name),
        rows=[fields_of(spec, row, replace(scene, block=block)) for row, block in blocks.get(spec.widget, ())],
    )


def flag(fields: list[Field], path: str) -> str:
    """Mark the fields on the way to a path within the entry. Gives the innermost one's name, or '' if there is none."""
    for one in fields:
        if one.applies and (path == one.name or path.startswith((f"{one.name}.", f"{one.name}["))):
            one.flagged = True
            return flag([inner for row in one.rows for inner in row], path) or one.name
    return ""


def _holds_text(state: Any) -> bool:
    if isinstance(state, dict):
        return any(_holds_text(part) for key, part in state.items() if key != "unit")
    return any(map(_holds_text, state)) if isinstance(state, list) else bool(state)
