"""Run fontmake's own command with our hooks in place.

fontmake has no option for this, so here, and only here, we replace names inside it and ufo2ft.
pyproject.toml bounds their versions to those that the tests have passed with.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from types import SimpleNamespace
from typing import Any

import fontmake.__main__
from fontmake import font_project
from fontTools.designspaceLib import DesignSpaceDocument

from ..errors import VMetricsError, describe
from ..model.ufo import Ufo
from .compilers import PRE_PROCESSORS, Build
from .edits import undo_edits
from .instances import instantiator_class


def run_fontmake(arguments: Sequence[str], build: Build, only_ufo: str | None = None) -> None:
    """Run a fontmake command. If it names several UFOs, `only_ufo` picks one of them."""
    autohint = font_project.ttfautohint

    def autohint_and_finish(unhinted: str, hinted: str, **kwargs: Any) -> None:
        autohint(unhinted, hinted, **kwargs)
        build.outputs.finish_again(unhinted, hinted)

    class Project(font_project.FontProject):
        def run_from_glyphs(self, *args: Any, **kwargs: Any) -> None:
            build.from_glyphs = True
            super().run_from_glyphs(*args, **kwargs)

        def run_from_ufos(self, ufos: list[str] | list[Ufo], **kwargs: Any) -> None:
            super().run_from_ufos([only_ufo] if only_ufo else ufos, **kwargs)

        def subset_otf_from_ufo(self, otf_path: str, ufo: Ufo) -> None:
            super().subset_otf_from_ufo(otf_path, ufo)
            build.outputs.finish_again(otf_path, otf_path)

        def interpolate_instance_ufos(
            self, designspace: DesignSpaceDocument, **kwargs: Any
        ) -> Iterator[Ufo]:
            settings = partial(build.settings, include_dir=kwargs["fea_include_dir"])
            with _replacing(
                font_project.instantiator, "Instantiator", instantiator_class(settings)
            ):
                yield from super().interpolate_instance_ufos(designspace, **kwargs)
            for source in designspace.sources:  # -M compiles the masters next
                undo_edits(source.font)

    compilers = SimpleNamespace(**{name: partial(build.compile, name) for name in PRE_PROCESSORS})
    with (
        _replacing(fontmake.__main__, "FontProject", Project),
        _replacing(font_project, "ufo2ft", compilers),
        _replacing(font_project, "ttfautohint", autohint_and_finish),
    ):
        _main(arguments)


def independent_ufos(arguments: Sequence[str]) -> list[str]:
    """The UFOs that the command could compile apart, as fontmake itself parses it."""
    ufos: list[str] = []

    class DryRun(font_project.FontProject):
        def run_from_ufos(self, paths: list[str], **kwargs: Any) -> None:
            if not kwargs["output_path"] and not kwargs["debug_feature_file"]:
                ufos.extend(paths)

        def run_from_designspace(self, *args: Any, **kwargs: Any) -> None:
            """Nothing to note: its masters are compiled together."""

        run_from_glyphs = run_from_designspace

    with _replacing(fontmake.__main__, "FontProject", DryRun):
        _main(arguments)
    return ufos


@contextmanager
def _replacing(owner: object, name: str, value: object) -> Iterator[None]:
    """Give an attribute of a module or a class another value for a while."""
    original = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, original)


def _main(arguments: Sequence[str]) -> None:
    class Parser(fontmake.__main__.ArgumentParser):
        def error(self, message: str) -> None:
            raise VMetricsError(f"{message}; see `vmetrics build --help` and `fontmake --help`")

    try:
        with _replacing(fontmake.__main__, "ArgumentParser", Parser):
            fontmake.__main__.main(list(arguments))
    except (Exception, SystemExit) as error:
        if isinstance(error, SystemExit) and error.__context__ is None:
            raise  # --version, or a signal
        cause: BaseException | None = error
        while cause and not isinstance(cause, VMetricsError):
            cause = cause.__cause__ or cause.__context__
        failure = error.__context__ if isinstance(error, SystemExit) else error
        raise cause or VMetricsError(f"fontmake failed: {describe(failure or error)}") from None
