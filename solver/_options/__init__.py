"""What `solver/options.py` is made of."""
