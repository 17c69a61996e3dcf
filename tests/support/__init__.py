"""Fonts and sources to test on, and independent readers to judge by."""
