"""A person who uses the pages without a browser, and so without JavaScript."""

import re
from dataclasses import dataclass, field
from html import unescape
from html.parser import HTMLParser

from starlette.testclient import TestClient

_UNSENT = ("radio", "checkbox", "file")


def routes_of(routers):
    """Their routes, with those of the routers that they include."""
    for router in routers:
        for route in router.routes:
            yield from routes_of([route.original_router]) if hasattr(route, "original_router") else [route]


def text_of(response):
    """What a page's main part says, with single spaces."""
    main = re.search(r"<main.*</main>", response.text, re.DOTALL)
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", main[0] if main else response.text)).split())


def errors_of(response):
    """The lines of the error summary."""
    summary = re.search(r'class="error-summary".*?</ul>', response.text, re.DOTALL)
    lines = re.findall(r"<li>(.*?)</li>", summary[0], re.DOTALL) if summary else []
    return [unescape(re.sub(r"<[^>]*>", "", line)) for line in lines]


@dataclass
class HtmlForm:
    action: str
    method: str
    values: dict = field(default_factory=dict)
    names: set = field(default_factory=set)
    buttons: dict = field(default_factory=dict)


class _Forms(HTMLParser):
    """Collects what a browser would send from each form."""

    def __init__(self):
        super().__init__()
        self.forms, self.form, self.open, self.text = [], None, {}, ""

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        name = attributes.get("name")
        if tag == "form":
            self.form = HtmlForm(attributes.get("action", ""), attributes.get("method", "get"))
            self.forms.append(self.form)
        elif self.form is None:
            return
        self.form.names.add(name)
        if tag in ("select", "textarea", "button"):
            self.open, self.text = attributes, ""
        elif tag == "option" and self.open.get("name"):
            if "selected" in attributes or self.open["name"] not in self.form.values:
                self.form.values[self.open["name"]] = [attributes.get("value", "")]
        elif tag == "input" and name and (attributes.get("type") not in _UNSENT or "checked" in attributes):
            self.form.values.setdefault(name, []).append(attributes.get("value", ""))

    def handle_data(self, data):
        self.text += data

    def handle_endtag(self, tag):
        if tag == "form":
            self.form = None
        elif self.form and tag == "textarea":
            self.form.values[self.open["name"]] = [self.text.removeprefix("\n")]
        elif self.form and tag == "button":
            self.form.buttons.setdefault(" ".join(self.text.split()), self.open)
        if tag in ("select", "textarea", "button"):
            self.open = {}


def form_of(page, button):
    """The form that has a button with this text."""
    parser = _Forms()
    parser.feed(page.text)
    found = [form for form in parser.forms if button in form.buttons]
    assert found, f"No button {button!r} on {page.url} ({page.status_code}): {text_of(page)[:600]}"
    return found[0]


class Visitor(TestClient):
    """Keeps cookies and follows redirects."""

    def __init__(self, app):
        super().__init__(app, base_url=app.state.portal.settings.base_url)

    def submit(self, page, button, values=None, files=None):
        """Fill in `values` on a page (a path or a response), leave the rest as it is, and press the button."""
        page = self.get(page) if isinstance(page, str) else page
        form = form_of(page, button)
        missing = {*(values or ()), *(files or ())} - form.names
        assert not missing, f"The form has no fields {missing}, only {sorted(filter(None, form.names))}"
        pressed = form.buttons[button]
        data = form.values | (values or {}) | ({pressed["name"]: pressed.get("value", "")} if "name" in pressed else {})
        target = page.url.join(pressed.get("formaction", form.action))
        return self.post(target, data=data, files=files) if form.method == "post" else self.get(target, params=data)

    def post_form(self, path, values=None, files=None):
        """POST with a good CSRF token, whether or not a page offers this."""
        token = re.search(r'name="_csrf" value="(\w+)"', self.get("/sign-in").text)[1]
        return self.post(path, data={"_csrf": token, **(values or {})}, files=files)


def signed_in(actor, member_role="owner", app=None):
    """A visitor who is signed in as a new person of the actor's organisation."""
    from tests.support.accounts import session_token

    visitor = Visitor(app or actor.app)
    visitor.cookies.set("cbam_session", session_token(visitor.app.state.portal, actor.id, member_role))
    return visitor
