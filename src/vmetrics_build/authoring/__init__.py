"""Add glyphs and feature code to a source, by inserting text into its files.

Saving through ufoLib or glyphsLib would rewrite thousands of lines that we did not touch.
"""
