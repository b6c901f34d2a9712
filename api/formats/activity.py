"""Activity data in YAML or JSON, as people and programs save it."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any

import yaml

from api.formats.activity_tree import ActivityLimits, TreeBuilder, TreeError, json_events, yaml_events
from api.formats.encodings import declared_encoding, foreign_kind, is_utf8

__all__ = ["ActivityFileError", "ActivityLimits", "dump_activity", "load_activity"]

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")
# Pasted text has no-break spaces where YAML needs plain ones: in the indentation and after a field's name.
_INDENT = re.compile("^[ \t\u00a0\u3000]*+(-[ \u00a0]++)?(\\w++:\u00a0)?", re.MULTILINE)
_JSON_EXTRAS = [
    re.compile(rf'("(?:[^"\\]++|\\.)*+"?)|{extra}', re.DOTALL)
    for extra in (r"//[^\n]*|/\*.*?(?:\*/|\Z)", r"(?<![,\[{]),(?=\s*+[\]}])")
]
_HINTS = {
    "mapping values are not allowed": "check this line's indentation, and put text that holds ': ' in quotes",
    "cannot start any token": "put text that starts with %, @ or ` in quotes, and indent with spaces",
    "expected key": "check that this line is indented like the other fields of its entry",
    "expected '-' indicator": "check that this line is indented like the other entries of its list",
    "expected ':'": "write each field as 'name: value', with a space after the colon",
    "end of stream": "a quote or bracket is not closed",
}


class ActivityFileError(ValueError):
    """A document that cannot be read. `code` is `too_large` or `unreadable`; lines and columns count from 1."""

    def __init__(
        self, name: str, reason: str, code: str = "unreadable", line: int | None = None, column: int | None = None
    ) -> None:
        super().__init__(name, reason, code, line, column)
        self.name, self.reason, self.code, self.line, self.column = name, reason, code, line, column

    def __str__(self) -> str:
        place = f", line {self.line}, column {self.column}" if self.line else ""
        return f"{self.name}{place}: {self.reason}."


def load_activity(content: bytes, name: str = "activity data", limits: ActivityLimits | None = None) -> dict[str, Any]:
    """The document as JSON-serialisable data. Decimals, dates and codes stay the text that was written."""
    limits = limits or ActivityLimits()
    if len(content) > limits.max_bytes:
        raise ActivityFileError(name, f"it is larger than the limit of {limits.max_bytes:,} bytes", "too_large")
    if kind := foreign_kind(content[:512]):
        raise ActivityFileError(name, f"this is {kind}, not activity data in YAML or JSON")
    encoding = declared_encoding(content[:512]) or ("utf-8" if is_utf8([content]) else None)
    text = _decoded(content, encoding or "latin-1", name)
    try:
        document = _parsed(text, name, limits)
        if encoding is None:
            _require_ascii(document, text)
    except TreeError as error:
        line, column = text.count("\n", 0, error.offset) + 1, error.offset - text.rfind("\n", 0, error.offset)
        raise ActivityFileError(name, error.reason, error.code, line, column) from None
    if not isinstance(document, dict):
        found = "it is empty" if document is None else "it is not a map of fields"
        raise ActivityFileError(name, f"{found}. Activity data starts like 'format: 1', then 'year: 2026'")
    return document


def _decoded(content: bytes, encoding: str, name: str) -> str:
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        raise ActivityFileError(name, f"it is damaged at byte {error.start:,}. Save it again as UTF-8") from None
    text = re.sub("\r++\n?", lambda ends: "\n" if ends[0][-1] == "\n" else "\n" * len(ends[0]), text)
    # Text copied from a chat or a manual comes with its Markdown fence.
    return re.sub(r"\A\s*+```\w*$|^```\s*+\Z", "", text.lstrip("\ufeff").rstrip("\x1a\x00"), flags=re.MULTILINE)


def _require_ascii(document: Any, text: str) -> None:
    """The code page of a file that is not Unicode cannot be known, so it must not matter: comments and `Nm³` only."""
    if doubtful := re.search(r"[^\x00-\x7f\xa0°²³]", json.dumps(document, ensure_ascii=False)):
        reason = "the file is not UTF-8, so this letter could be misread. Save the file as UTF-8"
        raise TreeError(reason, max(text.find(doubtful[0]), 0))


def _parsed(text: str, name: str, limits: ActivityLimits) -> Any:
    if control := _CONTROL.search(text):
        raise TreeError(f"the control character U+{ord(control[0]):04X} is not allowed", control.start())
    if not text.lstrip().startswith(("{", "[", "//", "/*")):
        return _from_yaml(text, limits)
    try:
        return _from_json(text, limits)
    except json.JSONDecodeError as error:
        if not name.lower().endswith(".json") and not re.match(r'\s*[\[{]\s*"', text):
            return _from_yaml(text, limits)
        raise TreeError(f"this is not valid JSON ({error.msg.removesuffix(' at')})", error.pos) from None


def _from_json(text: str, limits: ActivityLimits) -> Any:
    # Blanks take the place of comments and trailing commas, so that offsets stay true.
    for extra in _JSON_EXTRAS:
        text = extra.sub(lambda match: match[1] or " " * len(match[0]), text)
    # Nesting too deep for the JSON parser is far past the limit, which the builder reports with its place.
    with suppress(RecursionError):
        json.loads(text, parse_int=str, parse_float=str, parse_constant=str, strict=False)
    return TreeBuilder(json_events(text), limits).document()


def _from_yaml(text: str, limits: ActivityLimits) -> Any:
    text = _INDENT.sub(lambda indent: re.sub("[\u00a0\u3000]", " ", indent[0]), text)
    try:
        return TreeBuilder(yaml_events(text), limits).document()
    except yaml.MarkedYAMLError as error:
        if (document := _with_tabs_as_spaces(text, limits)) is not None:
            return document
        problem = error.problem or "it cannot be read"
        hint = next((f": {hint}" for words, hint in _HINTS.items() if words in problem), "")
        opened = error.context_mark and ("expected ':'" in problem or "end of stream" in problem)
        mark = error.context_mark if opened else error.problem_mark
        raise TreeError(f"this is not valid YAML ({problem}){hint}", mark.index if mark else 0) from None
    except (yaml.YAMLError, UnicodeError):
        unprintable = yaml.reader.Reader.NON_PRINTABLE.search(text)
        raise TreeError("this character is not allowed", unprintable.start() if unprintable else 0) from None


def _with_tabs_as_spaces(text: str, limits: ActivityLimits) -> Any:
    """YAML forbids tabs as indentation. They are accepted where every usual tab width that parses means the same."""
    if not re.search(r"^ *\t", text, re.MULTILINE):
        return None
    documents = []
    for width in (2, 4, 8):
        with suppress(yaml.YAMLError, TreeError, UnicodeError):
            documents.append(TreeBuilder(yaml_events(_expanded(text, width)), limits).document())
    return documents[0] if documents and all(document == documents[0] for document in documents) else None


def _expanded(text: str, width: int) -> str:
    return re.sub(r"(?m)^[ \t]*(-[ \t]+)*", lambda indent: indent[0].expandtabs(width), text)


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True

    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, indentless=False)


def _represent_text(dumper: _Dumper, text: str) -> yaml.ScalarNode:
    style = "|" if "\n" in text else None
    if re.search("[\x85\u2028\u2029\u00a0\u3000]|\n[\t ]", text) or text.lower() in ("null", "true", "false"):
        style = '"'
    return dumper.represent_scalar("tag:yaml.org,2002:str", text, style)


def _represent_list(dumper: _Dumper, entries: list[Any]) -> yaml.SequenceNode:
    short = not any(isinstance(entry, dict | list) for entry in entries) and len(str(entries)) < 80
    return dumper.represent_sequence("tag:yaml.org,2002:seq", entries, flow_style=short)


_Dumper.add_representer(str, _represent_text)
_Dumper.add_representer(list, _represent_list)
_Dumper.add_representer(Decimal, lambda dumper, number: _represent_text(dumper, f"{number:f}"))


def dump_activity(document: Mapping[str, Any]) -> str:
    """YAML that `load_activity` reads back unchanged, in the document's order, with a blank line above each block."""
    parts: list[str] = []
    for field, value in document.items():
        part = yaml.dump({field: value}, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=10_000)
        gap = parts and isinstance(value, dict | list) and value
        parts.append(f"\n{part}" if gap else part)
    if any(part.endswith("\n...\n") for part in parts):
        return yaml.dump(dict(document), Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=10_000)
    return "".join(parts) or "{}\n"
