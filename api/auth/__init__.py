"""The OAuth server, passwords, sessions and signing keys."""
