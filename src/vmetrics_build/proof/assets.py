"""The styles and script that are written into each proof."""

from importlib.resources import files

from markupsafe import Markup


def asset(name: str) -> Markup:
    """Return the text of one of this package's files."""
    return Markup(files("vmetrics_build.proof").joinpath(name).read_text("utf-8"))
