"""The monitoring plan of Annex II A.5: what the operator describes, joined to what the activity data already says."""
