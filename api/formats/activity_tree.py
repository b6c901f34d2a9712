"""Builds plain data from the events of a YAML or JSON parser, within limits and without guessing types."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import yaml

_WORDS: dict[str, bool | None] = {"": None, "~": None, "null": None, "true": True, "false": False}
# Longer integers stay text, because JavaScript clients would round them.
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,14}")
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_JSON_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"|[\[\]{}]|[^\s\[\]{}:,"]+')


@dataclass(frozen=True)
class ActivityLimits:
    max_bytes: int = 5 * 1024 * 1024
    max_depth: int = 20
    max_entries: int = 5000


class TreeError(Exception):
    """A fault at a character offset of the text."""

    def __init__(self, reason: str, offset: int, code: str = "unreadable") -> None:
        super().__init__(reason, offset, code)
        self.reason, self.offset, self.code = reason, offset, code


class Event(NamedTuple):
    kind: Literal["map", "list", "end", "plain", "quoted", "alias"]
    offset: int
    text: str = ""
    anchor: str | None = None


def json_events(text: str) -> Iterator[Event]:
    """The events of text that is known to be JSON."""
    for match in _JSON_TOKEN.finditer(text):
        token = match[0]
        if token[0] == '"':
            yield Event("quoted", match.start(), json.loads(token, strict=False) if "\\" in token else token[1:-1])
        elif token in "{[":
            yield Event("map" if token == "{" else "list", match.start())
        else:
            yield Event("end" if token in "}]" else "plain", match.start(), token)


def yaml_events(text: str) -> Iterator[Event]:
    for event in yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
        offset, tag = event.start_mark.index if event.start_mark else 0, getattr(event, "tag", None)
        if tag and not re.fullmatch(r"!|tag:yaml\.org,2002:(str|int|float|bool|null|map|seq|timestamp)", tag):
            raise TreeError(f"the tag {tag[:60]} is not supported. Put text that starts with ! in quotes", offset)
        if isinstance(event, yaml.ScalarEvent):
            quoted = event.style or (tag or "").endswith("str")
            yield Event("quoted" if quoted else "plain", offset, event.value, event.anchor)
        elif isinstance(event, yaml.AliasEvent):
            yield Event("alias", offset, event.anchor or "")
        elif isinstance(event, yaml.CollectionStartEvent):
            yield Event("map" if isinstance(event, yaml.MappingStartEvent) else "list", offset, "", event.anchor)
        elif isinstance(event, yaml.CollectionEndEvent):
            yield Event("end", offset)


class TreeBuilder:
    """Reads one document. `true`, `false`, `null` and ordinary integers are typed, and every other scalar is text."""

    def __init__(self, events: Iterable[Event], limits: ActivityLimits) -> None:
        self._events = iter(events)
        self._limits = limits
        self._anchors: dict[str, list[Event]] = {}
        self._recordings: list[list[Event]] = []
        self._replay: list[Event] = []
        self._repeated = 0

    def document(self) -> Any:
        first = self._next()
        root = self._value(first, 1) if first.kind != "end" else None
        while (extra := self._next()).kind != "end":
            if extra.kind != "plain" or extra.text:
                raise TreeError("a second document starts here, and a file holds one year's data", extra.offset)
        return root

    def _next(self) -> Event:
        event = self._replay.pop() if self._replay else next(self._events, None) or Event("end", 0)
        if event.kind == "alias":
            self._expand(event)
            return self._next()
        for recording in self._recordings:
            recording.append(event)
        return event

    def _expand(self, alias: Event) -> None:
        if alias.text not in self._anchors:
            raise TreeError(f"*{alias.text[:60]} names no earlier anchor. Put text with * in quotes", alias.offset)
        events = self._anchors[alias.text]
        # Each value is charged at about what it takes written out, with its indentation.
        self._repeated += sum(len(event.text) + 10 for event in events)
        if self._repeated > self._limits.max_bytes:
            reason = f"aliases expand the document past the limit of {self._limits.max_bytes:,} bytes"
            raise TreeError(reason, alias.offset, "too_large")
        self._replay.extend(Event(event.kind, alias.offset, event.text) for event in reversed(events))

    def _value(self, event: Event, depth: int) -> Any:
        if event.anchor:
            self._recordings.append([event])
            value = self._value(event._replace(anchor=None), depth)
            self._anchors[event.anchor] = self._recordings.pop()
            return value
        if event.kind in ("plain", "quoted"):
            return _scalar(event)
        if depth > self._limits.max_depth:
            raise TreeError(f"the data is nested past the limit of {self._limits.max_depth} levels", event.offset)
        return self._map(depth) if event.kind == "map" else self._list(depth)

    def _count(self, entries: int, event: Event) -> None:
        if entries >= self._limits.max_entries:
            raise TreeError(f"a list or map is past the limit of {self._limits.max_entries:,} entries", event.offset)

    def _list(self, depth: int) -> list[Any]:
        entries: list[Any] = []
        while (event := self._next()).kind != "end":
            self._count(len(entries), event)
            entries.append(self._value(event, depth + 1))
        return entries

    def _map(self, depth: int) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        last: tuple[str, Event] | None = None
        while (key := self._next()).kind != "end":
            if key.kind not in ("plain", "quoted"):
                raise TreeError("a field's name must be text. Put text with braces or brackets in quotes", key.offset)
            self._count(len(fields), key)
            self._value(key, depth)
            event = self._next()
            value = self._value(event, depth + 1)
            if last and event.kind == "plain" and not event.text and _continues_number(last[1], key):
                last = last[0], last[1]._replace(text=f"{last[1].text},{key.text}")
                fields[last[0]] = last[1].text
            elif key.kind == "plain" and key.text == "<<":
                merged = _merged(value, key) | merged
            elif key.text in fields:
                raise TreeError(f"'{key.text[:60]}' is given twice. Keep one, or join the two", key.offset)
            else:
                fields[key.text], last = value, (key.text, event)
        return merged | fields


def _continues_number(value: Event, key: Event) -> bool:
    """Between braces YAML splits `1,255,000 t` at its commas, into a value and names without values."""
    adjacent = value.kind == key.kind == "plain" and key.offset == value.offset + len(value.text) + 1
    return adjacent and value.text[-1:].isdigit() and key.text[:1].isdigit() and len(value.text) < 100


def _merged(value: Any, key: Event) -> dict[str, Any]:
    maps = value if isinstance(value, list) else [value]
    if not all(isinstance(entry, dict) for entry in maps):
        raise TreeError("<< can only merge a map or a list of maps", key.offset)
    return {name: field for entry in reversed(maps) for name, field in entry.items()}


def _scalar(event: Event) -> Any:
    if _UNSTORABLE.search(event.text):
        raise TreeError("the text holds a NUL or half of a Unicode character", event.offset)
    if event.kind == "quoted":
        return event.text
    if _INTEGER.fullmatch(event.text):
        return int(event.text)
    return _WORDS.get(event.text.lower(), event.text)
