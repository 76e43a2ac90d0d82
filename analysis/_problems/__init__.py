"""What a reader must know before trusting a table."""
