"""Compile a source quickly. In a sketch, most CJK letters are drawn as the box around their ink."""
