"""What the rows mean: configurations, metrics and keys, and which runs count."""
