"""Carries out a plan on a Ray cluster, wherever that came from."""
