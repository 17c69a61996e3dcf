"""`vmetrics build`: fontmake's own command, with our hooks in place."""
