"""Sources: UFO glyph data, feature-file blocks, and matching their names to glyph IDs."""
