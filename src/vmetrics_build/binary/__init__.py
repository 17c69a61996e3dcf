"""Compiled fonts: containers, bounds, variations and safe writing."""
