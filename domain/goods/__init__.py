"""Annex III: from processes to goods."""
