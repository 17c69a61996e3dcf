"""Finish the files that a build writes: exact bearings, flags and options, on the saved bytes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from io import BytesIO
from pathlib import Path

from fontTools.ttLib import TTFont

from ...compiled.containers.container import Container, open_container, unpack
from ...compiled.containers.writing import write_whole
from ...compiled.faces import CompiledFont
from ...forms.steps import FORM_STEPS
from ...options import Options
from ...pipeline.fix import fix_container
from ...pipeline.plan import Plan, Planner
from ...report import Report
from ...sources.master import Master, SourceSettings
from ..positioning import UfoPositioning
from ..postprocessor import built_planner


@dataclass
class _Output:
    master: Master
    source_names: dict[str, str]  # by name in the file
    settings: SourceSettings
    positioning: UfoPositioning | None
    report: Report


class _FontToFinish(TTFont):
    """The font that fontmake gets from us. Saving it hands the compiled bytes to `finish`.

    fontmake may still replace tables before it saves, so the font cannot be finished earlier.
    Working on the bytes also means that fontTools compiles the outlines only once.
    """

    def __init__(self, unfinished: TTFont, finish: Callable[[str, bytes], None]) -> None:
        super().__init__(sfntVersion=unfinished.sfntVersion)
        self.setGlyphOrder(unfinished.getGlyphOrder())
        self.reader, self.tables = unfinished.reader, unfinished.tables
        self._unfinished, self._finish = unfinished, finish

    def save(self, file: str) -> None:
        """Compile the font, and have it finished and written."""
        stream = BytesIO()
        self._unfinished.save(stream)
        self._finish(file, stream.getvalue())


class Outputs:
    """The files that one build has written."""

    def __init__(self, threads: int) -> None:
        self._threads = threads
        self._written: dict[Path, _Output] = {}

    @property
    def reports(self) -> list[tuple[Path, Report]]:
        """Each file, with the report on it."""
        # When autohinting fails, its input was a temporary file that has gone.
        return [(path, output.report) for path, output in self._written.items() if path.exists()]

    def finished_on_save(
        self,
        font: TTFont,
        master: Master,
        names: list[str],
        settings: SourceSettings,
        positioning: UfoPositioning | None,
    ) -> TTFont:
        """Return a font that is finished when it is saved. `names` are the master's glyph names."""

        def finish(path: str, data: bytes) -> None:
            planner = built_planner(master, names, settings, positioning)
            report = self._write(Path(path), unpack(data), planner, settings.options)
            # Names that fontTools makes up from glyph IDs would point elsewhere after subsetting.
            named = "CFF " in font or font["post"].formatType == 2
            source_names = dict(zip(font.getGlyphOrder(), names, strict=True)) if named else {}
            self._written[Path(path)] = _Output(master, source_names, settings, positioning, report)

        return _FontToFinish(font, finish)

    def finish_again(self, before: str, after: str) -> None:
        """Finish a file after another tool has rewritten it, perhaps under another name."""
        output = self._written[Path(after)] = self._written.pop(Path(before))

        def planner(font: CompiledFont) -> Plan:
            names = [output.source_names.get(name) for name in font.names.order]
            return built_planner(output.master, names, output.settings, output.positioning)(font)

        container = open_container(Path(after))
        first = output.report
        again = self._write(Path(after), container, planner, output.settings.options)
        output.report = replace(
            again,
            linked_forms=again.linked_forms or first.linked_forms,
            made_forms=again.made_forms or first.made_forms,
            moved_forms=again.moved_forms or first.moved_forms,
            other_languages=again.other_languages or first.other_languages,
            spaced=again.spaced or first.spaced,
            stacked_jamo=again.stacked_jamo or first.stacked_jamo,
            presentation_forms=again.presentation_forms or first.presentation_forms,
            code_page_bit=again.code_page_bit or first.code_page_bit,
            moved_marks=again.moved_marks or first.moved_marks,
            fitted_glyphs=again.fitted_glyphs or first.fitted_glyphs,
            letter_gap=again.letter_gap or first.letter_gap,
            source_features=first.source_features | again.source_features,
        )

    def _write(
        self, path: Path, container: Container, planner: Planner, options: Options
    ) -> Report:
        pack, (report,) = fix_container(container, planner, options, FORM_STEPS, self._threads)
        write_whole(path, pack() if pack else [container.data])
        return report
