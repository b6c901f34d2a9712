"""The content of Annex IV's points, by topic. Each document lists the ones that it may show."""
