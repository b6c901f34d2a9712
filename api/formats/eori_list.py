"""A list of EORIs as people paste it: from an e-mail, or from a spreadsheet with names beside them."""

import csv
import re
import unicodedata
from dataclasses import dataclass, field

from domain.activity.electricity import read_eori
from domain.numbers import quoted

# Stricter than the rule for an EORI, so that a name such as "Acme 2000" or a postcode is never taken for one.
_LOOKS_LIKE_ONE = re.compile(r"[A-Z]{2}(?=(?:[A-Z]*[0-9]){5})[A-Z0-9]{6,15}")
_SEVERAL = re.compile(r"(?:[A-Za-z]{2}[A-Za-z0-9]{6,15}\s+)+[A-Za-z]{2}[A-Za-z0-9]{6,15}")
_INVISIBLE = dict.fromkeys([0xFEFF, 0x200B, 0x200E, 0x200F, 0x1A])
_MAX_LABEL = 200


@dataclass
class EoriList:
    """Each EORI once, with the name that stood beside it. A fault is a line's number and what is wrong with it."""

    labels: dict[str, str | None] = field(default_factory=dict)
    faults: list[tuple[int, str]] = field(default_factory=list)


def read_eori_list(text: str) -> EoriList:
    """Only the column headed EORI counts where there is one, because a VAT number looks just like an EORI."""
    found = EoriList()
    lines = list(enumerate(text.translate(_INVISIBLE).splitlines(), 1))
    lines = [(number, line) for number, line in lines if not line.lower().startswith(("sep=", "```"))]
    headed = next(filter(None, (_separator(line) for _, line in lines if "eori" in line.lower())), None)
    rows = [(number, _cells(line, headed or _separator(line) or ",")) for number, line in lines]
    rows = [(number, cells) for number, cells in rows if any(cells)]
    header, column = _header(rows)
    for number, cells in rows[header:]:
        try:
            found.labels |= _in_column(cells, column) if column is not None else _anywhere(cells)
        except ValueError as error:
            found.faults.append((number, str(error)))
    return found


def _separator(line: str) -> str | None:
    return next((mark for mark in "\t;|,；，、" if mark in re.sub(r'"[^"]*"', "", line)), None)


def _cells(line: str, separator: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        cells = [line]
    return [" ".join(cell.split()) for cell in cells]


def _header(rows: list[tuple[int, list[str]]]) -> tuple[int, int | None]:
    """How many rows come before the EORIs, and their column if it has a heading."""
    header: tuple[int, int | None] = (0, None)
    for index, (_, cells) in enumerate(rows):
        if any(map(_eoris, cells)):
            break
        columns = [n for n, cell in enumerate(cells) if "eori" in cell.lower()]
        if columns:
            header = (index + 1, columns[0] if sum(map(bool, cells)) > 1 else None)
    return header


def _eoris(cell: str) -> list[str]:
    cell = unicodedata.normalize("NFKC", cell)
    if _SEVERAL.fullmatch(cell) and all(_LOOKS_LIKE_ONE.fullmatch(word) for word in cell.upper().split()):
        return cell.upper().split()
    joined = re.sub(r"[\s.-]", "", cell).upper()
    # In an EORI that is written with spaces, no word has more letters than the country's prefix and a register's.
    is_words = " " in cell and re.search(r"[^\W\d]{4}", cell)
    return [joined] if _LOOKS_LIKE_ONE.fullmatch(joined) and not is_words else []


def _in_column(cells: list[str], column: int) -> dict[str, str | None]:
    cell = unicodedata.normalize("NFKC", cells[column]) if column < len(cells) else ""
    if not re.search("[0-9]", cell):
        raise ValueError(f"Column {column + 1} should hold an EORI, and holds {quoted(cell) if cell else 'nothing'}.")
    return {read_eori(cell): _label([other for n, other in enumerate(cells) if n != column and not _eoris(other)])}


def _anywhere(cells: list[str]) -> dict[str, str | None]:
    eoris = [read_eori(eori) for cell in cells for eori in _eoris(cell)]
    others = [cell for cell in cells if cell and not _eoris(cell)]
    if not eoris:
        raise ValueError(f"{quoted(', '.join(others))} is not an EORI. Put a tab or a comma before a name beside one.")
    if len(eoris) > 1 and others:
        raise ValueError(f"{quoted(others[0])} is not an EORI. If these are columns, head the one to use with EORI.")
    return dict.fromkeys(eoris, _label(others))


def _label(cells: list[str]) -> str | None:
    name = next((cell for cell in cells if any(map(str.isalpha, cell))), "")
    return "".join(filter(str.isprintable, name))[:_MAX_LABEL] or None
