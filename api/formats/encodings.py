"""Which encoding a text file was saved in, and what a file is when it is not text."""

import codecs
import re
from collections.abc import Iterable

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SIGNATURES = (
    (b"%PDF-", "a PDF"),
    (b"PK\x03\x04", "a ZIP archive or an Office file"),
    (b"\xd0\xcf\x11\xe0", "an old (.xls) or password-protected Office file"),
    (b"\x1f\x8b", "a gzip archive"),
    (b"Rar!", "a RAR archive"),
    (b"7z\xbc\xaf", "a 7-Zip archive"),
    (b"\x89PNG", "a PNG image"),
    (b"\xff\xd8\xff", "a JPEG image"),
    (b"{\\rtf", "a rich text document"),
)
# Each East Asian code page, with the characters that everyday text in it is made of.
_DOUBLE_BYTE = (
    ("cp949", "euc_kr", re.compile("[\uac00-\ud7a3\u3000-\u303f\u3380-\u33df\uff00-\uff5e°²³₂℃·]*")),
    ("gb18030", "gb2312", re.compile("[\u4e00-\u9fff\u3000-\u303f\uff00-\uff5e°℃·—“”]*")),
    ("cp932", "shift_jis", re.compile("[\u3000-\u30ff\u4e00-\u9fff\uff00-\uff5e°℃]*")),
)


def foreign_kind(head: bytes) -> str | None:
    """What a file that starts with these bytes is, if it is a well-known kind other than plain text."""
    if re.match(rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype|html|\?xml|table)", head):
        return "a web page or an XML file"
    return next((kind for signature, kind in _SIGNATURES if head.startswith(signature)), None)


def declared_encoding(head: bytes) -> str | None:
    """The encoding that a byte order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) <= len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def is_utf8(blocks: Iterable[bytes]) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for block in blocks:
            decoder.decode(block)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def likely_code_page(lines: bytes) -> str:
    """The likeliest Windows code page of whole lines that are not UTF-8. Digits and separators are alike in all."""
    stretches = re.findall(rb"[\x80-\xff]+", lines)
    in_latin_words = re.findall(rb"[a-z][\x80-\xff]|[\x80-\xff][a-z]", lines)
    if stretches and sum(map(len, stretches)) >= 2 * len(stretches) and len(in_latin_words) < len(stretches):
        return _double_byte_page(lines) or "cp1251"
    # These six bytes are Turkish letters in one page and Icelandic ones in the other.
    return "cp1254" if re.search(rb"[\xd0\xdd\xde\xf0\xfd\xfe]", lines) else "cp1252"


def _double_byte_page(lines: bytes) -> str | None:
    for page, core, everyday in _DOUBLE_BYTE:
        try:
            text = lines.decode(core)
        except UnicodeDecodeError:
            continue
        if everyday.fullmatch(re.sub("[\x00-\x7f]+", "", text)):
            return page
    try:
        lines.decode("gb18030")
    except UnicodeDecodeError:
        return None
    return "gb18030"
