"""Run fontmake's own command with our hooks in place.

fontmake has no option for this, so here, and only here, we replace names inside it and ufo2ft.
pyproject.toml bounds their versions to those that the tests have passed with.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from types import SimpleNamespace
from typing import Any
from unittest.mock import patch

import fontmake.__main__
from fontmake import font_project

from ..errors import VMetricsError, describe
from .compilers import PRE_PROCESSORS, Build
from .edits import take_back
from .instances import instantiator_class


def run_fontmake(arguments: Sequence[str], build: Build, only_ufo: str | None = None) -> None:
    """`only_ufo` narrows a command that names several UFOs to one of them."""
    autohint = font_project.ttfautohint

    def autohint_and_finish(unhinted: str, hinted: str, **kwargs: Any) -> None:
        autohint(unhinted, hinted, **kwargs)
        build.outputs.finish_again(unhinted, hinted)

    class Project(font_project.FontProject):
        def run_from_glyphs(self, *args: Any, **kwargs: Any) -> None:
            build.from_glyphs = True
            super().run_from_glyphs(*args, **kwargs)

        def run_from_ufos(self, ufos: Any, **kwargs: Any) -> None:
            super().run_from_ufos([only_ufo] if only_ufo else ufos, **kwargs)

        def subset_otf_from_ufo(self, otf_path: str, ufo: Any) -> None:
            super().subset_otf_from_ufo(otf_path, ufo)
            build.outputs.finish_again(otf_path, otf_path)

        def interpolate_instance_ufos(self, designspace: Any, **kwargs: Any) -> Iterator[Any]:
            settings = partial(build.settings, include_dir=kwargs["fea_include_dir"])
            with patch.object(
                font_project.instantiator, "Instantiator", instantiator_class(settings)
            ):
                yield from super().interpolate_instance_ufos(designspace, **kwargs)
            for source in designspace.sources:  # -M compiles the masters next
                take_back(source.font)

    compilers = SimpleNamespace(**{name: partial(build.compile, name) for name in PRE_PROCESSORS})
    with (
        patch.object(fontmake.__main__, "FontProject", Project),
        patch.multiple(font_project, ufo2ft=compilers, ttfautohint=autohint_and_finish),
    ):
        _main(arguments)


def independent_ufos(arguments: Sequence[str]) -> list[str]:
    """The UFOs that the command could compile apart, as fontmake itself parses it."""
    ufos: list[str] = []

    class Parser(font_project.FontProject):
        def run_from_ufos(self, paths: list[str], **kwargs: Any) -> None:
            if not kwargs["output_path"] and not kwargs["debug_feature_file"]:
                ufos.extend(paths)

        def run_from_designspace(self, *args: Any, **kwargs: Any) -> None:
            """Nothing to note: its masters are compiled together."""

        run_from_glyphs = run_from_designspace

    with patch.object(fontmake.__main__, "FontProject", Parser):
        _main(arguments)
    return ufos


def _main(arguments: Sequence[str]) -> None:
    def refuse(parser: Any, message: str) -> None:
        raise VMetricsError(f"{message}; see `vmetrics build --help` and `fontmake --help`")

    try:
        with patch.object(fontmake.__main__.ArgumentParser, "error", refuse):
            fontmake.__main__.main(list(arguments))
    except (Exception, SystemExit) as error:
        if isinstance(error, SystemExit) and error.__context__ is None:
            raise  # --version, or a signal
        cause: BaseException | None = error
        while cause and not isinstance(cause, VMetricsError):
            cause = cause.__cause__ or cause.__context__
        failure = error.__context__ if isinstance(error, SystemExit) else error
        raise cause or VMetricsError(f"fontmake failed: {describe(failure or error)}") from None
