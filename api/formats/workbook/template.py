"""Recognise the template and find its sheets, whatever their tabs are called."""

import re
from dataclasses import dataclass

from api.formats.tables import TableError
from api.formats.workbook.cells import Book, Tab

VERSIONS = {"2024-06-05": "2.1", "2024-12-13": "2.1.1"}
_KIND = "CBAM communication SEE Version 2"
_MOST_TABS_SEARCHED = 30
_NOT_THE_TEMPLATE = "this is not the Commission's CBAM communication template for installations (version 2.1 or 2.1.1)"

# Labels that the template holds as constants, so that they are there even if no formula's result was saved. They
# stand at both ends of each table, so an inserted or deleted row or column moves one of them.
_LANDMARKS = {
    "A_InstData": {"D19": "i.", "D32": "xiv.", "D83": "P1", "D92": "P10", "D102": "PP1", "D121": "PP20"},
    "B_EmInst": {"C17": "1", "C91": "75", "C98": "1", "C107": "10", "C113": "1", "C122": "10"},
    "D_Processes": {"C11": "1", "D15": "(a)", "D54": "(g)", "D639": "(g)"},
    "E_PurchPrec": {"C14": "1", "D49": "i.", "D885": "i."},
    "Summary_Products": {"C10": "1", "C109": "100"},
    "C_Emissions&Energy": {"C6": "C.", "D26": "ii."},
    "VersionDocumentation": {"A1": "Info for automatic Version detection"},
}
# The last heading of the wide tables, which a column inserted among the inputs would move.
_HEADINGS = {"B_EmInst": ("AT13", "Collection efficiency"), "Summary_Products": ("AK8", "% N in other")}


@dataclass(frozen=True)
class Template:
    installation: Tab
    emissions: Tab
    processes: Tab
    precursors: Tab
    products: Tab
    totals: Tab | None
    version: str | None

    @property
    def tabs(self) -> list[Tab]:
        required = [self.installation, self.emissions, self.processes, self.precursors, self.products]
        return [*required, self.totals] if self.totals else required


def recognise(book: Book) -> Template:
    """Raises TableError if this is another workbook, or if the template's cells have been moved."""
    about = _find(book, "VersionDocumentation")
    if about and about.shown("B2") not in ("", _KIND):
        raise TableError(book.name, f"{_NOT_THE_TEMPLATE}, but '{about.shown('B2')}'")
    found = {name: _find(book, name) for name in list(_LANDMARKS)[:5]}
    tabs = [tab for tab in found.values() if tab]
    if not tabs and not any(_named(book, name) for name in found):
        raise TableError(book.name, f"{_NOT_THE_TEMPLATE}. It has none of the template's sheets, such as A_InstData")
    for name, tab in found.items():
        if tab is None:
            raise TableError(book.name, _why_missing(book, name))
    installation, emissions, processes, precursors, products = tabs
    version = VERSIONS.get(about.shown("B3")[:10]) if about else None
    return Template(
        installation, emissions, processes, precursors, products, _find(book, "C_Emissions&Energy"), version
    )


def _named(book: Book, name: str) -> Tab | None:
    return next((tab for tab in book.tabs if _letters(tab.title) == _letters(name)), None)


def _letters(title: str) -> str:
    return re.sub(r"[\W_]", "", title).casefold()


def _find(book: Book, name: str) -> Tab | None:
    if named := _named(book, name):
        return None if _moved(named, name) else named
    known = {_letters(title) for title in _LANDMARKS}
    others = [tab for tab in book.tabs[:_MOST_TABS_SEARCHED] if _letters(tab.title) not in known]
    fitting = [tab for tab in others if _fits(tab, name)]
    if len(fitting) > 1:
        titles = " and ".join(f"'{tab.title}'" for tab in fitting[:2])
        raise TableError(book.name, f"both {titles} could be the sheet {name}. Give the right one that name")
    return fitting[0] if fitting else None


def _fits(tab: Tab, name: str) -> bool:
    try:
        return not _moved(tab, name)
    except TableError:
        # A tab of the user's own, too large or too odd to read, is not one of the template's.
        return False


def _moved(tab: Tab, name: str) -> tuple[str, str] | None:
    """The first landmark that is not in its place."""
    for address, label in _LANDMARKS[name].items():
        if tab.shown(address) != label:
            return address, label
    if name in _HEADINGS:
        address, heading = _HEADINGS[name]
        if tab.shown(address) and not tab.shown(address).startswith(heading):
            return address, heading
    return None


def _why_missing(book: Book, name: str) -> str:
    tab = _named(book, name)
    moved = _moved(tab, name) if tab else None
    if tab is None or moved is None:
        return f"the template's sheet {name} is missing"
    return (
        f"{tab.place(moved[0])} should read '{moved[1]}'. Rows or columns have been inserted or deleted, or this is "
        "another version than 2.1 or 2.1.1. Copy the inputs into an unchanged template"
    )
