"""Starts, joins and ends Ray clusters."""
