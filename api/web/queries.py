"""What a page reads from its address, and lists that are typed into one field."""

import re
from collections.abc import Callable, Iterator
from typing import TypeVar
from urllib.parse import urlencode

from fastapi import Response
from starlette.datastructures import FormData

from api.services.paging import Page, PageRequest
from api.web.forms import Form, Model
from api.web.visit import Visit
from domain.numbers import quoted

Item = TypeVar("Item")
_ITEMS_AT_A_TIME = 200


def query_form(visit: Visit, **defaults: str) -> Form:
    """The query as a form. Made the page's `visit.form`, its filters show what was chosen and what is wrong."""
    return Form(FormData([*defaults.items(), *visit.request.query_params.multi_items()]))


def from_query(visit: Visit, model: type[Model]) -> Model:
    """Raises Invalid."""
    return query_form(visit).parse(model)


def address(path: str, **parameters: object) -> str:
    query = urlencode({name: value for name, value in parameters.items() if value not in (None, "")})
    return f"{path}?{query}" if query else path


def typed_list(form: Form, name: str) -> list[str] | None:
    """A CN code may hold spaces, so only commas, semicolons and line breaks set entries apart."""
    return [entry.strip() for entry in re.split(r"[,;\n]", form.text(name)) if entry.strip()] or None


def typed_years(form: Form, name: str) -> list[int] | None:
    words = re.findall(r"[^,;\s]+", form.text(name))
    if wrong := [word for word in words if not re.fullmatch("[0-9]{4}", word)]:
        form.error(name, f"{quoted(wrong[0])} is not a year. Write each year in full, such as 2026, 2027.")
        return None
    return [int(word) for word in words] or None


def every(list_page: Callable[[PageRequest], Page[Item]]) -> Iterator[Item]:
    """All the items of a paged list."""
    cursor = None
    while True:
        page = list_page(PageRequest(cursor, _ITEMS_AT_A_TIME))
        yield from page.items
        if not (cursor := page.next_cursor):
            return


def unlisted(response: Response) -> Response:
    """For a page with a secret in its address or its text: no cache, search engine or other site is to learn it."""
    response.headers.update({"Cache-Control": "no-store", "Referrer-Policy": "no-referrer", "X-Robots-Tag": "noindex"})
    return response
