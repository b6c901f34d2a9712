"""The headers under which a file leaves the portal, whichever door it leaves by."""

import re
from urllib.parse import quote


def attachment_headers(name: str) -> dict[str, str]:
    """Have a browser save the file under its own name (RFC 6266), and never run it."""
    plain = re.sub(r"[^A-Za-z0-9 ._()-]", "_", name)
    return {
        "Content-Disposition": f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}",
        "Content-Security-Policy": "default-src 'none'; sandbox",
        "X-Content-Type-Options": "nosniff",
        "Cache-Control": "no-store",
    }
