"""The documents of Annex IV and the monitoring plan, as content that every format draws alike."""
