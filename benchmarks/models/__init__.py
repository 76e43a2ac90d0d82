"""Instances with global constraints, written with PyCSP3."""
