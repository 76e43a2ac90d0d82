"""The strong consistencies, and the triangles that they look at."""
