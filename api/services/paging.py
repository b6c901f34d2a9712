"""Lists in pages. A cursor holds the sort key of the last item, so a late page costs no more than the first."""

import base64
import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any, Generic, TypeVar

from pydantic import ConfigDict, Field
from sqlalchemy import Date, DateTime, Integer, Row, literal, tuple_
from sqlmodel import Session
from sqlmodel.sql.expression import Select, SelectOfScalar

from api.services.errors import Invalid
from api.services.fields import View, safe_line

T = TypeVar("T")
DEFAULT_LIMIT = 50


class Page(View, Generic[T]):
    # To find them, pydantic would parse the source line of whoever first writes `Page[X]`.
    model_config = ConfigDict(use_attribute_docstrings=False)

    items: list[T]
    next_cursor: str | None = Field(
        default=None, description="Pass it as `cursor` for the next page. Null on the last."
    )

    @classmethod
    def model_parametrized_name(cls, params: tuple[Any, ...]) -> str:
        return f"{params[0].__name__}Page"


@dataclass(frozen=True)
class PageRequest:
    cursor: str | None = None
    limit: int = DEFAULT_LIMIT

    def span(self) -> slice:
        """For a list that is worked out in memory, whose cursor is a position in it."""
        start = max(decode_cursor(self.cursor, [int])[0], 0) if self.cursor else 0
        return slice(start, start + self.limit)


def paged(
    session: Session,
    query: SelectOfScalar[Any] | Select[*tuple[Any, ...]],
    page: PageRequest,
    *keys: Any,
    descending: bool = False,
) -> tuple[list[Any], str | None]:
    """One page of a query's rows and the next cursor. `keys` are columns, never null and unique together."""
    if page.cursor:
        values = decode_cursor(page.cursor, [_kind(key) for key in keys])
        last = tuple_(*(literal(value, key.type) for value, key in zip(values, keys, strict=True)))
        query = query.where(tuple_(*keys) < last if descending else tuple_(*keys) > last)
    ordered = query.order_by(*(key.desc() if descending else key for key in keys)).limit(page.limit + 1)
    rows: list[Any] = list(session.exec(ordered))
    if len(rows) <= page.limit:
        return rows, None
    return rows[: page.limit], encode_cursor([_value(rows[page.limit - 1], key) for key in keys])


def cursor_after(span: slice, length: int) -> str | None:
    return encode_cursor([span.stop]) if span.stop < length else None


def encode_cursor(values: Sequence[object]) -> str:
    return base64.urlsafe_b64encode(json.dumps(values, default=str).encode()).decode().rstrip("=")


def decode_cursor(cursor: str, kinds: Sequence[type], path: str = "cursor") -> list[Any]:
    try:
        values = json.loads(base64.urlsafe_b64decode(cursor + "=="))
        if not isinstance(values, list):
            raise TypeError
        return [_parse(value, kind) for value, kind in zip(values, kinds, strict=True)]
    except (ValueError, TypeError, OverflowError, RecursionError):
        raise Invalid.at(path, "bad_cursor", "This is not a cursor that this list gave out.") from None


def _kind(key: Any) -> type:
    stored = getattr(key.type, "impl", key.type)
    kinds = ((DateTime, datetime), (Date, date), (Integer, int))
    return next((kind for column_type, kind in kinds if isinstance(stored, column_type)), str)


def _parse(value: Any, kind: type) -> object:
    if kind is datetime:
        return datetime.fromisoformat(value).astimezone(UTC)
    if kind is date:
        return date.fromisoformat(value)
    if type(value) is not kind or (isinstance(value, int) and abs(value) >= 2**31):
        raise ValueError
    return safe_line(value) if isinstance(value, str) else value


def _value(row: Any, key: Any) -> object:
    if isinstance(row, Row):
        row = next((part for part in row if isinstance(part, getattr(key, "class_", ()))), row)
    return getattr(row, key.key, row)
