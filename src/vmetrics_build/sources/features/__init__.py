"""Feature files: their `table` blocks, and the layout that they compile to."""
