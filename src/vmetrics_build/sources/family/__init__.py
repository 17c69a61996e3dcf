"""Resolve the masters of a family together, and interpolate between them."""
