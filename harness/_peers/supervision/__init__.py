"""Runs a command under limits, and records what it does. Nothing here knows what its output means."""
