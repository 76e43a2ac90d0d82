"""Campaigns from Python. The commands call these too."""
