"""The operator's report editor. Its forms are drawn from the activity data's model, so new fields appear unaided."""

from fastapi import APIRouter

from api.web.editor import entry_pages, file_pages, paste_pages, report_pages, section_pages, supplier_pages

router = APIRouter()
# The entries' addresses match any path, so they come last.
for _pages in (report_pages, file_pages, section_pages, supplier_pages, paste_pages, entry_pages):
    router.include_router(_pages.router)
