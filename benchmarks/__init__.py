"""Commands that measure speed and scale. docs/measurements.md gives their figures."""
