"""Step 1: shape the punctuation, to see which glyphs a column shows."""
