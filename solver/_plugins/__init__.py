"""Plug-ins as Python sees them: loading them, and choosing their functions. `_engine/build/plugins/` compiles them."""
