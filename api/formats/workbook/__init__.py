"""The Commission's communication template for installations (versions 2.1 and 2.1.1), read into activity data."""
