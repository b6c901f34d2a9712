"""What `clients/generate.py` is made of."""
