"""Join new rules to the feature code that a source has."""
