"""Annex II B: direct emissions."""
