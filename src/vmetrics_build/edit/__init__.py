"""Change a compiled font: append glyphs, and add rules to GSUB and GPOS."""
