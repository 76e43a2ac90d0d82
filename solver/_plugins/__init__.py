"""Plug-ins as Python sees them: loading them, and choosing their functions. `_engine/plugged/translation/` compiles them."""
