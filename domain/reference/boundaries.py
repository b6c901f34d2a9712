"""The system boundary (Annex I 3) and sector parameters (Annex IV 2) of each aggregated goods category."""

import re
import tomllib
from dataclasses import dataclass
from functools import cache
from typing import Any

from domain.reference.tables import DATA

_EXCLUDED_EVERYWHERE = ("mobile_machinery", "maintenance")
_UNITS = {"share": "%", "ratio": "t/t", "text": None}


@dataclass(frozen=True)
class Exclusion:
    """An activity outside the boundary."""

    key: str
    label: str
    basis: str
    words: tuple[str, ...]

    def is_named_in(self, text: str) -> bool:
        spaced = re.sub(r"[\W\d_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)).lower()
        return re.search(rf"(?<![a-z])({'|'.join(self.words)})(?![a-z])", spaced) is not None


@dataclass(frozen=True)
class Parameter:
    """A sector parameter. `kind` is `share`, `ratio` or `text`."""

    key: str
    label: str
    kind: str
    on_good: bool = False
    """It is a field of the good itself, not an entry of its `parameters`."""
    when: str | None = None
    """The case in which the act asks for it; None for always."""

    @property
    def unit(self) -> str | None:
        return _UNITS[self.kind]


@dataclass(frozen=True)
class Route:
    """A production route that the act lists. What it includes comes on top of the category's."""

    key: str
    name: str
    point: str
    gases: tuple[str, ...]
    included: tuple[str, ...]


@dataclass(frozen=True)
class Boundary:
    """`point` is that of Annex I. `precursors` are the usual categories, not a closed list."""

    category: str
    point: str
    gases: tuple[str, ...]
    included: tuple[str, ...]
    excluded: tuple[Exclusion, ...]
    precursors: tuple[str, ...]
    routes: tuple[Route, ...]
    parameters: tuple[Parameter, ...]
    note: str | None

    def route(self, name: str) -> Route | None:
        """The listed route with this key or name. A route that the act does not list is allowed (Annex I 3.1)."""
        wanted = re.sub(r"[\W_]+", "", name).casefold()
        for route in self.routes:
            if wanted in (route.key.replace("_", ""), re.sub(r"\W+", "", route.name).casefold()):
                return route
        return None


@cache
def boundary_of(category: str) -> Boundary:
    """A category that a loaded table adds has the cross-sectoral rules alone."""
    entry = _data()["categories"].get(
        category, {"point": "3.1", "included": ["All processes linked to making the good"]}
    )
    gases = tuple(entry.get("gases", ["CO2"]))
    return Boundary(
        category=category,
        point=entry["point"],
        gases=gases,
        included=tuple(entry["included"]),
        excluded=tuple(exclusions()[key] for key in (*entry.get("excluded", ()), *_EXCLUDED_EVERYWHERE)),
        precursors=tuple(entry.get("precursors", ())),
        routes=tuple(
            Route(
                key, route["name"], route["point"], tuple(route.get("gases", gases)), tuple(route.get("included", ()))
            )
            for key, route in entry.get("routes", {}).items()
        ),
        parameters=tuple(
            Parameter(key, **_data()["parameters"][key], when=entry.get("when", {}).get(key))
            for key in entry.get("parameters", ())
        ),
        note=entry.get("note"),
    )


def boundaries() -> list[Boundary]:
    return [boundary_of(category) for category in _data()["categories"]]


@cache
def exclusions() -> dict[str, Exclusion]:
    """Every excluded activity, by the key that a source stream's `activity` takes."""
    return {
        key: Exclusion(key, entry["label"], entry["basis"], tuple(entry["words"]))
        for key, entry in _data()["exclusions"].items()
    }


@cache
def parameters() -> dict[str, Parameter]:
    """Every sector parameter, of whatever category."""
    return {key: Parameter(key, **entry) for key, entry in _data()["parameters"].items()}


@cache
def _data() -> dict[str, Any]:
    return tomllib.loads((DATA / "boundaries.toml").read_text(encoding="utf-8"))
