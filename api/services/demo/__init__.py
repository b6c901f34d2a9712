"""Invented organisations and reports, for trying the portal."""
