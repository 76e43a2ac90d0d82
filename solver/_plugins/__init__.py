"""Plug-ins as Python sees them: loading them, and choosing their functions. The engine translates them."""
