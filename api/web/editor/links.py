"""Ids, and the references that entries make to each other by them."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import count

from api.web.editor.places import Data, Place
from api.web.editor.specs import Spec, document
from domain.activity.processes import ANY_SOURCE
from domain.activity.values import NON_CBAM, OUTSIDE, REST
from domain.drafts.entries import id_of

RESERVED = {NON_CBAM: "Elsewhere in the installation (not CBAM goods)", OUTSIDE: "Outside the installation"}
MAX_ID = 40
# Begins the id of an entry that has a CN code and no name.
CODED = "cn_"


def entries(data: Data, holder: Place | None = None) -> Iterator[tuple[Place, Data]]:
    """Every entry that has a page of its own."""
    holder = holder or Place()
    for spec in holder.spec.fields:
        for place, entry in holder.children(spec.name, data) if spec.paged else ():
            yield place, entry
            yield from entries(data, place)


def ids_in(data: Data) -> set[str]:
    stated = {str(block["id"]).strip() for spec, block in document().leaves(data) if spec.name == "id"}
    return stated | {*RESERVED, REST, ANY_SOURCE}


def new_id(spec: Spec, entry: Data, taken: set[str]) -> str:
    """An id made from the entry's name, and added to those that are `taken`."""
    code = CODED + re.sub(r"\D", "", str(entry["cn_code"])) if entry.get("cn_code") else ""
    called = entry.get("name") or entry.get("material") or entry.get("kind") or code
    plain = unicodedata.normalize("NFKD", str(called).replace("ı", "i"))
    stem = "_".join(re.findall(r"[a-z0-9]+", plain.encode("ascii", "ignore").decode().lower()))[:MAX_ID]
    stem = stem if stem[:1].isalpha() else "_".join(filter(None, (spec.noun.lower().split()[0], stem)))
    candidates = (stem if number == 1 else f"{stem}_{number}" for number in count(1))
    chosen = next(candidate for candidate in candidates if candidate not in taken)
    taken.add(chosen)
    return chosen


def give_ids(data: Data) -> None:
    """A picker can offer only an entry that has an id."""
    unnamed = [(place, entry) for place, entry in entries(data) if not id_of(entry)]
    taken = ids_in(data) if unnamed else set()
    referred_to = document().targets if unnamed else set()
    for place, entry in unnamed:
        if place.spec.name in referred_to:
            entry["id"] = new_id(place.spec, entry, taken)


def rename(data: Data, old: str, new: str) -> None:
    for spec, block in document().leaves(data):
        value = block[spec.name]
        if spec.refers and isinstance(value, dict):
            block[spec.name] = {new if str(key).strip() == old else key: part for key, part in value.items()}
        elif spec.refers and str(value).strip() == old:
            block[spec.name] = new


def referring(data: Data, targets: set[str]) -> list[tuple[Place, Data]]:
    """The entries that name one of these ids."""

    def named(place: Place, entry: Data) -> set[str]:
        values = (entry.get(spec.name) for spec in place.spec.asked if spec.refers)
        return {str(key) for value in values if value for key in (value if isinstance(value, dict) else [value])}

    return [(place, entry) for place, entry in entries(data) if named(place, entry) & targets]
