"""Which page templates the browser tests have checked. The record is a folder, so that parallel workers share it."""

import hashlib
import re

from tests.support.checkout import ROOT

PAGES = ROOT / "templates" / "pages"


def page_templates():
    """Those that extend a layout, except the frames that only other pages use."""
    texts = {path.relative_to(PAGES).as_posix(): path.read_text(encoding="utf-8") for path in PAGES.rglob("*.html")}
    frames = re.compile(r"(layout|frame|workspace)\.html$")
    return {name for name, text in texts.items() if "{% extends" in text and not frames.search(name)}


def unchecked_after(test, checked, all_tests, folder):
    """Note what a test has checked. Once all have been noted, gives the templates that none of them checked."""
    folder.mkdir(exist_ok=True)
    note = folder / hashlib.sha256(test.encode()).hexdigest()
    note.write_text("\n".join(checked), encoding="utf-8")
    note.rename(note.with_suffix(".done"))
    notes = list(folder.glob("*.done"))
    if len(notes) < len(all_tests):
        return set()
    return page_templates() - {line for note in notes for line in note.read_text(encoding="utf-8").splitlines()}
