"""What the search takes: domains, tables for the binary constraints, and global ones."""
