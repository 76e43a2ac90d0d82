"""Estimates and tests over instances."""
