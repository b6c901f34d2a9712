"""Annex II C and D: heat, waste gas and electricity."""
