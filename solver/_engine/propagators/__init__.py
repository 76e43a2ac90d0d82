"""Reasoning other than the revision of an arc."""
