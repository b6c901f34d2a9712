"""What a verifier will object to: data quality and plausibility, from the practice of the EU ETS.

It only reads the result, and changes no figure. Its one error is the limit of 2025/2547 Annex II B.6.5.
"""
