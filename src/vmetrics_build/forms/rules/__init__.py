"""Which characters need a vertical form or spacing, and what a right one looks like."""
