"""The finding codes. Kept free of imports so that the command line can list them quickly."""

ERRORS = (
    "missing-tables",
    "bad-header",
    "bad-length",
    "stale-header",
    "zero-advance",
    "misplaced",
    "bad-vorg",
    "use-my-metrics",
)

WARNINGS = (
    "uncompressed",
    "missing-vorg",
    "missing-vvar",
    "off-em-box",
    "outside-cell",
    "stray-advance",
    "odd-header",
    "stale-hhea",
    "odd-hhea",
)

CODES = ERRORS + WARNINGS
