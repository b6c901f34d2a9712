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
# Chinese and Korean code pages share their bytes. Korean text is mostly made of syllables such as these.
_COMMON_SYLLABLES = frozenset(
    "가간강개거검결경계고공과관광구국금기나날내년농는니다단대데도동드라량력로료류르리명목문물미바발배번보부분비사산상"
    "생서석선설성소수스시식신실아안양업에여연열오용원월위유은을의이인일입자장재적전정제조종주중지짜차철체출측코크터톤"
    "트포품하한합항해현호화회후"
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
    if len(re.findall("[\u3041-\u30ff]", _letters(lines, "shift_jis"))) > 1:
        return "cp932"
    stretches = re.findall(rb"[\x80-\xff]+", lines)
    in_latin_words = re.findall(rb"[a-z][\x80-\xff]|[\x80-\xff][a-z]", lines)
    if sum(map(len, stretches)) < 2 * len(stretches) or len(in_latin_words) >= len(stretches):
        # These six bytes are Turkish letters in one page and Icelandic ones in the other.
        return "cp1254" if re.search(rb"[\xd0\xdd\xde\xf0\xfd\xfe]", lines) else "cp1252"
    korean = _letters(lines, "cp949")
    if korean and 2 * sum(letter in _COMMON_SYLLABLES for letter in korean) > len(korean):
        return "cp949"
    # Everyday Chinese characters start below 0xD8, and small Cyrillic letters lie above it.
    chinese = _letters(lines, "gb18030")
    if chinese and 2 * sum(letter.encode("gb18030")[0] < 0xD8 for letter in chinese) > len(chinese):
        return "gb18030"
    return "cp1251"


def _letters(lines: bytes, page: str) -> str:
    """The characters beyond ASCII, or none if the bytes are not valid in this code page."""
    try:
        return re.sub("[\x00-\x7f]+", "", lines.decode(page))
    except UnicodeDecodeError:
        return ""
