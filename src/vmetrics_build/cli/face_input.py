"""Open the faces that `show`, `proof` and `diff` look at: of a font, or of what a source gives."""

from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

from ..compiled.containers.container import open_container
from ..compiled.faces import CompiledFont, read_faces
from ..errors import VMetricsError, naming
from ..forms.steps import FORM_STEPS
from ..options import Options, flag, is_only_for_sources
from ..pipeline.batch.cores import usable_cores
from ..pipeline.fix import read_container
from ..pipeline.from_source import build_source, is_source
from ..reporting.terminal import print_warnings
from ..reporting.wording import plural


def open_faces(path: Path, options: Options | None = None) -> list[CompiledFont]:
    """Read all faces. Most ideographs and syllables of a source are drawn as boxes."""
    if is_source(path):
        built = build_source(path, options or Options(), FORM_STEPS, keep_outlines=False)
        print_warnings(built.notices)
        return built.fonts
    with naming(path):
        return read_container(open_container(path), usable_cores())


def open_face(path: Path, index: int, options: Options | None = None) -> CompiledFont:
    """Read one face, as `open_faces` would. The other faces of a collection are not read."""
    if is_source(path):
        built = open_faces(path, options)
        require_face(path, index, len(built))
        return built[index]
    with naming(path):
        fonts = open_container(path).fonts
    require_face(path, index, len(fonts))
    with naming(path):
        return read_faces([fonts[index].tables], usable_cores())[0]


def refuse_unused_options(arguments: Namespace, paths: Iterable[Path]) -> None:
    """Raise an error if an option for sources was typed, but all inputs are compiled fonts."""
    if any(map(is_source, paths)):
        return
    for name, value in arguments.typed.items():
        if value and is_only_for_sources(name, arguments.command):
            raise VMetricsError(
                f"{flag(name)} says how a source is built, so `{arguments.command}` takes it only "
                "with a source; to change a font, give it to `vmetrics fix`"
            )


def require_face(path: Path, index: int, count: int) -> None:
    """Raise an error unless a file with so many faces has the one that `--face` names."""
    if not 0 <= index < count:
        raise VMetricsError(f"{path}: has {plural(count, 'face')}; give --face 0 to {count - 1}")
