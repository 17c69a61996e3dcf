"""Insert glyphs and feature code into a UFO, or into the UFOs of a designspace.

https://unifiedfontobject.org/versions/ufo3/
"""

import os
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.ufoLib import UFOReader
from fontTools.ufoLib.filenames import userNameToFileName

from ..errors import VMetricsError
from ..sources.family.masters import Member
from ..sources.features.glyph_names import PRODUCTION_NAMES_KEY
from ..sources.features.includes import read_feature_file
from ..sources.features.lexer import FeatureFile
from ..sources.ufo.filters import without_our_filter
from ..sources.ufo.source import has_mti_features
from .change import CodeRoot, FontChange
from .drawing import DrawnForm
from .features.code import CodeChange, whole_file
from .features.joining import CannotJoinError
from .glif import GlifStyle
from .lagging import share_code
from .text.files import SourceFiles, TextFile, indentation_step
from .text.xml import Element, escaped, parse_xml, text_element

_CATEGORIES_KEY = "public.openTypeCategories"


class UfoWriter:
    """Inserts into a lone UFO, or into a designspace and its UFOs."""

    def __init__(
        self, path: Path, document: DesignSpaceDocument | None, files: SourceFiles
    ) -> None:
        self._files = files
        self._designspace = path if document else None
        self._lib = document.lib if document else {}
        self._layers = [(path, None)]
        if document:
            self._layers = [
                (_beside(path, source.path), source.layerName) for source in document.sources
            ]
        ufos = list(dict.fromkeys(ufo for ufo, _ in self._layers))
        for ufo in ufos:
            if not ufo.is_dir():
                raise VMetricsError(f"{ufo}: cannot write into a zipped UFO; unpack it first")
        self.parts = [path, *ufos] if document else ufos
        self.notices: list[str] = []

    def add_glyphs(self, changes: Sequence[FontChange]) -> None:
        """Write the glyphs, and name them wherever their originals are named."""
        self.notices += filter(None, (_cells_notice(change, self._lib) for change in changes))
        by_layer: dict[tuple[Path, str | None], dict[str, tuple[DrawnForm, Member]]] = {}
        by_ufo: dict[Path, dict[str, str]] = {}  # each new glyph's original
        for change in changes:
            for glyph in change.glyphs:
                for member in glyph.layers:
                    ufo, layer = self._layers[change.members[member]]
                    by_layer.setdefault((ufo, layer), {})[glyph.name] = glyph, member
                    by_ufo.setdefault(ufo, {})[glyph.name] = glyph.original
        for (ufo, layer), glyphs in by_layer.items():
            self._add_to_layer(self._folder_of(ufo, layer), list(glyphs.values()))
        for ufo, originals in by_ufo.items():
            if (ufo / "lib.plist").exists():
                _add_to_lib(self._plist(ufo / "lib.plist"), originals)
        if self._designspace and by_ufo:
            all_originals: dict[str, str] = {}
            for originals in by_ufo.values():
                all_originals |= originals
            root = parse_xml(self._files.open(self._designspace))
            for lib in root.find_all("lib", "dict"):
                _add_to_lib(lib, all_originals)
            _add_to_rules(root, all_originals)

    def code_roots(self, changes: Sequence[FontChange]) -> list[CodeRoot]:
        """Return the features.fea of each master that the compilers take features from."""
        roots: dict[str, CodeRoot] = {}
        for change in changes:
            ufos = {
                member: self._layers[change.members[member]][0]
                for member in _members_with_code(change)
            }
            files = {member: self._feature_file(ufo) for member, ufo in ufos.items()}
            followers, needed = share_code(change, files)
            for member, ufo in ufos.items():
                with UFOReader(ufo, validate=False) as reader:
                    if has_mti_features(reader.getDataDirectoryListing()):
                        raise CannotJoinError(
                            f"{ufo}: its features are in Monotype's format",
                            change.rules,
                            change.names,
                        )
                if member in followers:
                    continue
                path, file = ufo / "features.fea", files[member]
                code = read_feature_file(path) if path.exists() else FeatureFile("", str(path))
                folder = Path(os.path.normpath(ufo / ".."))
                root = CodeRoot(
                    code, whole_file(code, file), folder, partial(_add_to_ends, file), needed
                )
                roots.setdefault(os.path.realpath(path), root)
        return list(roots.values())

    def _feature_file(self, ufo: Path) -> TextFile:
        return self._files.open(ufo / "features.fea", self._files.open(ufo / "metainfo.plist"))

    def _plist(self, path: Path) -> Element:
        return parse_xml(self._files.open(path)).children[0]

    def _folder_of(self, ufo: Path, layer: str | None) -> Path:
        if layer is None or not (ufo / "layercontents.plist").exists():
            return ufo / "glyphs"
        pairs = (entry.children for entry in self._plist(ufo / "layercontents.plist").children)
        return ufo / next(folder.text for name, folder in pairs if name.text == layer)

    def _add_to_layer(self, folder: Path, glyphs: Sequence[tuple[DrawnForm, Member]]) -> None:
        contents = self._plist(folder / "contents.plist")
        # Some file systems do not tell capitals from small letters.
        taken = {name.lower() for name in os.listdir(folder)}
        file_names = {}
        for glyph, member in glyphs:
            if existing := contents.value_of(glyph.name):
                file = self._files.open(folder / existing.text)
                text = GlifStyle(file).write(glyph.name, glyph.layers[member], parse_xml(file))
                file.replace(0, len(file.text), text)
                continue
            listed = contents.value_of(glyph.original) or contents.children[1]
            model = self._files.open(folder / listed.text)
            name = file_names[glyph.name] = userNameToFileName(glyph.name, taken, suffix=".glif")
            taken.add(name.lower())
            text = GlifStyle(model).write(glyph.name, glyph.layers[member])
            self._files.open(folder / name, style=model).insert(0, text)
        contents.add_strings(file_names)


def _beside(designspace: Path, ufo: str) -> Path:
    """Return a UFO's path as relative as the designspace's is, for the messages."""
    if designspace.is_absolute() or not Path(ufo).is_relative_to(Path.cwd().anchor):
        return Path(ufo)
    return Path(os.path.relpath(ufo))


def _cells_notice(change: FontChange, designspace_lib: Mapping[str, object]) -> str | None:
    """Warn if a form has a cell of its own, but the compilers will write no vmtx."""
    source = change.default.source
    unusual = [glyph.name for glyph in change.glyphs if not glyph.has_default_cell]
    has_vhea = {"ascender", "descender", "line_gap"} <= source.header.keys()
    has_our_filter = any(without_our_filter(lib) != lib for lib in (source.lib, designspace_lib))
    if has_vhea or has_our_filter or not unusual:
        return None
    return (
        f"{unusual[0]} has a cell of its own, which fontmake and fontc ignore, because "
        f"{source.label} lacks the openTypeVheaVertTypo keys; use `vmetrics build`, or run "
        "`vmetrics fix --source` on their fonts"
    )


def _members_with_code(change: FontChange) -> Iterator[Member]:
    """Yield the sources whose features.fea gets the rules.

    A variable build needs the same code in all masters, or code in the default master alone.
    """
    ufos = [member for member in change.members if not member.is_layer]
    all_blank = all(member.source.features.is_blank for member in ufos)
    are_whole = not any(member.is_sparse(change.default) for member in ufos)
    for member in change.members:
        has_code = member in ufos and not member.source.features.is_blank
        if member is change.default or has_code or (member in ufos and all_blank and are_whole):
            yield member


def _add_to_ends(file: TextFile, change: CodeChange) -> None:
    if change.first:
        file.insert(0, "".join(f"{line}\n" for line in change.first))
        if file.text:
            file.insert(0, "\n")
    if change.blocks:
        end = len(file.text.rstrip("\x1a"))  # DOS ends a file with Ctrl-Z
        if file.text[:end] and not file.text[:end].endswith(("\n", "\r")):
            file.insert(end, "\n")
        ends_with_blank_line = file.excerpt(0, end).endswith("\n\n")
        if (file.text.strip() or change.first) and not ends_with_blank_line:
            file.insert(end, "\n")
        step = indentation_step(file.text) or "    "
        file.insert(end, "\n".join(block.text(step) for block in change.blocks))


def _add_to_lib(lib: Element, originals: Mapping[str, str]) -> None:
    """List the new glyphs in a lib. `originals` maps each to the glyph that it is made from."""
    order = lib.value_of("public.glyphOrder")
    if order and order.children:
        listed = {element.text for element in order.children}
        order.insert([text_element("string", name) for name in originals if name not in listed])
    for key in (_CATEGORIES_KEY, PRODUCTION_NAMES_KEY):
        if by_glyph := lib.value_of(key):
            values = {}
            for name, original in originals.items():
                suffix = name.removeprefix(original) if key == PRODUCTION_NAMES_KEY else ""
                if value := by_glyph.value_of(original):
                    values[name] = value.text + suffix
            by_glyph.add_strings(values)


def _add_to_rules(designspace: Element, originals: Mapping[str, str]) -> None:
    """In a static instance a rule swaps two glyphs' outlines, so it must swap their forms too."""
    for rule in designspace.find_all("rules", "rule"):
        elements, swapped = [], {sub.attributes["name"] for sub in rule.find_all("sub")}
        for sub in rule.find_all("sub"):
            glyph, other = sub.attributes["name"], sub.attributes["with"]
            for form, original in originals.items():
                other_form = other + form.removeprefix(glyph)
                if original == glyph and other_form in originals and form not in swapped:
                    elements.append(f'<sub name="{escaped(form)}" with="{escaped(other_form)}"/>')
        rule.insert(elements)
