"""Match a compiled font with the source or the font that it was made from."""
