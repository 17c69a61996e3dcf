"""Finish the files that a build writes: exact bearings, flags and options, on the saved bytes."""

from dataclasses import dataclass
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import Any

from ..binary.container import Container, open_container, unpack
from ..binary.faces import FontFace
from ..binary.writing import write_whole
from ..decide import Decision
from ..options import Options
from ..pipeline import Decider, fix_container
from ..report import Report
from .carry import carry_over
from .master import Master


@dataclass
class _Output:
    master: Master
    source_names: dict[str, str]  # by name in the file
    options: Options
    report: Report


class Outputs:
    def __init__(self, threads: int) -> None:
        self._threads = threads
        self._written: dict[Path, _Output] = {}

    @property
    def reports(self) -> list[tuple[Path, Report]]:
        # When autohinting fails, its input was a temporary file that has gone.
        return [(path, output.report) for path, output in self._written.items() if path.exists()]

    def finish_on_save(self, font: Any, master: Master, names: list[str], options: Options) -> None:
        """`names` are the font's glyphs as the master calls them."""
        save = font.save

        def finish(path: str) -> None:
            # Working on the saved bytes spares fontTools compiling the outlines twice.
            stream = BytesIO()
            save(stream)
            decider = partial(carry_over, master=master, source_names=names)
            report = self._write(Path(path), unpack(stream.getvalue()), decider, options)
            # Names that fontTools makes up from glyph IDs would point elsewhere after subsetting.
            named = "CFF " in font or font["post"].formatType == 2
            source_names = dict(zip(font.getGlyphOrder(), names, strict=True)) if named else {}
            self._written[Path(path)] = _Output(master, source_names, options, report)

        font.save = finish

    def finish_again(self, before: str, after: str) -> None:
        """After another tool has rewritten a file, perhaps with other glyphs and another name."""
        output = self._written[Path(after)] = self._written.pop(Path(before))

        def decider(font: FontFace) -> Decision:
            names = [output.source_names.get(name) for name in font.names.order]
            return carry_over(font, output.master, names)

        container = open_container(Path(after))
        output.report = self._write(Path(after), container, decider, output.options)

    def _write(
        self, path: Path, container: Container, decider: Decider, options: Options
    ) -> Report:
        pack, (report,) = fix_container(container, decider, options, self._threads)
        write_whole(path, pack() if pack else [container.data])
        return report
