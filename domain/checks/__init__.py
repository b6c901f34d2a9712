"""Checks of the activity data that do not belong to one equation."""
