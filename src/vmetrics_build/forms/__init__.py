"""Vertical forms: which characters lack one, and how to link or make it."""
