"""Plan, encode and apply a fix, for one font or for a batch."""
