"""Read a Glyphs source through glyphsLib."""
