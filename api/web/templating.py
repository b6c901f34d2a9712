"""The Jinja environment of the pages."""

import hashlib
import re
from contextvars import ContextVar
from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from api.web.filters import ACCREDITATION_SCOPES, FILTERS, countries
from api.web.navigation import navigation

# The macros are compiled once and shared by all threads, so they find the page being drawn through this variable.
_visit: ContextVar[Any] = ContextVar("visit")


def draw(visit: Any, template: str, context: dict[str, Any]) -> str:
    token = _visit.set(visit)
    context = context | {"template": template}
    try:
        page = _environment().get_template(f"pages/{template}")
        if visit.form.errors:
            # The error summary stands above the fields that it links to. A first pass finds which the page has.
            page.render(context)
            visit.form.order_errors()
        return page.render(context)
    finally:
        _visit.reset(token)


def field_id(name: str) -> str:
    return "field-" + re.sub(r"[^\w-]+", "-", name).strip("-")


@cache
def _static(name: str) -> str:
    """The address of a static file. It changes with the content, so that browsers can keep the file."""
    digest = hashlib.sha256(files("templates").joinpath("static", name).read_bytes()).hexdigest()
    return f"/static/{name}?v={digest[:10]}"


def _labelled(name: str, label: str) -> str:
    _visit.get().form.labels.setdefault(name, label)
    return label


def _error_link(name: str, message: str) -> str:
    label = _visit.get().form.labels.get(name)
    if label is None:
        return message
    text = message if label.lower() in message.lower() else f"{label}{'' if label.endswith('?') else ':'} {message}"
    return Markup('<a href="#{}">{}</a>').format(field_id(name), text)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("templates", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters.update(FILTERS)
    environment.tests["containing"] = lambda items, item: item in items
    environment.globals.update(
        page=_visit.get,
        static=_static,
        navigation=navigation,
        countries=countries,
        ACCREDITATION_SCOPES=ACCREDITATION_SCOPES,
        field_id=field_id,
        labelled=_labelled,
        error_link=_error_link,
    )
    environment.globals["f"] = environment.get_template("pages/macros/forms.html").module
    environment.globals["ui"] = environment.get_template("pages/macros/ui.html").module
    return environment
