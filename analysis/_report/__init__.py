"""The report: files for a paper, and one page to explore. `report.py` puts them together."""
