"""Run one piece of work for each of many files, side by side."""
