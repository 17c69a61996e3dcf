"""Table bytes to values and back. Nothing here knows of files or of the rules."""
