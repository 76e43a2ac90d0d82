"""What every part of the harness shares."""
