"""An importer keeps a folder of its summaries in step with the portal, by following the feed of events.

    python sync_summaries.py FOLDER [--all]

CBAM_URL, CBAM_CLIENT_ID and CBAM_CLIENT_SECRET name the portal and the API client. Run it as often as you like.
"""

import argparse
import os
from pathlib import Path

from cbam_portal_client import UNSET, Client, NotFound


def write(path: Path, content: bytes) -> None:
    """Whole or not at all."""
    partial = path.with_suffix(".partial")
    partial.write_bytes(content)
    partial.replace(path)


def refresh(portal: Client, folder: Path, summary_id: str) -> None:
    """An event only says where to look. The summary itself says what holds now, so a repeated event does no harm."""
    path = folder / f"{summary_id}.json"
    try:
        write(path, portal.get_summary_file(summary_id, format="json"))
        print(f"saved {summary_id}")
    except NotFound:
        path.unlink(missing_ok=True)
        print(f"dropped {summary_id}")


def sync(portal: Client, folder: Path, everything: bool = False) -> None:
    bookmark = folder / "cursor"
    cursor = bookmark.read_text() if bookmark.exists() else UNSET
    everything = everything or not cursor
    changed: set[str] = set()
    while True:
        feed = portal.list_events(after=cursor, limit=200)
        for event in feed.items:
            if event.type.startswith("summary.") and event.type != "summary.fetched" and event.data.summary_id:
                changed.add(event.data.summary_id)
            # These can open or close many summaries at once.
            everything = everything or event.type.startswith(("representative.", "organisation."))
        cursor = feed.cursor
        if not feed.next_cursor:
            break
    if everything:
        changed = {summary.id for summary in portal.each(portal.list_summaries)}
        changed |= {path.stem for path in folder.glob("*.json")}
    for summary_id in sorted(changed):
        refresh(portal, folder, summary_id)
    # Last, so that a run that is cut short is simply done again.
    write(bookmark, cursor.encode())


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", type=Path, help="a folder for this script alone")
    parser.add_argument("--all", action="store_true", help="fetch every summary again")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    with Client(os.environ["CBAM_URL"], os.environ["CBAM_CLIENT_ID"], os.environ["CBAM_CLIENT_SECRET"]) as portal:
        sync(portal, options.folder, options.all)


if __name__ == "__main__":
    main()
