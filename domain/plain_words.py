"""Pydantic's errors in words for people, the same in forms, files and the API.

No message quotes the value that was sent: it may be a password.
"""

from collections.abc import Mapping
from typing import Any

_BY_KINDS = {
    ("missing",): "This is required.",
    ("extra_forbidden",): "Unknown field.",
    ("string_type", "string_unicode", "bytes_type"): "Text is needed here.",
    ("string_pattern_mismatch",): "This is not written in the form that is needed.",
    ("string_too_short",): "Use {min_length} or more characters.",
    ("string_too_long",): "Use at most {max_length} characters.",
    ("too_short",): "Give at least {min_length}.",
    ("too_long",): "Give at most {max_length}.",
    ("int_type", "int_parsing", "int_from_float"): "Write a whole number, in digits only.",
    ("int_parsing_size",): "This number is too large.",
    (
        "float_type",
        "float_parsing",
        "decimal_type",
        "decimal_parsing",
        "finite_number",
    ): "Write a number, such as 12.5.",
    ("greater_than",): "This must be more than {gt}.",
    ("greater_than_equal",): "This must be {ge} or more.",
    ("less_than",): "This must be less than {lt}.",
    ("less_than_equal",): "This must be {le} or less.",
    ("bool_type", "bool_parsing"): "Use true or false.",
    ("date_type", "date_parsing", "date_from_datetime_parsing", "date_from_datetime_inexact"): (
        "Write a date that exists, as year-month-day, such as 2026-03-31."
    ),
    ("datetime_type", "datetime_parsing", "datetime_from_date_parsing"): (
        "Write a date and time that exist, such as 2026-03-31T14:00:00Z."
    ),
    ("timezone_aware",): "Add the time zone, such as Z for UTC or +03:00.",
    ("literal_error", "enum"): "Use {expected}.",
    ("list_type", "tuple_type", "set_type", "frozen_set_type"): "A list is needed here.",
    ("dict_type",): "A map of names to values is needed here.",
    ("model_type", "model_attributes_type", "dataclass_type"): "A block of fields is needed here.",
    ("url_type", "url_parsing", "url_scheme"): "Write a full web address, such as https://example.org.",
    ("json_invalid",): "This is not valid JSON: {error}.",
}
_WORDS = {kind: words for kinds, words in _BY_KINDS.items() for kind in kinds}


def plain_words(error: Mapping[str, Any]) -> str:
    """What is wrong with a value, from one entry of `ValidationError.errors()`."""
    kind, context = error["type"], error.get("ctx", {})
    if kind == "string_too_short" and context["min_length"] == 1:
        return "This cannot be empty."
    if kind in _WORDS:
        return _WORDS[kind].format_map(context)
    return str(error["msg"]).removeprefix("Value error, ").replace("Input should", "This must")
