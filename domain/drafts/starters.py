"""Skeletons of each sector's usual plants. They name the entries that such a plant has, and hold no quantity."""

from copy import deepcopy
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

import yaml


@dataclass(frozen=True)
class Starter:
    id: str
    sector: str
    name: str
    description: str


def starters() -> list[Starter]:
    return [Starter(key, each["sector"], each["name"], each["description"]) for key, each in _catalogue().items()]


def starter_data(starter_id: str, year: int) -> dict[str, Any]:
    """A new draft. Raises KeyError if there is no such starter."""
    return {"format": 1, "year": year, **deepcopy(_catalogue()[starter_id]["data"])}


@cache
def _catalogue() -> dict[str, Any]:
    catalogue: dict[str, Any] = yaml.safe_load(files(__package__).joinpath("starters.yaml").read_text("utf-8"))
    return catalogue
