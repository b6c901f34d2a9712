"""The bases of what services take and give, and text that is safe to store and print."""

import re
import unicodedata
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, StringConstraints
from pydantic_core import PydanticCustomError

# Control characters, halves of surrogate pairs, and the overrides that make text read backwards.
_UNSAFE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\u202d\u202e\ufffe\uffff]")
_LINE_BREAK = re.compile("[\r\n\u2028\u2029]")


class Input(BaseModel):
    """What a caller sends. A misspelt field is refused, so that it is not silently lost."""

    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)


class View(BaseModel):
    """What a caller gets back."""

    model_config = ConfigDict(from_attributes=True, use_attribute_docstrings=True)


def safe_text(text: str) -> str:
    if found := _UNSAFE.search(text):
        code = f"U+{ord(found.group()):04X}"
        raise PydanticCustomError("unsafe_character", "Remove the invisible character {code}.", {"code": code})
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n"))


def safe_line(text: str) -> str:
    if _LINE_BREAK.search(text):
        raise PydanticCustomError("line_break", "Write this on one line.")
    return safe_text(text.replace("\t", " "))


Id = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=100), AfterValidator(safe_line)]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200), AfterValidator(safe_line)]
Line = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=500), AfterValidator(safe_line)]
Text = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=10_000), AfterValidator(safe_text)
]
