"""A form as it was sent: what was typed, and what is wrong with it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import IO, Any, NamedTuple, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError
from starlette.datastructures import FormData, UploadFile

from api.services.errors import Conflict, Fault, Invalid, Stale, Throttled, TooLarge
from api.web.filters import as_text
from domain.findings import Finding
from domain.numbers import DecimalMark, is_ambiguous, parse_number, plain_digits, quoted

Model = TypeVar("Model", bound=BaseModel)
# The key of errors that belong to no single field.
WHOLE_FORM = ""


class Upload(NamedTuple):
    name: str
    file: IO[bytes]
    size: int


def typed_number(text: str, decimal_mark: DecimalMark | None = None) -> Decimal:
    """A number from a form, where 1.500 is as doubtful as 1,500. Raises ValueError."""
    if decimal_mark is None and is_ambiguous(text):
        whole, fraction = plain_digits(text).replace(",", ".").split(".")
        readings = f"{whole}{fraction} or {whole}.{fraction}0"
        raise ValueError(f"{quoted(text)} can be read in two ways. Write {readings}.")
    return parse_number(text, decimal_mark)


class Form:
    """Empty before the form is sent. `errors` and `notes` are by field name, and the macros show them there."""

    def __init__(self, values: FormData | None = None) -> None:
        self.sent = values is not None
        self.values = values or FormData()
        self.errors: dict[str, list[str]] = {}
        self.notes: dict[str, list[Finding]] = {}
        self.labels: dict[str, str] = {}
        self.status = Invalid.status

    def raw(self, name: str) -> str:
        """Exactly what was typed, as a password needs."""
        value = self.values.get(name)
        return value if isinstance(value, str) else ""

    def text(self, name: str) -> str:
        return self.raw(name).replace("\r\n", "\n").strip()

    def texts(self, name: str) -> list[str]:
        return [value.strip() for value in self.values.getlist(name) if isinstance(value, str) and value.strip()]

    def checked(self, name: str) -> bool:
        return self.text(name) == "true"

    def number(self, name: str) -> Decimal | None:
        """None if the field is empty, or unreadable: then it has an error."""
        try:
            return typed_number(self.text(name)) if self.text(name) else None
        except ValueError as error:
            self.error(name, str(error))
            return None

    def uploads(self, name: str) -> list[Upload]:
        files = [value for value in self.values.getlist(name) if isinstance(value, UploadFile)]
        return [Upload(file.filename, file.file, file.size or 0) for file in files if file.filename]

    def upload(self, name: str) -> Upload:
        """The one file that the form needs. Raises Invalid without it."""
        if not (files := self.uploads(name)):
            raise Invalid.at(name, "missing", "Choose a file.")
        return files[0]

    def parse(self, model: type[Model], **given: Any) -> Model:
        """The model from the fields of its names, and `given` values. Raises Invalid if the form has any error.

        An empty field is left out, so that it takes its default or is reported as required.
        """
        typed = {name: self._typed(name, field.annotation) for name, field in model.model_fields.items()}
        try:
            parsed = model.model_validate({name: value for name, value in typed.items() if value != ""} | given)
        except ValidationError as error:
            raise Invalid(
                faults=[fault for fault in Invalid.of(error).faults if fault.path not in self.errors]
                or self._own_faults()
            ) from None
        self.check()
        return parsed

    def _typed(self, name: str, annotation: Any) -> object:
        kinds = {get_origin(kind) or kind for kind in (annotation, *get_args(annotation))}
        ticked = name in self.texts("_checkboxes")
        if kinds & {list, set, frozenset, tuple}:
            return self.texts(name) or ([] if ticked else "")
        if bool in kinds and ticked:
            return self.checked(name)
        return self.raw(name) if "password" in name else self.text(name)

    def error(self, name: str, message: str) -> None:
        if message not in self.errors.setdefault(name, []):
            self.errors[name].append(message)

    def order_errors(self) -> None:
        """As their fields stand on the page, after those that have no field."""
        names = [*(name for name in self.errors if name not in self.labels), *self.labels]
        self.errors = {name: self.errors[name] for name in names if name in self.errors}

    def check(self) -> None:
        """Raise Invalid if an error has been noted."""
        if self.errors:
            raise Invalid(faults=self._own_faults())

    def _own_faults(self) -> list[Fault]:
        return [Fault(name, "invalid", message) for name, messages in self.errors.items() for message in messages]

    @contextmanager
    def catching(self, field: str = WHOLE_FORM) -> Iterator[None]:
        """Turn a refusal that the person can mend into errors of this form. One that names no place goes to `field`."""
        try:
            yield
        except (Invalid, Conflict, Stale, TooLarge, Throttled) as refusal:
            self.status = refusal.status
            for fault in refusal.faults or [Fault(field, refusal.code, refusal.message)]:
                list_name = fault.path.partition("[")[0]
                own = fault.path not in self.values and list_name in self.values
                # A form shows an option's words and not its value, so the values would mean nothing here.
                is_choice = fault.code in ("literal_error", "enum")
                message = "Choose one of the options." if is_choice else fault.message
                self.error(list_name if own else fault.path or field, message)

    def shown(self, name: str, value: object = None) -> str:
        """What a control holds: what was typed, or else its stored value."""
        return self.raw(name) if name in self.values else as_text(value)

    def all_shown(self, name: str, values: Iterable[object] = ()) -> list[str]:
        # A browser sends nothing for an unticked box, so the macros name each group that was on the page.
        return self.texts(name) if name in self.texts("_checkboxes") else [as_text(value) for value in values or ()]
