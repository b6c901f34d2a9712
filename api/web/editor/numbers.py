"""Numbers between a form, where the decimal mark is the person's, and the document, where it is the dot."""

from dataclasses import dataclass, field

from domain.numbers import DecimalMark, decimal_mark_of, fixed, is_ambiguous, parse_number, plain_digits


def as_mark(text: str) -> DecimalMark | None:
    return "." if text == "dot" else "," if text == "comma" else None


@dataclass
class Numbers:
    """Shows and reads the numbers of one form."""

    habit: DecimalMark | None = None
    """The mark that the person is known to use. Stored numbers are shown with it."""
    mark: DecimalMark | None = None
    shown: dict[str, str] = field(default_factory=dict)
    typed: list[str] = field(default_factory=list)
    doubtful: list[str] = field(default_factory=list)

    def show(self, stored: str) -> str:
        text = stored.replace(".", self.habit or ".")
        self.shown[text] = stored
        return text

    def read(self, text: str) -> str:
        """Raises ValueError. A number that can be read in two ways is noted in `doubtful` until `mark` is settled."""
        if text in self.shown:
            return self.shown[text]
        self.typed.append(text)
        if self.mark is None and is_ambiguous(text):
            self.doubtful.append(plain_digits(text))
        return fixed(parse_number(text, self.mark or "."))

    def settle(self, answer: DecimalMark | None) -> None:
        """After a first reading: take the person's answer, or else what their habit and other numbers agree on."""
        signs = {self.habit, decimal_mark_of(self.typed)} - {None}
        self.mark = answer or (signs.pop() if len(signs) == 1 else None)
        self.doubtful.clear()
