"""This machine: its cores, its memory and our processes on it."""
