"""Prints what a results folder holds."""
