"""The styles and script that are written into each proof."""

from importlib.resources import files

from .markup import Markup


def asset(name: str) -> Markup:
    return Markup(files("vmetrics_build.proof").joinpath(name).read_text("utf-8"))
