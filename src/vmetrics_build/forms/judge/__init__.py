"""Step 2: judge those glyphs by the rules."""
