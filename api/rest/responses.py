"""Answers that are files, or that carry an ETag."""

from collections.abc import Iterator
from typing import Any, Protocol, TypeVar

from fastapi import Response
from fastapi.responses import StreamingResponse

from api.services.downloads import attachment_headers

OCTETS = "application/octet-stream"
FILE_RESPONSE: dict[int | str, dict[str, Any]] = {
    200: {"description": "The file.", "content": {OCTETS: {"schema": {"type": "string", "format": "binary"}}}}
}


def attachment(name: str, content: bytes | Iterator[bytes], media_type: str = OCTETS) -> Response:
    if isinstance(content, bytes):
        return Response(content, headers=attachment_headers(name), media_type=media_type)
    return StreamingResponse(content, headers=attachment_headers(name), media_type=media_type)


class _Versioned(Protocol):
    etag: str


V = TypeVar("V", bound=_Versioned)


def tagged(response: Response, view: V) -> V:
    response.headers["ETag"] = view.etag
    return view
