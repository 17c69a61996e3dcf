"""fontmake's project, changed so that static fonts are listed first and compiled one by one."""

import contextlib
import copy
import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from fontmake import font_project
from fontmake.errors import FontmakeError
from fontTools.designspaceLib import DesignSpaceDocument, InstanceDescriptor
from fontTools.designspaceLib.split import splitInterpolable
from fontTools.ufoLib import UFOReader

from ...model.letter_ink import LetterInk
from ...model.ufo import Ufo
from ...sources.glyphs.file_format import require_known_format
from ...sources.glyphs.own_values import noting_own_values
from ...sources.patching import replacing
from ...sources.ufo.filters import FilterList, designspace_filters
from .compilers import Build, warn_of_missing_forms
from .instances import instantiator_class
from .static_family import pool_static_ink

_STATIC_OUTPUTS = {"otf", "otf-cff2", "ttf"}
# With any of these, the fonts share a file or depend on each other.
_SERIAL_OPTIONS = (
    "output_path",
    "debug_feature_file",
    "interpolate_binary_layout",
    "designspace_path",
)


class PendingFont(NamedTuple):
    """A static font that is still to be compiled."""

    label: str
    output_name: str  # its file's name, without the folder and the suffix
    is_instance: bool
    glyph_count: int
    compile: Callable[[], None]


class _PendingInstance(NamedTuple):
    descriptor: InstanceDescriptor
    glyph_count: int
    generate: Callable[[], Ufo]


def project_class(build: Build, pending: list[PendingFont]) -> type:
    """Return a FontProject. It adds to `pending` the fonts that can be compiled side by side."""

    class Project(font_project.FontProject):
        may_defer = True
        has_designspace = False
        filters: FilterList = None

        def run_from_glyphs(self, glyphs_path: str, *args: Any, **kwargs: Any) -> None:
            require_known_format(Path(glyphs_path))
            self.may_defer &= _can_defer(kwargs)
            with noting_own_values():
                super().run_from_glyphs(glyphs_path, *args, **kwargs)

        def run_from_designspace(self, *args: Any, **kwargs: Any) -> None:
            self.may_defer &= _can_defer(kwargs)
            self.has_designspace, self.filters = True, kwargs.get("filters")
            if "ufo" in kwargs["output"]:
                warn_of_missing_forms(build.options, "UFOs")
            super().run_from_designspace(*args, **kwargs)

        def subset_otf_from_ufo(self, otf_path: str, ufo: Ufo) -> None:
            super().subset_otf_from_ufo(otf_path, ufo)
            build.outputs.finish_again(otf_path, otf_path)

        def interpolate_instance_ufos(
            self, designspace: DesignSpaceDocument, **kwargs: Any
        ) -> Iterator[Ufo | _PendingInstance]:
            filters = designspace_filters(designspace.lib, self.filters)
            instantiator = instantiator_class(build, filters, kwargs["fea_include_dir"])
            interpolate = super().interpolate_instance_ufos

            def generate(
                document: DesignSpaceDocument, *instances: InstanceDescriptor
            ) -> list[Ufo]:
                document = copy.copy(document)
                document.instances = list(instances)
                with replacing(font_project.instantiator, "Instantiator", instantiator):
                    return list(interpolate(document, **kwargs))

            def generate_one(document: DesignSpaceDocument, instance: InstanceDescriptor) -> Ufo:
                return generate(document, instance)[0]

            if not self.may_defer:
                yield from generate(designspace, *designspace.instances)
                return
            for _, document in splitInterpolable(designspace):
                generate(document)  # reads the masters, once for all workers
                count = len(document.findDefault().font)
                for instance in document.instances:
                    if _is_wanted(instance, kwargs["include"]):
                        yield _PendingInstance(
                            instance, count, partial(generate_one, document, instance)
                        )

        def run_from_ufos(self, ufos: list[Any], **kwargs: Any) -> None:
            if set(kwargs["output"]) == {"ufo"}:
                return
            compile_ufos = partial(super().run_from_ufos, **kwargs)
            inks = self._family_inks(ufos, kwargs)

            def opened(index: int) -> Ufo:
                entry = ufos[index]
                if isinstance(entry, _PendingInstance):
                    return entry.generate()
                ufo: Ufo = self.open_ufo(entry) if isinstance(entry, str) else entry
                if index in inks:
                    build.note_family(ufo, inks[index])
                return ufo

            def compile_one(index: int) -> None:
                compile_ufos([opened(index)])

            if self.may_defer and _can_defer(kwargs):
                for index, entry in enumerate(ufos):
                    label, output_name, is_instance = _describe(entry)
                    glyph_count, job = _count_glyphs(entry), partial(compile_one, index)
                    pending.append(PendingFont(label, output_name, is_instance, glyph_count, job))
            else:
                compile_ufos(list(map(opened, range(len(ufos)))))

        def _family_inks(
            self, entries: list[Any], kwargs: Mapping[str, Any]
        ) -> dict[int, LetterInk | None]:
            """Return the pooled ink for the masters among the entries, by their index."""
            if len(entries) <= 1:
                return {}
            masters: dict[int, Ufo] = {}
            for index, entry in enumerate(entries):
                if isinstance(entry, str):
                    with contextlib.suppress(FontmakeError):  # its own job will report it
                        masters[index] = self.open_ufo(entry)
                elif not isinstance(entry, _PendingInstance) and build.family_of(entry) is None:
                    masters[index] = entry
            inks = pool_static_ink(
                list(masters.values()),
                build,
                kwargs.get("filters"),
                kwargs.get("fea_include_dir"),
                is_one_family=self.has_designspace,
            )
            return dict(zip(masters, inks, strict=True))

    return Project


def _can_defer(options: Mapping[str, Any]) -> bool:
    """Say whether fontmake's options let each font be compiled later, on its own."""
    return set(options["output"]) <= _STATIC_OUTPUTS and not any(map(options.get, _SERIAL_OPTIONS))


def _is_wanted(instance: InstanceDescriptor, pattern: str | None) -> bool:
    exported = instance.lib.get("com.schriftgestaltung.export", True)
    return bool(exported and (pattern is None or re.fullmatch(pattern, instance.name)))


def _describe(entry: str | Ufo | _PendingInstance) -> tuple[str, str, bool]:
    """Return a font's label, fontmake's name for its file, and whether it is an instance."""
    if isinstance(entry, str):
        return entry, Path(entry).stem, False
    is_instance = isinstance(entry, _PendingInstance)
    if isinstance(entry, _PendingInstance):
        path, names = entry.descriptor.filename, entry.descriptor
    else:
        path, names = entry.path, entry.info
    name = Path(path).stem if path else f"{names.familyName}-{names.styleName}".replace(" ", "")
    return name, name, is_instance


def _count_glyphs(entry: str | Ufo | _PendingInstance) -> int:
    if isinstance(entry, _PendingInstance):
        return entry.glyph_count
    if not isinstance(entry, str):
        return len(entry.keys())
    try:
        with UFOReader(entry, validate=False) as reader:
            return len(reader.getGlyphSet())
    except Exception:  # its own job will report what is wrong
        return 0
