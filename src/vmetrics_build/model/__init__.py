"""The values that flow from reading to writing. Every array is indexed by glyph ID."""

from .em_box import EmBox

__all__ = ["EmBox"]
