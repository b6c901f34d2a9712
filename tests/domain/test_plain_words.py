from datetime import date
from typing import Annotated, Literal

import pytest
from pydantic import AwareDatetime, Field, TypeAdapter, ValidationError

from domain.plain_words import plain_words


@pytest.mark.parametrize(
    ("kind", "value", "words"),
    [
        (date, "31/03/2026", "Write a date that exists, as year-month-day, such as 2026-03-31."),
        (date, "2026-02-30", "Write a date that exists, as year-month-day, such as 2026-03-31."),
        (AwareDatetime, "2026-03-31T10:00", "Add the time zone, such as Z for UTC or +03:00."),
        (int, "twelve", "Write a whole number, in digits only."),
        (Annotated[int, Field(ge=2026)], 26, "This must be 2026 or more."),
        (Annotated[int, Field(le=200)], 201, "This must be 200 or less."),
        (Annotated[str, Field(min_length=1)], "", "This cannot be empty."),
        (Annotated[str, Field(min_length=12)], "secret", "Use 12 or more characters."),
        (Annotated[str, Field(max_length=3)], "{four}", "Use at most 3 characters."),
        (Annotated[list[int], Field(max_length=1)], [1, 2], "Give at most 1."),
        (Literal["net", "gross"], "both", "Use 'net' or 'gross'."),
        (bool, "perhaps", "Use true or false."),
        (str, 5, "Text is needed here."),
        (Annotated[int, Field(multiple_of=5)], 7, "This must be a multiple of 5"),
    ],
)
def test_a_bad_value_is_explained_in_plain_words(kind, value, words):
    with pytest.raises(ValidationError) as raised:
        TypeAdapter(kind).validate_python(value)
    assert plain_words(raised.value.errors()[0]) == words
