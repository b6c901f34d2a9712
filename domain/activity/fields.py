"""The base classes and simple value types of the activity data.

Forms are drawn from the model's JSON Schema, so each type says there how it is entered (`x-widget`, `x-units`,
`x-refers`), and `field` adds when it is asked (`x-applies`, `x-advanced`).
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer, PlainValidator, WithJsonSchema

from domain.numbers import as_number, fixed, quoted
from domain.reference.cn_codes import parse_cn_code
from domain.reference.countries import parse_country

MAX_TEXT = 10_000
MAX_NAME = 255
_UNSTORABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def field(
    title: str,
    description: str = "",
    *,
    applies: Mapping[str, Sequence[str]] | None = None,
    advanced: bool = False,
    alias: str | None = None,
    default: Any = None,
) -> Any:
    """A field that a draft may leave out. `applies` names the values of a sibling field for which it has a meaning."""
    hints: dict[str, Any] = {"x-advanced": True} if advanced else {}
    if applies:
        hints["x-applies"] = {name: list(values) for name, values in applies.items()}
    return Field(default, title=title, description=description or None, alias=alias, json_schema_extra=hints or None)


def widget(name: str, schema: Mapping[str, Any] | None = None, **hints: Any) -> WithJsonSchema:
    """The JSON Schema of a value type, with the name of the control that edits it."""
    extras = {f"x-{key}": value for key, value in hints.items()}
    return WithJsonSchema({**(schema or {"type": "string"}), "x-widget": name, **extras})


def read_text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float | Decimal | date):
        raise ValueError("Text is needed here.")
    text = (fixed(value) if isinstance(value, Decimal) else str(value)).strip()
    if _UNSTORABLE.search(text):
        raise ValueError("The text holds a control character or a broken letter. Type it again.")
    if len(text) > MAX_TEXT:
        raise ValueError(f"The text is longer than {MAX_TEXT} characters.")
    return text


def read_name(value: object) -> str:
    name = read_text(value)
    if not 0 < len(name) <= MAX_NAME or "\n" in name:
        raise ValueError(f"A name is one line of 1 to {MAX_NAME} characters.")
    return name


def _read_amount(value: object) -> Decimal:
    number = as_number(value)
    if number < 0:
        raise ValueError(f"{fixed(number)} is negative. It must be zero or more.")
    return number


def _read_whole(value: object) -> int:
    number = _read_amount(value)
    if number != number.to_integral_value() or number >= 10**9:
        raise ValueError(f"{quoted(value)} is not a whole number of at most nine digits.")
    return int(number)


def _read_year(value: object) -> int:
    text = read_text(value).removesuffix(".0")
    if re.fullmatch(r"\D*\d{4}\D+\d{2}(\d{2})?", text):
        raise ValueError(f"{quoted(text)} spans two years. The reporting period is the calendar year, such as 2026.")
    if not re.fullmatch(r"(18|19|20|21)[0-9]{2}", text):
        raise ValueError(f"{quoted(text)} is not a year such as 2026.")
    return int(text)


def _read_day(value: object) -> date:
    moment = _read_moment(value)
    return moment.date()


def _read_moment(value: object) -> datetime:
    text = read_text(value)
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise ValueError(f"{quoted(text)} is not a date. Write year-month-day, such as 2026-05-01.") from None
    if not 1800 <= moment.year <= 2199:
        raise ValueError(f"{quoted(text)} is not a date between 1800 and 2199.")
    return moment


def _read_flag(value: object) -> bool:
    answers = {"true": True, "yes": True, "false": False, "no": False}
    if str(value).strip().lower() not in answers:
        raise ValueError(f"{quoted(value)} is neither true nor false.")
    return answers[str(value).strip().lower()]


def _read_country(value: object) -> str:
    # YAML 1.1 reads Norway's NO as false.
    return "NO" if value is False else parse_country(read_text(value))


_NUMBER = {"type": ["string", "number"]}
_AS_TEXT = PlainSerializer(fixed, return_type=str, when_used="json")

Text = Annotated[str, BeforeValidator(read_text), widget("text")]
LongText = Annotated[str, BeforeValidator(read_text), widget("long-text")]
Name = Annotated[str, BeforeValidator(read_name), widget("text")]
FileName = Annotated[str, BeforeValidator(read_name), widget("file")]
Number = Annotated[Decimal, PlainValidator(as_number), _AS_TEXT, widget("number", _NUMBER)]
Amount = Annotated[Decimal, PlainValidator(_read_amount), _AS_TEXT, widget("number", _NUMBER)]
Whole = Annotated[int, BeforeValidator(_read_whole), widget("integer", {"type": "integer", "minimum": 0})]
Year = Annotated[int, BeforeValidator(_read_year), widget("year", {"type": "integer"})]
Day = Annotated[date, BeforeValidator(_read_day), widget("date", {"type": "string", "format": "date"})]
# Without an offset, a moment is in the installation's timezone.
Moment = Annotated[datetime, BeforeValidator(_read_moment), widget("datetime")]
Flag = Annotated[bool, BeforeValidator(_read_flag), widget("flag", {"type": "boolean"})]
Country = Annotated[str, BeforeValidator(_read_country), widget("country")]
CnCode = Annotated[str, BeforeValidator(lambda value: parse_cn_code(read_text(value))), widget("cn-code")]


def refers(*targets: str) -> WithJsonSchema:
    """A reference to an entry of one of these lists, or to one of these reserved ids."""
    return widget("reference", refers=list(targets))


def as_list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


class Part(BaseModel):
    """A block of the activity data. It knows its place in the document, so that findings can name it."""

    model_config = ConfigDict(extra="forbid", defer_build=True)
    __slots__ = ("_place",)

    @property
    def path(self) -> str:
        return str(getattr(self, "_place", ""))

    def at(self, name: str) -> str:
        """The path of one of its fields."""
        return f"{self.path}.{name}" if self.path else name

    def place(self, path: str) -> None:
        object.__setattr__(self, "_place", path)
        for name, value in self.stated():
            if isinstance(value, Part):
                value.place(self.at(name))
            elif isinstance(value, list):
                for index, entry in enumerate(value):
                    if isinstance(entry, Part):
                        entry.place(f"{self.at(name)}[{index}]")

    def stated(self) -> Iterator[tuple[str, object]]:
        """The fields that the document states, under the names they have there."""
        for name, value in self.__dict__.items():
            if name in self.model_fields_set and value is not None:
                yield name.removesuffix("_"), value

    def parts(self) -> Iterator["Part"]:
        """This block and every block within it."""
        yield self
        for _, value in self.stated():
            for entry in value if isinstance(value, list) else [value]:
                if isinstance(entry, Part):
                    yield from entry.parts()


class Entry(Part):
    """An entry of a list."""

    id: Name | None = field("Short name", "Other entries refer to this one by it. It is unique in the report.")
    name: Text | None = field("Name", "As it should stand in the documents, in English.")

    @property
    def key(self) -> str:
        """Its id, or its path if it has none."""
        return self.id or self.path

    @property
    def label(self) -> str:
        return self.name or self.key
