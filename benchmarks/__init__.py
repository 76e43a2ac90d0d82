"""Commands that measure speed and scale. docs/performance.md gives their figures."""
