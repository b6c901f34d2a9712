"""Draw a document as one HTML file that loads nothing and runs nothing."""

import base64
import hashlib
from functools import cache
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from api.formats import printing, svg
from domain.documents.model import Document, Figure


@cache
def _stylesheet() -> str:
    return files("templates").joinpath("documents/document.css").read_text(encoding="utf-8")


@cache
def content_security_policy() -> str:
    """Allows the file's own stylesheet, by its hash, and nothing else."""
    digest = base64.b64encode(hashlib.sha256(_stylesheet().encode()).digest()).decode()
    return f"default-src 'none'; style-src 'sha256-{digest}'; base-uri 'none'; form-action 'none'"


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("templates", "documents"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["grouped"] = printing.grouped
    environment.filters["svg"] = lambda diagram: Markup(svg.draw(diagram))
    environment.tests["figure"] = lambda value: isinstance(value, Figure)
    return environment


def render_html(document: Document) -> bytes:
    page = _environment().get_template("document.html")
    text = page.render(
        document=document, printing=printing, stylesheet=Markup(_stylesheet()), policy=content_security_policy()
    )
    return printing.printable(text).encode()
