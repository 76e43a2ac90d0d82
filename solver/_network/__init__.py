"""What the search takes: enumerated domains, tables for the binary constraints, and four global ones."""
