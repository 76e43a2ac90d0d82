"""Carries out a plan. A driver takes runs from a supply, has an executor make them, and gives the rows to a writer."""
