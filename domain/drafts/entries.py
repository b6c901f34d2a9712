"""Find the entries of a plain document, which need not be well formed."""

from collections.abc import Iterator, Mapping
from typing import Any

Entry = dict[str, Any]
PROCESS_LISTS = ("goods", "precursors", "intermediates", "co_products", "electricity_produced")


def entries_of(block: Mapping[str, Any], list_name: str) -> list[Entry]:
    listed = block.get(list_name)
    return [entry for entry in listed if isinstance(entry, dict)] if isinstance(listed, list) else []


def id_of(entry: Mapping[str, Any]) -> str | None:
    return None if entry.get("id") is None else str(entry["id"]).strip()


def field_path(path: str, field: str) -> str:
    return f"{path}.{field}" if path else field


def entry_paths(document: Entry) -> dict[str | None, tuple[str, Entry]]:
    """Each entry that has an id, with its path. The document itself stands under None."""
    return {id_of(entry): (path, entry) for path, entry in _walk(document, "")} | {None: ("", document)}


def _walk(block: Entry, path: str) -> Iterator[tuple[str, Entry]]:
    for name, value in block.items():
        for index, entry in enumerate(value if isinstance(value, list) else ()):
            if isinstance(entry, dict):
                yield (here := f"{field_path(path, name)}[{index}]"), entry
                yield from _walk(entry, here)
