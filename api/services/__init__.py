"""Use cases, one transaction each. Every access rule lives here."""
