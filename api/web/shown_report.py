"""A report at the version that a page was asked for, as its operator or its verifier reads it."""

from functools import cached_property
from urllib.parse import urlencode

from api.services.report_views import FrozenVersion
from api.web.editor.draft import Draft
from api.web.editor.places import Place
from api.web.editor.sections import finding_url
from api.web.visit import Visit
from domain.findings import Finding


class ShownReport(Draft):
    """`asked` is the version in the page's address, which its links pass on. Without one it is the newest."""

    def __init__(self, visit: Visit, report_id: str, version: int | None = None) -> None:
        super().__init__(visit, report_id, version)
        self.asked = version

    @cached_property
    def frozen(self) -> FrozenVersion | None:
        return next((each for each in self.report.versions if each.number == self.report.version), None)

    @property
    def earlier(self) -> FrozenVersion | None:
        return next((each for each in self.report.versions if each.number < self.report.version), None)

    @property
    def may_judge(self) -> bool:
        """Whether to offer the opinion: to the verifier, or to the operator if the verifier has no account."""
        waits = self.frozen is not None and self.frozen.status == "submitted"
        theirs = self.frozen is not None and self.is_own == (self.frozen.verifier_id is None)
        return waits and theirs and self.visit.may("verifications:write")

    @property
    def may_raise(self) -> bool:
        return self.may_judge and not self.is_own

    @property
    def findings_page(self) -> str:
        return "versions" if self.is_own else "verification"

    def link(self, page: str, **query: object) -> str:
        """Another page about the same version."""
        given = {name: value for name, value in ({"version": self.asked} | query).items() if value is not None}
        return f"{self.url}/{page}" + (f"?{urlencode(given)}" if given else "")

    def field_link(self, path: str) -> str:
        """The field in the editor, or else its entry among the activity data."""
        if self.editable:
            return finding_url(self.report.id, Finding(code="", severity="advice", path=path, message=""))
        return f"{self.link('review')}#{Place.of_path(path)[0].address.replace('/', '-') or 'details'}"

    def render_context(self) -> dict[str, object]:
        return {"shown": self, "report": self.report, "result": self.report.result}
