"""Draw a document as PDF/A. Typst reads the content as JSON, so no text of a user ever becomes its source."""

import json
import re
from datetime import UTC, datetime, time
from functools import cache
from importlib.resources import files
from itertools import pairwise
from typing import Any

import typst

from api.formats import svg
from api.formats.printing import DECIMAL_MARK, cover, day_of, full_title, grouped, printable, status_line, text_of
from domain.documents.model import Block, Diagram, Document, Facts, Figure, Table, Value

# The text is 174 mm wide. An average character is 0.58 of the font size, and a cell's margins are 7 pt.
_PAGE_POINTS = 493
_CHARACTER = 0.58
_CELL_MARGINS = 7
_LONGEST_WORD = 20
# Text is set off from the figures to its left by this many points more.
_INDENT = 7
_STRIP_PIXELS = 840
# Characters of content, about 60 pages. Tags for screen readers make a longer PDF several times as large.
_MOST_TAGGED = 500_000

_UNDRAWN = re.compile(r'the text `"(.*?)"`')
_ESCAPE = re.compile(r"\\u\{([0-9a-f]+)\}")
_UNDRAWN_MARK = {
    "level": "note",
    "label": "Missing characters",
    "text": "No installed font has some characters of this document. Each is shown as [U+ and its Unicode number]. "
    "The HTML, XLSX and JSON have the text in full.",
}


@cache
def _layout() -> bytes:
    return files("templates").joinpath("documents/document.typ").read_bytes()


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts()


def render_pdf(document: Document) -> bytes:
    """PDF/A refuses a character that no font has, where plain PDF would print an empty box without a word."""
    content = _content(document)
    day = day_of(document)
    made = datetime.combine(day, time(), UTC) if day else datetime.now(UTC).replace(microsecond=0)
    try:
        return _compile(content, made, set())
    except typst.TypstError as error:
        undrawn = _undrawn(error)
        if not undrawn:
            raise
    content["marks"].append(_UNDRAWN_MARK)
    try:
        return _compile(content, made, undrawn)
    except typst.TypstError as error:
        # Taking a character out can change how its neighbours are shaped, and so leave another without a glyph.
        return _compile(content, made, undrawn | _undrawn(error))


def _undrawn(error: typst.TypstError) -> set[str]:
    named = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), "".join(_UNDRAWN.findall(error.diagnostic)))
    return {character for character in named if not character.isascii()}


def _compile(content: dict[str, Any], made: datetime, undrawn: set[str]) -> bytes:
    text = json.dumps(content, ensure_ascii=False).translate({ord(c): f"[U+{ord(c):04X}]" for c in undrawn})
    inputs = {"document": printable(text)}
    tagged = len(text) <= _MOST_TAGGED
    return typst.compile(
        _layout(), font_paths=_fonts(), sys_inputs=inputs, pdf_standards="a-2b", timestamp=made, pdf_tags=tagged
    )


def _content(document: Document) -> dict[str, Any]:
    title = full_title(document)
    return {
        "title": document.title,
        "full_title": title,
        "running_title": title if len(title) <= 110 else title[:109] + "…",
        "author": printable(document.operator or ""),
        "basis": document.basis,
        "status": status_line(document),
        "numbers": DECIMAL_MARK,
        "sha256": document.stamp.sha256,
        "cover": cover(document),
        "marks": [mark.model_dump() for mark in document.marks],
        "sections": [
            {
                "title": printable(section.title),
                "points": [
                    {"number": p.number, "title": printable(p.title), "blocks": [_block(block) for block in p.blocks]}
                    for p in section.points
                ],
            }
            for section in document.sections
        ],
    }


def _block(block: Block) -> dict[str, Any]:
    head = {"type": block.type, "title": block.title and printable(block.title)}
    if block.type == "paragraph":
        return head | {"text": printable(block.text), "note": block.note}
    if isinstance(block, Diagram):
        return head | {"strips": svg.draw_in_strips(block, _STRIP_PIXELS)}
    return head | (_facts(block) if isinstance(block, Facts) else _table(block))


def _cell(value: Value) -> dict[str, Any]:
    if isinstance(value, Figure):
        return {"text": grouped(value.value), "unit": value.unit, "missing": False}
    return {"text": text_of(value), "unit": None, "missing": value is None}


def _facts(block: Facts) -> dict[str, Any]:
    return {
        "items": [{"label": printable(fact.label), "value": _cell(fact.value)} for fact in block.items],
        "short": len(block.items) <= 6 and sum(len(text_of(fact.value)) for fact in block.items) < 600,
    }


def _table(block: Table) -> dict[str, Any]:
    texts = [[text_of(row[n]) for row in block.rows] for n in range(len(block.columns))]
    size = 8 if len(block.columns) <= 7 else 7
    numerics = block.numeric_columns()
    indents = [_INDENT * (before and not own) for before, own in pairwise([False, *numerics])]
    room = (_PAGE_POINTS - _CELL_MARGINS * len(texts) - sum(indents)) / (_CHARACTER * size)
    widths = _widths(block, texts, room)
    return {
        "size": size,
        "columns": [
            {
                **column.model_dump(),
                "numeric": numeric,
                "indent": indent,
                "width": width + (_CELL_MARGINS + indent) / (_CHARACTER * size),
                "longest": max(round(width), 4),
            }
            for column, numeric, indent, width in zip(block.columns, numerics, indents, widths, strict=True)
        ],
        "rows": [[_cell(value) for value in row] for row in block.rows],
        "short": len(block.rows) <= 4 and sum(len(text) for column in texts for text in column) < 900,
        # A row stays on one page unless it might not fit on any.
        "tall": any(
            len(text) / width + text.count("\n") > 25
            for column, width in zip(texts, widths, strict=True)
            for text in column
        ),
    }


def _widths(block: Table, texts: list[list[str]], room: float) -> list[float]:
    """Each column's width in characters: its longest word, and a share of the rest by how much more it could use."""
    least, wishes = [], []
    for column, cells in zip(block.columns, texts, strict=True):
        words = [word for text in cells for word in re.split("[ \n]", text)]
        # Headings are bold and units have wide capitals.
        wide = [len(word) * 1.1 for word in column.label.split()] + [len(column.unit or "") * 1.2]
        word = min(max(4, *map(len, words), *wide), _LONGEST_WORD)
        least.append(word)
        wishes.append(max(min(max([len(column.label) * 0.6, *map(len, cells)]), 60) - word, 0.5))
    spare = room - sum(least)
    if spare <= 0:
        return [word * room / sum(least) for word in least]
    even = max(spare - sum(wishes), 0) / len(least)
    share = min(spare / sum(wishes), 1)
    return [word + wish * share + even for word, wish in zip(least, wishes, strict=True)]
