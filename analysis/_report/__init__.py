"""The report: one page that works offline, with each figure and table beside it as files."""
