"""Run fontmake's own command with our hooks in place.

fontmake has no option for this, so we replace names inside it while it runs.
"""

import contextlib
import logging
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, Self, TextIO, cast

import fontmake.__main__
import ufo2ft
from fontmake import font_project

from ...errors import VMetricsError, describe
from ...options import Options
from ...report import Report
from ...sources.patching import replacing
from .compilers import PRE_PROCESSORS, Build
from .outputs import Outputs
from .project import PendingFont, project_class


class FontmakeRun:
    """One fontmake command. `start` runs it, except for the static fonts that it lists."""

    def __init__(self, arguments: Sequence[str], options: Options, threads: int = 1) -> None:
        self._arguments = list(arguments)
        self._build = Build(options, Outputs(threads))
        self._pending: list[PendingFont] | None = None

    def __reduce__(self) -> tuple[type[Self], tuple[list[str], Options]]:
        # A worker that was not forked gets the command alone, and reads the sources itself.
        return type(self), (self._arguments, self._build.options)

    @property
    def options(self) -> Options:
        """The user's options."""
        return self._build.options

    @property
    def reports(self) -> list[tuple[Path, Report]]:
        """The files that the last call wrote, each with the report on it."""
        return self._build.outputs.reports

    def start(self) -> list[PendingFont]:
        """Run the command. Return the fonts that are left for `compile`, in fontmake's order."""

        class Parser(fontmake.__main__.ArgumentParser):
            def error(self, message: str) -> None:
                raise VMetricsError(f"{message}; see `vmetrics build --help` and `fontmake --help`")

        self._pending = []
        with (
            self._hooks(),
            replacing(fontmake.__main__, "ArgumentParser", Parser),
            replacing(fontmake.__main__, "FontProject", project_class(self._build, self._pending)),
            contextlib.redirect_stdout(cast(TextIO, _KeptOpen(sys.stdout))),
        ):
            fontmake.__main__.main(self._arguments)
        return self._pending

    def compile(self, index: int, threads: int) -> None:
        """Compile one of the fonts that `start` listed. Instances must come before masters."""
        if self._pending is None:
            logging.disable()  # the parent has shown these messages
            self._pending = self.start()
            logging.disable(logging.NOTSET)
        self._build.outputs = Outputs(threads)
        with self._hooks():
            self._pending[index].compile()

    @contextmanager
    def _hooks(self) -> Iterator[None]:
        build, autohint = self._build, font_project.ttfautohint

        def autohint_and_finish(unhinted: str, hinted: str, **kwargs: Any) -> None:
            autohint(unhinted, hinted, **kwargs)
            build.outputs.finish_again(unhinted, hinted)

        with (
            _one_message(),
            replacing(font_project, "ufo2ft", _Compilers(build)),
            replacing(font_project, "ttfautohint", autohint_and_finish),
        ):
            yield


class _Compilers:
    """Stands in for the module ufo2ft. Its compile functions are ours, and the rest is its own."""

    def __init__(self, build: Build) -> None:
        self._build = build

    def __getattr__(self, name: str) -> Any:
        if name in PRE_PROCESSORS:
            return partial(self._build.compile, name)
        return getattr(ufo2ft, name)


class _KeptOpen:
    """Stands in for stdout, which fontmake closes after `--debug-feature-file -`."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return self._stream.flush if name == "close" else getattr(self._stream, name)


@contextmanager
def _one_message() -> Iterator[None]:
    """Turn any failure into one error that names its cause."""
    try:
        yield
    except (Exception, SystemExit) as error:
        if isinstance(error, SystemExit) and not isinstance(error.__context__, Exception):
            raise  # --version
        if isinstance(error, SystemExit) and error.code == 128 + signal.SIGTERM:
            raise
        cause: BaseException | None = error
        while cause and not isinstance(cause, VMetricsError | MemoryError):
            cause = cause.__cause__ or cause.__context__
        failure = error.__context__ if isinstance(error, SystemExit) else error
        if isinstance(cause, MemoryError):
            raise VMetricsError("ran out of memory; try a lower -j") from None
        raise cause or VMetricsError(f"fontmake failed: {describe(failure or error)}") from None
