"""Pages, documents and static files."""
