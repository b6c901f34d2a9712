"""Headless Chromium on a real server. Set SCREENSHOTS to a folder to keep a picture of each page that is checked."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urldefrag

from playwright.sync_api import sync_playwright

AXE = Path(__file__).resolve().parents[1] / "browser" / "node_modules" / "axe-core" / "axe.min.js"
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
SIZES = {"desktop": {"width": 1280, "height": 800}, "phone": {"width": 375, "height": 740}}
RULES = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]
# The templates of the pages that the current test has checked.
CHECKED = set()
_RUN_AXE = """async (rules) => (await axe.run({runOnly: rules, resultTypes: ["violations"], preload: false})).violations
    .flatMap((rule) => rule.nodes.map((node) => `${rule.id}: ${node.html.slice(0, 200)} ${node.failureSummary}`))"""


@contextmanager
def chromium():
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    assert found, "The browser tests need chromium, chromium-browser or google-chrome on PATH."
    assert AXE.is_file(), "The browser tests need axe-core: run `npm install --prefix tests/browser`."
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found, args=FLAGS)
        yield browser
        browser.close()


def open_page(browser, url, session_token=None, **options):
    """A tab with cookies of its own. `page.problems` collects what its console reports as errors."""
    context = browser.new_context(base_url=url, viewport=SIZES["desktop"], **options)
    context.set_default_timeout(60_000)
    if session_token:
        context.add_cookies([{"name": "cbam_session", "value": session_token, "url": url}])
    page = context.new_page()
    page.problems, page.refused = [], set()

    def note_response(response):
        if response.request.is_navigation_request() and 400 <= response.status < 500:
            page.refused.add(urldefrag(response.url).url)

    def note_message(message):
        # Chromium logs a page's own 4xx status, which is the right answer to a form with errors.
        own_status = (
            "Failed to load resource" in message.text and urldefrag(message.location["url"]).url in page.refused
        )
        if message.type == "error" and not own_status:
            page.problems.append(f"{message.text} ({message.location['url']})")

    page.on("response", note_response)
    page.on("console", note_message)
    page.on("pageerror", lambda error: page.problems.append(str(error)))
    return page


def check_page(page, name):
    """Fail on a violation that axe-core finds, on an error in the console, or on a page wider than a phone."""
    page.wait_for_load_state()
    CHECKED.add(page.evaluate("document.body.dataset.page ?? ''"))
    overflow = {}
    for size in ("phone", "desktop"):
        page.set_viewport_size(SIZES[size])
        overflow[size] = page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth")
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=Path(folder) / f"{name}-{size}.png", full_page=True)
    page.evaluate(AXE.read_text(encoding="utf-8"))
    violations = page.evaluate(_RUN_AXE, RULES)
    assert not violations, f"{name}: " + "\n".join(violations)
    assert not page.problems, f"{name}: {page.problems}"
    assert overflow == {"phone": 0, "desktop": 0}, f"{name} scrolls sideways: {overflow}"
