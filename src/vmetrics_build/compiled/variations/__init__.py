"""What varies in a compiled variable font, and how to write it."""
