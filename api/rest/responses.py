"""Answers that are files, or that carry an ETag."""

from collections.abc import Iterator
from typing import Any, Protocol, TypeVar

from fastapi import Response
from fastapi.responses import StreamingResponse

from api.formats.documents import MEDIA_TYPES
from api.services.documents import DocumentFile
from api.services.downloads import attachment_headers

OCTETS = "application/octet-stream"
BINARY = {"schema": {"type": "string", "format": "binary"}}
DOCUMENT_FILES = {media.partition(";")[0]: BINARY for format, media in MEDIA_TYPES.items() if format != "json"}
FILE_RESPONSE: dict[int | str, dict[str, Any]] = {200: {"description": "The file.", "content": {OCTETS: BINARY}}}


def attachment(name: str, content: bytes | Iterator[bytes], media_type: str = OCTETS) -> Response:
    if isinstance(content, bytes):
        return Response(content, headers=attachment_headers(name), media_type=media_type)
    return StreamingResponse(content, headers=attachment_headers(name), media_type=media_type)


def document_response(file: DocumentFile) -> Response:
    return Response(file.content, headers=file.headers, media_type=file.media_type)


class _Versioned(Protocol):
    @property
    def etag(self) -> str: ...


V = TypeVar("V", bound=_Versioned)


def tagged(response: Response, view: V) -> V:
    response.headers["ETag"] = view.etag
    return view


def created(response: Response, view: V, address: str) -> V:
    response.headers["Location"] = address
    return tagged(response, view)
