"""Numbers in a table, with the decimal mark settled by the whole column."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

from api.formats.rows import ErrorCell, SheetNumber
from api.formats.xlsx_rows import NO_RESULT
from domain.numbers import (
    AmbiguousNumber,
    DecimalMark,
    decimal_mark_of,
    is_ambiguous,
    parse_number,
    plain_digits,
    quoted,
)

# A year of minute readings has a million cells, so runs of ordinary ones are recognised in one go.
_ORDINARY = {mark: re.compile(rf"(?:[0-9]{{0,14}}+(?:(?<=[0-9])[{mark}][0-9]{{1,16}}+)?+\n)*+") for mark in ".,"}
_FRACTIONS = {mark: re.compile(rf"(?m)^(?:0|[0-9]{{4,}})[{mark}]|[{mark}](?![0-9]{{3}}$)") for mark in ".,"}


def _lines(texts: Sequence[str]) -> str:
    joined = "\n".join(texts) + "\n"
    return joined if joined.count("\n") == len(texts) else "?"


class NumberColumn:
    """Reads the numbers of one column. `1,500` and `1.500` need another cell, or `fallback`, to show the mark."""

    def __init__(self, texts: Iterable[str] = (), fallback: DecimalMark | None = None) -> None:
        self.fallback = fallback
        self.marks: set[DecimalMark] = set()
        self.observe(list(texts))

    @property
    def decimal_mark(self) -> DecimalMark | None:
        if not self.marks:
            return self.fallback
        return next(iter(self.marks)) if len(self.marks) == 1 else None

    def observe(self, texts: Sequence[str]) -> None:
        """Take more of the column into account."""
        typed = texts if set(map(type, texts)) == {str} else [text for text in texts if type(text) is str]
        lines = _lines(typed)
        mark: DecimalMark = "," if "," in lines else "."
        if not _ORDINARY[mark].fullmatch(lines):
            self.marks.update(shown for text in set(typed) if (shown := decimal_mark_of([text.strip("'")])))
        elif mark not in self.marks and _FRACTIONS[mark].search(lines):
            self.marks.add(mark)

    def read(self, text: str) -> Decimal:
        """The cell's number. Raises ValueError saying why it has none."""
        if isinstance(text, ErrorCell):
            fault = "a formula without a saved result" if text == NO_RESULT else f"the error {text}"
            raise ValueError(f"the cell holds {fault}. Correct or recalculate it, and save the file again.")
        if isinstance(text, SheetNumber):
            return parse_number(str(text), ".")
        text = text.strip("'")
        if self.decimal_mark is None and is_ambiguous(text):
            whole, fraction = re.split("[.,]", plain_digits(text))
            short = f"{whole}.{fraction}".rstrip("0").rstrip(".")
            raise AmbiguousNumber(
                f"{quoted(text)} is ambiguous: it can mean {whole}{fraction} or {short}, and the rest of the column"
                " does not tell which. Save the numbers without thousands separators, or with a fourth decimal."
            )
        return parse_number(text, self.decimal_mark)

    def read_ordinary(self, texts: Sequence[str]) -> list[Decimal | None] | None:
        """Many cells at once, if all are unsigned digits with the column's mark or empty. None sends them to `read`."""
        lines = _lines(texts)
        mark = self.decimal_mark or "."
        if not _ORDINARY[mark].fullmatch(lines):
            return None
        if self.decimal_mark is None and "." in lines and any(type(text) is str and "." in text for text in texts):
            return None
        return [Decimal(text) if text else None for text in lines.replace(",", ".").split("\n")[:-1]]
