"""The activity-data model, a file per part."""
