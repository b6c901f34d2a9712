"""A draft report, opened in the pages."""

from api.web.editor.draft import plain
from tests.support.pages import errors_of, signed_in
from tests.support.reports import draft


class Editor:
    """An operator's draft of this data, and one of its people at its pages."""

    def __init__(self, operator, data=None):
        self.operator = operator
        self.api = draft(operator, data)
        self.url = self.api.removeprefix("/v1")
        self.visitor = signed_in(operator)

    def open(self, address=""):
        page = self.visitor.get(f"{self.url}/{address}".rstrip("/"))
        assert page.status_code == 200, page.text
        return page

    def press(self, page, button, values=None, files=None):
        return self.visitor.submit(self.open(page) if isinstance(page, str) else page, button, values, files)

    def save(self, page, values=None, files=None):
        """Save a form, which must be accepted."""
        answer = self.press(page, "Save", values, files)
        assert (errors_of(answer), answer.status_code, bool(answer.history)) == ([], 200, True)
        return answer

    @property
    def report(self):
        return self.operator.get(self.api).json()

    @property
    def data(self):
        return self.report["data"]

    @property
    def plain(self):
        return plain(self.data)
