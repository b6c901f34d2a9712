"""A document in any of its formats. A renderer is imported when it is first asked for, which keeps start-up light."""

import re
import unicodedata

from domain.documents.model import Document

FORMATS = ("json", "html", "pdf", "xlsx")

MEDIA_TYPES = {
    "json": "application/json",
    "html": "text/html; charset=utf-8",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "jws": "application/jose",
}


def render(document: Document, format: str) -> bytes:
    """The document as `json`, `html`, `pdf` or `xlsx`. A `jws` needs a key: see `api.formats.jws`."""
    match format:
        case "json":
            return document.model_dump_json(indent=2).encode()
        case "html":
            from api.formats.html import render_html

            return render_html(document)
        case "pdf":
            from api.formats.pdf import render_pdf

            return render_pdf(document)
        case "xlsx":
            from api.formats.xlsx import render_xlsx

            return render_xlsx(document)
    raise ValueError(f"A document cannot be drawn as {format!r}. Choose json, html, pdf or xlsx.")


def file_name(document: Document, format: str, name: str | None = None) -> str:
    """Such as `summary-izmir-works-2026-v2.pdf`: plain ASCII, safe in a header and on any file system."""
    plain = unicodedata.normalize("NFKD", (document.installation or "").replace("ı", "i")).encode("ascii", "ignore")
    installation = re.sub(r"[^a-z0-9]+", "-", plain.decode().lower())[:40].strip("-")
    version = f"v{document.stamp.version}" if document.stamp.version and document.stamp.status != "draft" else "draft"
    return (
        "-".join(str(part) for part in (name or document.kind, installation, document.year, version) if part)
        + f".{format}"
    )


def response_headers(document: Document, format: str, name: str | None = None) -> dict[str, str]:
    """What to send with the rendered document. HTML and JSON are shown; the others are saved."""
    disposition = "inline" if format in ("html", "json") else "attachment"
    headers = {"Content-Disposition": f'{disposition}; filename="{file_name(document, format, name)}"'}
    if format == "html":
        from api.formats.html import content_security_policy

        headers["Content-Security-Policy"] = f"{content_security_policy()}; frame-ancestors 'none'"
    return headers
