"""Checks solutions against instances, and works out their objectives."""
